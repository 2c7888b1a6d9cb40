//! How the size and the kind of an instance shift work between the strategies.

use crate::instance::Instance;
use crate::model::Objective;

/// With no more tasks than this, the exact search usually ends, sooner than HiGHS would, and a move of
/// the annealing is so cheap that it pays on any platform.
pub(crate) const FEW_TASKS: usize = 14;

/// How much an instance depends on annealing. On identical cores, list schedules with solved speeds
/// do most of the work.
pub(super) fn need_of_annealing(instance: &Instance) -> f64 {
    const ON_IDENTICAL_CORES: f64 = 0.25;
    let has_lists = instance.objective == Objective::Energy && instance.has_identical_cores();
    if has_lists && instance.len() > FEW_TASKS { ON_IDENTICAL_CORES } else { 1.0 }
}

/// A factor on a share: 1 up to this many tasks, and from there falling as the square of their number.
pub(super) fn fading(instance: &Instance, tasks: usize) -> f64 {
    (tasks as f64 / instance.len() as f64).min(1.0).powi(2)
}
