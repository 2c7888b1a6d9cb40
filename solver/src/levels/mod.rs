//! Chooses among discrete levels on a fixed order: wins back the slack that rounding leaves.

mod contraction;
mod convolve;
mod dive;
mod round;
mod sweep;

pub(crate) use dive::{DiveParams, dive};
pub(crate) use round::round;
pub(crate) use sweep::{LEAST_REACH, Sweeper};
