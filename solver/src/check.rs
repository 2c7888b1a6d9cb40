//! The plan checker. It reads the problem as stated, and shares no logic with the algorithms.

use crate::{Problem, Slot};

/// One rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Violation {
    /// The task at fault, if it is one task's.
    pub task: Option<u32>,
    /// What is wrong, with the tasks' names.
    pub message: String,
}

/// Checks a schedule, and works out its energy afresh.
///
/// # Errors
///
/// Every rule that the schedule breaks.
pub fn check(problem: &Problem, slots: &[Slot]) -> Result<f64, Vec<Violation>> {
    todo!("{problem:?} {slots:?}")
}
