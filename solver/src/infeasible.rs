//! Quick proofs that a problem has no plan.

use crate::instance::Instance;

/// Why no plan exists, if top speed alone shows it: some path is too long, or there is more work
/// than the cores have time for.
pub(crate) fn at_top_speed(instance: &Instance) -> Option<String> {
    let spec = instance.problem.spec();
    let apart = |a, b| crate::Units::default().times(a, b);
    let latest = spec.deadline + instance.tolerance() * instance.time_unit;
    if let Some(late) = instance.problem.started.iter().find(|s| s.slot.finish > latest) {
        let task = spec.task_label(late.task as usize);
        let [finish, due] = apart(late.slot.finish, spec.deadline);
        return Some(format!("{task} ends at {finish}, after the deadline of {due}"));
    }

    let ways = instance.fastest_ways();
    let start = instance.dag.earliest_starts(instance, |j| ways[j].time);
    let lateness = |j: usize| start[j] + ways[j].time - instance.due[j];
    let j = (0..instance.len()).max_by(|&a, &b| lateness(a).total_cmp(&lateness(b)))?;
    if lateness(j) > instance.tolerance() {
        let task = spec.task_label(instance.origin(j));
        let finish = instance.real_time(start[j] + ways[j].time);
        let [finish, due] = apart(finish, instance.real_time(instance.due[j]));
        return Some(format!(
            "even at top speed {task} cannot finish before {finish}, and its deadline is {due}"
        ));
    }

    let (volume, cores) = (ways.iter().map(|way| way.time).sum::<f64>(), instance.cores());
    (volume > cores as f64 * (1.0 + instance.tolerance())).then(|| {
        let [end, due] = apart(instance.real_time(volume / cores as f64), spec.deadline);
        format!("even at top speed the work keeps every core busy until {end}, and the deadline is {due}")
    })
}
