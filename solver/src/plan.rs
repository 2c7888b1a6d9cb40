//! A schedule, in the caller's units and task order.

use crate::Problem;

/// Times in a plan keep every rule to within this share of the deadline, or less when replanning.
pub const TIME_TOLERANCE: f64 = 1e-9;

/// The share of the deadline that adding a few times together can lose.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// By how much a plan's times may break a rule. It counts from the first start, or else from now, so
/// that a clock which has run for years does not loosen it.
pub(crate) fn tolerance(problem: &Problem) -> f64 {
    let spec = problem.spec();
    let first = problem.started.iter().map(|started| started.slot.start).fold(spec.now, f64::min);
    (TIME_TOLERANCE * (spec.deadline - first)).max(ROUNDING * spec.deadline)
}

/// A schedule.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What all cores use from time 0 to the deadline, busy or idle.
    pub energy: f64,
    /// When the last task finishes.
    pub makespan: f64,
    /// Slot `j` belongs to task `j`.
    pub slots: Vec<Slot>,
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
