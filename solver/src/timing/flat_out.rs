//! The list schedule at top speed: the first plan, and the yardstick for the others.

use super::graham::list_schedule;
use super::heft::heft;
use super::keyed::by_priority;
use super::schedule::Schedule;
use crate::instance::Instance;
use crate::model::Problem;

/// Every task at its top speed, the longest remaining path first. Among clusters, each task takes
/// the one where it finishes soonest. Where single cores are to be chosen, it is HEFT's schedule.
///
/// Rounding breaks ties, so the schedule can depend on the unit of time, and so on the deadline.
/// One that is late is replaced by the schedule in the caller's own unit. A deadline of
/// [`flat_out_makespan`] is therefore always met.
pub(crate) fn flat_out(instance: &Instance) -> Schedule {
    let schedule = listed(instance);
    if schedule.is_on_time(instance) {
        return schedule;
    }
    let unscaled = Instance::unscaled(instance.problem);
    listed(&unscaled).rescaled(&unscaled, instance)
}

/// The makespan of a list schedule with every task at its top speed. Deadlines play no part in it.
pub fn flat_out_makespan(problem: &Problem) -> f64 {
    let instance = Instance::unscaled(problem);
    instance.real_time(listed(&instance).makespan())
}

fn listed(instance: &Instance) -> Schedule {
    if instance.names_cores && !instance.is_mapped {
        return heft(instance);
    }
    let choices = instance.fastest_choices();
    let priority = instance.dag.tails(|j| choices[j].time);
    if instance.has_identical_cores() {
        return list_schedule(instance, choices, &priority);
    }
    Schedule::picking(instance, &by_priority(instance, &priority), |placer, j| {
        placer.best_spot(j, instance.top_choices(j), 0.0)
    })
}
