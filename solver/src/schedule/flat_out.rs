//! The list schedule at top speed: the first plan, and the yardstick for the others.

use super::{Schedule, list_schedule, serial};
use crate::instance::Instance;

/// Every task at its top speed, the longest remaining path first. Among clusters, each task takes
/// the one where it finishes soonest.
pub(crate) fn flat_out(instance: &Instance) -> Schedule {
    let ways = instance.fastest_ways();
    let priority = instance.dag.tails(|j| ways[j].time);
    if !instance.is_board() {
        return list_schedule(instance, ways, &priority);
    }
    let tops = |j: usize| {
        let size = instance.size[j];
        instance.lanes[instance.menu(j)].iter().map(move |lane| lane.ways[0].scaled(size))
    };
    serial::place(instance, &serial::by_priority(instance, &priority), tops, |_, _, finish| finish)
}
