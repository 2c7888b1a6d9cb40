//! Tests of the solver through its public API. Random ones are seeded, and print their problem.

mod against_brute_force;
mod brute_force;
mod build;
mod checker;
mod convex;
mod extremes;
mod first_plan;
mod hardware;
mod invariance;
mod larger;
mod paper;
mod random;
mod ratios;
mod rounding;
mod start_from;
mod validation;
