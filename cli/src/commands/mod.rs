//! One module for each command.

pub mod check;
pub mod compare;
pub mod convert;
pub mod platform;
pub mod solve;
pub mod sweep;

use crate::failure::{Exit, Failure};
use slackline_proto::v1::SolveResponse;

/// A command that solves many times succeeds if any of them gave a plan.
fn any_plan<'a>(responses: impl Iterator<Item = &'a SolveResponse> + Clone) -> Result<(), Failure> {
    if responses.clone().any(|response| response.plan.is_some()) {
        Ok(())
    } else if crate::engine::interrupted() {
        Err(Failure::new(Exit::Interrupted, "interrupted before the first"))
    } else if responses.map(Exit::without_plan).all(|exit| exit == Exit::Infeasible) {
        Err(Failure::new(Exit::Infeasible, "it is proved that none exists; allow more time"))
    } else {
        Err(Failure::new(Exit::NoPlanFound, "none was found; allow more time, or more --budget"))
    }
}
