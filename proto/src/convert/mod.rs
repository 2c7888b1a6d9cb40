//! Conversion between the API's messages and the solver's model.
//!
//! Faults that only a message can express are found here. The solver finds the rest.

mod options;
mod plan;
mod problem;
mod solution;

pub use crate::time::{duration, std_duration};
pub use options::{algorithm, algorithm_message, options};
pub use plan::{plan, slots};
pub use problem::{problem, spec};
pub use solution::response;

use slackline_solver::Error;
use tonic::Status;

/// The gRPC status of a solver's error.
pub fn status(error: Error) -> Status {
    match error {
        Error::Invalid(message) => Status::invalid_argument(message),
        Error::Unsuited(message) => Status::failed_precondition(message),
        other => Status::internal(other.to_string()),
    }
}
