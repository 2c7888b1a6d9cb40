//! From a file and the flags to a valid problem.

mod args;
pub mod file;
mod goal;
mod link;
mod loaded;
pub mod plan;
mod platform;
mod remedies;
mod search;
pub mod values;

pub use args::ProblemArgs;
pub use loaded::{Input, UNLIKE};
pub use search::{EffortArgs, SearchArgs};
