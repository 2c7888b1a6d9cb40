//! What callers state and get back, and the validation of what they state.

mod error;
pub(crate) mod label;
pub mod limits;
mod options;
mod plan;
mod platform;
mod problem;
mod solution;
mod spec;
mod units;
mod validate;

pub use error::Error;
pub use options::{Algorithm, ConvexSolver, Interrupt, Options};
pub(crate) use plan::{ENERGY_TOLERANCE, makespan};
pub use plan::{Plan, Slot, TIME_TOLERANCE};
pub use platform::{Cluster, Level, Link, Route, Speeds};
pub use problem::Problem;
pub(crate) use solution::gap;
pub use solution::{OPTIMAL_GAP, Outcome, Solution, Stop};
pub use spec::{Execution, Mode, Objective, Profile, Spec, Task};
pub use units::Units;
pub(crate) use validate::Started;
