//! The mixed-integer programs, which HiGHS solves.

pub(crate) mod cores;
mod highs;
mod intervals;
pub(crate) mod levels;

pub(crate) use highs::Ending;

/// Why there is no plan, when a program has no solution.
pub(crate) const REFUTATION: &str = "an exact search ruled out every choice of cores and levels";
