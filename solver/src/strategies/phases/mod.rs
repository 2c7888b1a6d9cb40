//! Builds a plan for a board out of *phases*: stretches of a list that each run at one
//! [setting](super::settings).
//!
//! Within a phase each task takes the cluster and core where it finishes first, so a whole plan is a
//! handful of numbers, and one pass of the placer tells what it is worth.

mod builder;
mod construct;
mod method;
mod tune;

pub(crate) use method::METHOD;
