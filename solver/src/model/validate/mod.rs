//! The steps of [`Problem::new`](crate::Problem::new). Each may rely on those before it:
//! platform, tasks, links, mapping, precedence, executions.
//!
//! A valid problem costs time linear in its size, and no message is formatted for it.

mod executions;
mod fault;
mod links;
mod mapping;
mod numbers;
mod platform;
mod precedence;
mod tasks;

pub(crate) use executions::{Started, executions};
pub(crate) use links::links;
pub(crate) use mapping::mapping;
pub(crate) use platform::platform;
pub(crate) use precedence::precedence;
pub(crate) use tasks::tasks;
