//! Proofs of what no plan can beat: one file for each.

pub(crate) mod crowding;
mod discrete;
mod ellipsoid;
pub(crate) mod flow;
mod intervals;
pub(crate) mod makespan;
mod packing;
pub(crate) mod path;
mod ramp;
pub(crate) mod volume;
