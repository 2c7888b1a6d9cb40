//! Rounds durations to levels in a few passes, with care for the tasks that hold most of the energy.

use super::dive::Undecided;
use crate::instance::{Choice, energy_of};
use crate::timing::Order;

/// A heavy task takes its slower level never, or from this share of the way to it.
const THRESHOLDS: [f64; 2] = [1.0, 0.3];

/// A task is heavy if its two levels differ by this share of all the energy, and by this share of
/// the most that any task's do. Lighter ones make up for them.
const HEAVY: f64 = 0.01;
const OF_THE_HEAVIEST: f64 = 0.2;

/// A heavy task gets this much more time than its level takes, so that noise cannot cost it that level.
const SPARE: f64 = 1.0 + 1e-4;

/// Choices near these durations that meet the deadlines, if top speed does.
///
/// A task's spare time is either spread over the path ahead, or all handed to the next task. Neither
/// helps earlier tasks, so for the second, time is warped: the stretch in which a heavy task runs
/// takes the length of one of its levels, and the rest of the schedule makes up for it.
pub(crate) fn round(order: &Order, times: &[f64]) -> Vec<Choice> {
    let (size, mut best) = (&order.instance.size, order.fit(times));
    let least_stake = HEAVY * best.iter().map(|choice| choice.energy.abs()).sum::<f64>();
    let heavy = |j: usize| {
        let may_be = best[j].energy.abs() >= least_stake;
        let task = may_be.then(|| Undecided::of(j, &order.tables[j].cost, times[j], size[j]))??;
        (task.stake > least_stake).then_some(task)
    };
    let heavy: Vec<Undecided> = (0..times.len()).filter_map(heavy).collect();
    let start = order.dag.earliest_starts(|j| times[j]);
    let span = |j: usize| (start[j], start[j] + times[j]);
    let heavy = apart(heavy, span);
    let thresholds = if heavy.is_empty() { &THRESHOLDS[..1] } else { &THRESHOLDS };
    for &threshold in thresholds {
        let stretch = |task: &Undecided| {
            let level = if task.share > threshold { task.slower } else { task.faster };
            (span(task.task), SPARE * level.time * size[task.task])
        };
        let warp = Warp::new(&heavy.iter().map(stretch).collect::<Vec<_>>());
        let choices = order.fit_by(|j, start| warp.at(span(j).1) - start);
        if energy_of(&choices) < energy_of(&best) {
            best = choices;
        }
    }
    best
}

/// The heaviest tasks that overlap none with more at stake, by start.
fn apart(mut tasks: Vec<Undecided>, span: impl Fn(usize) -> (f64, f64)) -> Vec<Undecided> {
    tasks.sort_by(|a, b| b.stake.total_cmp(&a.stake));
    let least_stake = tasks.first().map_or(0.0, |heaviest| OF_THE_HEAVIEST * heaviest.stake);
    tasks.retain(|task| task.stake >= least_stake);
    let mut kept: Vec<Undecided> = Vec::new();
    for task in tasks {
        let (start, finish) = span(task.task);
        let place = kept.partition_point(|other| span(other.task).1 <= start);
        if kept.get(place).is_none_or(|next| finish <= span(next.task).0) {
            kept.insert(place, task);
        }
    }
    kept
}

/// A piecewise linear map of time: from where each piece begins, where that goes, and its slope.
struct Warp(Vec<(f64, f64, f64)>);

impl Warp {
    /// Gives each of these ascending spans a new length, and scales the rest to keep the deadline.
    fn new(spans: &[((f64, f64), f64)]) -> Self {
        let old: f64 = spans.iter().map(|((from, to), _)| to - from).sum();
        let new: f64 = spans.iter().map(|(_, length)| length).sum();
        let rest = if old < 1.0 && new < 1.0 { (1.0 - new) / (1.0 - old) } else { 1.0 };
        let mut warp = Self(vec![(0.0, 0.0, rest)]);
        for &((from, to), length) in spans {
            let begins = warp.at(from);
            warp.0.extend([(from, begins, length / (to - from)), (to, begins + length, rest)]);
        }
        warp
    }

    fn at(&self, time: f64) -> f64 {
        let (from, to, slope) = self.0[self.0[1..].partition_point(|piece| piece.0 < time)];
        to + slope * (time - from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Instance;
    use crate::{Cluster, Level, Problem, Spec, Speeds, Task};

    #[test]
    fn earlier_tasks_get_the_time_that_a_heavy_last_one_cannot_use() {
        let task = |j: u32| {
            Task::new(if j < 20 { 1.0 } else { 20.0 }, j.checked_sub(1).into_iter().collect())
        };
        let levels = [0.25, 0.5, 1.0].map(|speed| Level::new(speed, None));
        let cluster = Cluster::new(1, Speeds::Levels(levels.into()));
        let spec = Spec::new((0..=20).map(task).collect(), vec![cluster], 101.0);
        let problem = Problem::new(spec).unwrap();
        let instance = Instance::new(&problem);
        let times: Vec<f64> =
            instance.size.iter().map(|size| size * instance.scale.work / 40.0).collect();
        let choices = round(&Order::given(&instance), &times);
        // The last takes 40 at speed 0.5, which leaves 61: room for ten of the others at 0.25.
        assert_eq!(choices[20].speed, 0.5);
        assert_eq!(choices.iter().filter(|choice| choice.speed == 0.25).count(), 10);
    }
}
