//! The convex program: durations of least energy on a given graph, and the dual flow that proves
//! them so.

mod ascent;
pub(crate) mod closed_form;
mod conic;
mod conic_dual;
mod cut;
mod dual;
mod interior;
mod iterate;
mod laplacian;
mod network;
mod program;
mod relaxation;
mod solve;

pub(crate) use cut::Cut;
pub(crate) use iterate::Iterate;
pub(crate) use network::{Arc, Network, SOURCE};
pub(crate) use program::{Durations, Program};
pub(crate) use relaxation::Relaxation;
pub(crate) use solve::{Stopping, converge, solve};
