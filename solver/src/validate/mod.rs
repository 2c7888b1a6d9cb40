//! The steps of [`Problem::new`](crate::Problem::new). Each may rely on those before it:
//! platform, tasks, mapping, precedence, executions.
//!
//! A valid problem costs time linear in its size, and no message is formatted for it.

mod executions;
mod mapping;
mod numbers;
mod platform;
mod precedence;
mod tasks;

pub(crate) use executions::executions;
pub(crate) use mapping::mapping;
pub(crate) use platform::platform;
pub(crate) use precedence::precedence;
pub(crate) use tasks::tasks;

use crate::Error;

/// A fault that does not know its place yet.
type Checked<T = ()> = Result<T, String>;

/// Puts the place in front of a fault.
fn at(place: impl std::fmt::Display, fault: String) -> Error {
    Error::Invalid(format!("{place}: {fault}"))
}
