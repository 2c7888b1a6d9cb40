//! The plan checker. It reads the problem as stated, and shares no logic with the algorithms.
//!
//! Tasks that have started are history: their slots must repeat it, and it is not judged against
//! itself. Every rule between a started task and another one holds as usual.

mod checker;
mod overlaps;
mod plan;
mod switches;
mod transfers;
mod usage;

pub use checker::Violation;
pub(crate) use plan::misfit;
pub use plan::{Itemised, check, itemise};
pub use switches::Switch;
pub use transfers::Transfer;
