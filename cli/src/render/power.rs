//! What the whole platform draws over time: busy cores, idle cores and transfers.

use super::schedule::Schedule;

/// The power from a time until the next step's.
#[derive(Clone, Copy)]
pub struct PowerStep {
    pub time: f64,
    pub power: f64,
}

/// Changes that lie within this share of the horizon are one change. Where a task follows another,
/// rounding would otherwise show both running, or neither.
const INSTANT: f64 = 1e-7;

/// The steps from time 0 to the horizon. A transfer that takes energy but no time is not in them.
pub fn steps(schedule: &Schedule) -> Vec<PowerStep> {
    let (clusters, horizon) = (schedule.clusters(), schedule.horizon());
    let mut changes = Vec::new();
    let mut draw = |start: f64, finish: f64, power: f64| {
        changes.extend([(start, power), (finish, -power)]);
    };
    for lane in &schedule.lanes {
        for bar in &lane.bars {
            let power = bar.energy / (bar.slot.finish - bar.slot.start);
            draw(bar.slot.start, bar.slot.finish, power - clusters[lane.cluster].idle_power);
        }
    }
    for transfer in schedule.items.transfers.iter().filter(|t| t.finish > t.start) {
        draw(transfer.start, transfer.finish, transfer.energy / (transfer.finish - transfer.start));
    }
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut power: f64 = clusters.iter().map(|c| c.idle_power * f64::from(c.cores)).sum();
    let mut steps = vec![PowerStep { time: 0.0, power }];
    for (time, change) in changes.into_iter().filter(|(time, _)| *time < horizon * (1.0 - INSTANT))
    {
        power += change;
        let merged = steps.pop_if(|last| time - last.time <= INSTANT * horizon);
        steps
            .push(PowerStep { time: merged.map_or(time, |last| last.time), power: power.max(0.0) });
    }
    steps
}

/// The mean power over each of `count` equal spans.
pub fn means(steps: &[PowerStep], horizon: f64, count: usize) -> Vec<PowerStep> {
    let span = horizon / count as f64;
    let mut means: Vec<_> =
        (0..count).map(|n| PowerStep { time: span * n as f64, power: 0.0 }).collect();
    let ends = steps.iter().skip(1).map(|step| step.time).chain([horizon]);
    for (step, end) in steps.iter().zip(ends) {
        let touched = means.iter_mut().skip((step.time / span) as usize);
        for mean in touched.take_while(|mean| mean.time < end) {
            let overlap = end.min(mean.time + span) - step.time.max(mean.time);
            mean.power += step.power * overlap.max(0.0) / span;
        }
    }
    means
}
