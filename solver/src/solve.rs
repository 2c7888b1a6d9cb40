//! The way in: from a valid problem to a checked answer.

use crate::{Error, Options, Problem, Solution};

/// Solves a problem.
///
/// # Errors
///
/// [`Error::Unsuited`] if the algorithm does not fit the problem, and [`Error::Invalid`] for a
/// target gap outside 0 to 1.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    solve_reporting(problem, options, &mut |_| {})
}

/// Solves a problem, and reports the best checked plan and bound as they improve.
///
/// A report always precedes a call into HiGHS, which may overrun the budget and be slow to notice
/// an interrupt: a caller who cannot wait may answer with the latest. It lacks a plan only if none
/// has been found by then.
///
/// # Errors
///
/// As for [`solve`].
pub fn solve_reporting(
    problem: &Problem,
    options: &Options,
    report: &mut dyn FnMut(Solution),
) -> Result<Solution, Error> {
    let _ = report;
    todo!("{problem:?} {options:?}")
}

/// The makespan of a list schedule with every task at its top speed. Deadlines play no part in it.
pub fn flat_out_makespan(problem: &Problem) -> f64 {
    todo!("{problem:?}")
}
