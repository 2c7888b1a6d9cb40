//! The list schedule at top speed: the first plan, and the yardstick for the others.

use super::{Schedule, list_schedule, serial};
use crate::Problem;
use crate::instance::Instance;

/// Every task at its top speed, the longest remaining path first. Among clusters, each task takes
/// the one where it finishes soonest.
///
/// Rounding breaks ties, so the schedule can depend on the unit of time, and so on the deadline.
/// One that is late is replaced by the schedule in the caller's own unit. A deadline of
/// [`flat_out_makespan`] is therefore always met.
pub(crate) fn flat_out(instance: &Instance) -> Schedule {
    let schedule = listed(instance);
    if schedule.is_on_time(instance) {
        return schedule;
    }
    let unscaled = listed(&Instance::with_unit(instance.problem, 1.0));
    let top = |j: usize| instance.lane_of(&unscaled.ways[j]).ways[0].scaled(instance.size[j]);
    serial::replay(instance, &serial::list_of(instance, &unscaled), top)
}

/// The makespan of a list schedule with every task at its top speed. Deadlines play no part in it.
pub fn flat_out_makespan(problem: &Problem) -> f64 {
    let instance = Instance::with_unit(problem, 1.0);
    instance.real_time(listed(&instance).makespan())
}

fn listed(instance: &Instance) -> Schedule {
    let ways = instance.fastest_ways();
    let priority = instance.dag.tails(|j| ways[j].time);
    if !instance.is_board() {
        return list_schedule(instance, ways, &priority);
    }
    let tops = |j: usize| {
        let size = instance.size[j];
        instance.lanes[instance.menu(j)].iter().map(move |lane| lane.ways[0].scaled(size))
    };
    serial::place(instance, &serial::by_priority(instance, &priority), tops, |_, finish| finish)
}
