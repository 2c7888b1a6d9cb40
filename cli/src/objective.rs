//! What a problem minimises, and so what its bound, its gap and each table of it are about.

use crate::units::Units;
use slackline_proto::v1::{self, Plan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    Energy,
    Makespan,
}

impl From<v1::Objective> for Objective {
    fn from(message: v1::Objective) -> Self {
        if message == v1::Objective::Makespan { Self::Makespan } else { Self::Energy }
    }
}

impl Objective {
    pub fn name(self) -> &'static str {
        match self {
            Self::Energy => "energy",
            Self::Makespan => "makespan",
        }
    }

    /// A plan's energy or makespan.
    pub fn value(self, plan: &Plan) -> f64 {
        match self {
            Self::Energy => plan.energy,
            Self::Makespan => plan.makespan,
        }
    }

    /// Such a value, or a bound on it, for people.
    pub fn show(self, value: f64, units: Units) -> String {
        match self {
            Self::Energy => units.energy(value),
            Self::Makespan => units.time(value),
        }
    }
}
