//! What every algorithm works within: the incumbent, the turns, and the response.

mod context;
mod incumbent;
mod infeasible;
mod reporter;
mod response;
mod turns;

pub(crate) use context::{Promise, Search, Trial};
pub(crate) use incumbent::Question;
pub(crate) use infeasible::at_top_speed;
pub(crate) use reporter::Reporter;
pub(crate) use response::Verdict;
pub(crate) use turns::{Listing, Method, Turn, take_turns};
