//! Quick proofs that a problem has no plan.

use crate::instance::Instance;
use crate::label::Number;

/// Why no plan exists, if top speed alone shows it: some path is too long, or there is more work
/// than the cores have time for.
pub(crate) fn at_top_speed(instance: &Instance) -> Option<String> {
    let spec = instance.problem.spec();
    let latest = spec.deadline + instance.tolerance() * instance.time_unit;
    if let Some(late) = instance.problem.started.iter().find(|s| s.slot.finish > latest) {
        let (task, finish) = (spec.task_label(late.task as usize), short(late.slot.finish));
        return Some(format!(
            "{task} ends at {finish}, after the deadline of {}",
            short(spec.deadline)
        ));
    }

    let ways = instance.fastest_ways();
    let start = instance.dag.earliest_starts(instance, |j| ways[j].time);
    let lateness = |j: usize| start[j] + ways[j].time - instance.due[j];
    let j = (0..instance.len()).max_by(|&a, &b| lateness(a).total_cmp(&lateness(b)))?;
    if lateness(j) > instance.tolerance() {
        return Some(format!(
            "even at top speed {} cannot finish before {}, and its deadline is {}",
            spec.task_label(instance.origin(j)),
            short(instance.real_time(start[j] + ways[j].time)),
            short(instance.real_time(instance.due[j])),
        ));
    }

    let (volume, cores) = (ways.iter().map(|way| way.time).sum::<f64>(), instance.cores());
    (volume > cores as f64 * (1.0 + instance.tolerance())).then(|| {
        format!(
            "even at top speed the work keeps {cores} core(s) busy until {}, and the deadline is {}",
            short(instance.real_time(volume / cores as f64)),
            short(spec.deadline),
        )
    })
}

/// A number without the noise that scaling leaves in its last digits.
fn short(number: f64) -> Number {
    Number(format!("{number:.10e}").parse().unwrap_or(number))
}
