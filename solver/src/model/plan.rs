//! A schedule, in the caller's units and task order.

use super::spec::Objective;

/// Times in a plan keep every rule to within this share of the deadline, or less when replanning.
/// Under [`Objective::Makespan`] it is a share of the makespan.
pub const TIME_TOLERANCE: f64 = 1e-9;

/// A plan keeps the energy limit to within this share of it.
pub(crate) const ENERGY_TOLERANCE: f64 = 1e-9;

/// A schedule.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What all cores, busy or idle, and all transfers use from time 0 to the deadline or, under
    /// [`Objective::Makespan`], to the makespan.
    pub energy: f64,
    /// When the last task finishes.
    pub makespan: f64,
    /// Slot `j` belongs to task `j`.
    pub slots: Vec<Slot>,
}

impl Plan {
    pub(crate) fn value(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Energy => self.energy,
            Objective::Makespan => self.makespan,
        }
    }
}

/// When the last of these slots finishes.
pub(crate) fn makespan(slots: &[Slot]) -> f64 {
    slots.iter().map(|slot| slot.finish).filter(|finish| finish.is_finite()).fold(0.0, f64::max)
}

/// Where, when and how fast one task runs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// The core, numbered through the clusters.
    pub core: u32,
    /// When the task starts.
    pub start: f64,
    /// When it finishes.
    pub finish: f64,
    /// The core's speed throughout.
    pub speed: f64,
    /// The position of that speed among the levels or modes. `None` for continuous speeds.
    pub level: Option<u32>,
}

impl Slot {
    /// A slot from its parts.
    pub fn new(core: u32, start: f64, finish: f64, speed: f64, level: Option<u32>) -> Self {
        Self { core, start, finish, speed, level }
    }
}
