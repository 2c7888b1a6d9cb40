//! Benchmarks of Slackline's algorithms against each other, Clarabel and HiGHS.
