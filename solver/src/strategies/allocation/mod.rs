//! The exact search for the soonest finish at top speed: allocate first, order second.
//!
//! Giving every task its core before ordering any of them visits no schedule twice (Orr and Sinnen,
//! arXiv 1905.05568). The search asks whether a schedule can beat the best so far. At each node it
//! works out the earliest start and the latest finish of each task on each core, and strikes out the
//! cores where the task no longer fits.

mod capacity;
mod method;
mod propagate;
mod setup;

pub(crate) use method::METHOD;
