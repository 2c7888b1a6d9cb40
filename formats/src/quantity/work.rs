//! Amounts that a file may give as times: a task's work, and an edge's data.

use super::parse::{bare_number, parse_quantity, split_unit};
use super::spelt::spelt_time;
use super::units::Quantity;
use crate::error::Result;

/// How much a task has to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Work {
    /// Work as the API means it.
    Cycles(f64),
    /// A run time, which becomes work once the speed that it was measured at is known.
    RunTime(f64),
}

impl Work {
    pub const NONE: Self = Self::Cycles(0.0);

    /// Reads work, or a run time if it has a unit of time.
    pub fn parse(text: &str) -> Result<Self> {
        if is_time(text) {
            Self::parse_run_time(text)
        } else {
            parse_quantity(text, Quantity::Work).map(Self::Cycles)
        }
    }

    /// Reads a run time, or work if it is counted in cycles.
    pub fn parse_run_time(text: &str) -> Result<Self> {
        if split_unit(text).1.to_lowercase().ends_with("cycles") {
            return parse_quantity(text, Quantity::Work).map(Self::Cycles);
        }
        parse_quantity(text, Quantity::Time).map(Self::RunTime)
    }

    pub fn amount(self) -> f64 {
        let (Self::Cycles(amount) | Self::RunTime(amount)) = self;
        amount
    }

    /// The work, given how much of it the measured core did in a unit of time.
    pub fn at(self, rate: f64) -> f64 {
        match self {
            Self::Cycles(cycles) => cycles,
            Self::RunTime(time) => time * rate,
        }
    }
}

/// Whether a text is a time by its own showing, as `3ms` is and `3` is not.
pub(crate) fn is_time(text: &str) -> bool {
    bare_number(text).is_none()
        && (Quantity::Time.has_unit(split_unit(text).1) || spelt_time(text).is_some())
}

/// Reads a size, or the time that a transfer takes, which is a size at a bandwidth of 1.
pub(crate) fn parse_data(text: &str) -> Result<f64> {
    parse_quantity(text, if is_time(text) { Quantity::Time } else { Quantity::Data })
}
