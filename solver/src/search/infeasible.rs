//! Quick proofs that a problem has no plan.

use crate::instance::Instance;
use crate::model::{ENERGY_TOLERANCE, Objective, Units};

/// Why no plan exists, if one pass shows it: some path is too long at top speed, there is more work
/// than the cores have time for, or the cheapest speeds are over the energy limit.
pub(crate) fn at_top_speed(instance: &Instance, units: Units) -> Option<String> {
    let (spec, dag) = (instance.problem.spec(), &instance.dag);
    let deadline = spec.due();
    let latest = deadline + instance.tolerance * instance.scale.time;
    if let Some(late) = instance.problem.started.iter().find(|s| s.slot.finish > latest) {
        let task = spec.task_label(late.task as usize);
        let [finish, due] = units.times(late.slot.finish, deadline);
        return Some(format!("{task} ends at {finish}, after the deadline of {due}"));
    }
    over_the_limit(instance, units).or_else(|| {
        let choices = instance.fastest_choices();
        let start = dag.earliest_starts(|j| choices[j].time);
        let lateness = |j: usize| start[j] + choices[j].time - dag.due[j];
        let j = (0..instance.len()).max_by(|&a, &b| lateness(a).total_cmp(&lateness(b)))?;
        if lateness(j) > instance.tolerance {
            let task = spec.task_label(instance.origin(j));
            let finish = instance.real_time(start[j] + choices[j].time);
            let [finish, due] = units.times(finish, instance.real_time(dag.due[j]));
            return Some(format!(
                "even at top speed {task} cannot finish before {finish}, and its deadline is {due}"
            ));
        }
        let end = choices.iter().map(|choice| choice.time).sum::<f64>() / instance.cores.len() as f64;
        (end > 1.0 + instance.tolerance).then(|| {
            let [end, due] = units.times(instance.real_time(end), deadline);
            format!("even at top speed the work keeps every core busy until {end}, and the deadline is {due}")
        })
    })
}

fn over_the_limit(instance: &Instance, units: Units) -> Option<String> {
    let limit = instance
        .problem
        .spec()
        .energy_limit
        .filter(|_| instance.objective == Objective::Makespan && instance.len() > 0)?;
    // A core that runs nothing idles, so no task saves more than its own core's idling.
    let idle = |cluster: usize| instance.problem.spec().clusters[cluster].idle_power;
    let price = |cluster: usize| idle(cluster) * instance.scale.time / instance.scale.energy;
    let least =
        instance.real_energy(instance.least(|table| table.cost.priced(price(table.cluster))));
    (least > limit * (1.0 + ENERGY_TOLERANCE)).then(|| {
        let [least, limit] = units.energies(least, limit);
        format!("even at the cheapest speeds the tasks take an energy of {least}, and the limit is {limit}")
    })
}
