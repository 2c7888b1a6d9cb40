//! A problem as the algorithms see it.
//!
//! Finished tasks are gone, and the rest are numbered in topological order, running tasks first.
//! Time runs from 0, the present, to 1, the deadline. Energy is counted above idling, in units of
//! about what running flat out takes.

mod catalogue;
mod cores;
mod cost;
mod granule;
mod import;
mod numbering;
mod scale;
mod scaled;
mod speeds;
mod transfers;

pub(crate) use cores::{ClockNeed, Closing, CoreGroup, Frontier};
pub(crate) use cost::{Cost, Curve, Point, saving};
pub(crate) use granule::Granule;
pub(crate) use scaled::Instance;
pub(crate) use speeds::{Choice, SpeedTable, energy_of};
pub(crate) use transfers::{Payload, Port};
