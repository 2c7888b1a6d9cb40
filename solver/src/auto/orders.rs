//! Chooses cores, on one cluster: relax, list-schedule, solve the speeds on the order found, and
//! repeat with the new durations.

use super::prices;
use super::relaxed::Relaxed;
use super::speeds::{self, Trial};
use crate::Random;
use crate::instance::Instance;
use crate::levels::Leveller;
use crate::schedule::list::{Direction, starts};
use crate::schedule::{Order, Schedule};
use crate::search::Search;
use crate::ways::Way;
use rand::Rng;

pub(super) fn search(search: &mut Search, random: &mut Random) {
    let instance = search.instance;
    let flat_out = search.flat_out().clone();
    prices::per_cluster(search);
    if search.is_over() {
        return;
    }
    let mut walk = Walk { current: None, effort: 0, random };
    let order = Order::of(instance, &flat_out);
    search.offer(order.schedule(order.fit(&flat_out.times())));
    if search.is_over() {
        return;
    }
    walk.visit(search, &order);
    if search.is_over() {
        return;
    }

    let given = Order::given(instance);
    let mut relaxed = Relaxed::new(search, given.smooth_costs(), given.costs(), 0.0);
    relaxed.tighten(search);
    let mut guide = relaxed.times();
    let top = flat_out.times();
    for round in 0..4 {
        if search.is_over() {
            return;
        }
        let times = match (&walk.current, round) {
            (Some(current), 2..) => current.times.clone(),
            _ => guide.clone(),
        };
        walk.try_times(search, &times, 0.0, round % 2);
    }
    if !instance.is_continuous() && !search.is_over() {
        relaxed.sharpen(search);
        if 0.0 > 0.0 {
            guide = relaxed.times();
        }
    }

    let (mut failures, patience) = (0, speeds::patience(instance.len()));
    while failures < patience && !search.is_over() && !search.is_refuted() {
        let before = search.energy();
        walk.effort = walk.random.random_range(0..4);
        let best = search.best().map(Schedule::times).filter(|_| walk.random.random_bool(0.5));
        let (from, to) = match &walk.current {
            Some(_) if best.is_some() => (best.as_ref().unwrap(), &guide),
            Some(current) => (&current.times, &guide),
            None => (&top, &top),
        };
        let blend = walk.random.random_range(-0.5..1.5_f64).clamp(0.0, 1.0);
        let noise = 0.5 * walk.random.random::<f64>().powi(2);
        let times: Vec<f64> =
            from.iter().zip(to).map(|(from, to)| from + blend * (to - from)).collect();
        let passes = walk.random.random_range(0..3);
        walk.try_times(search, &times, noise, passes);
        if let Some(best) = search.best().filter(|_| !instance.is_continuous()) {
            let order = Order::of(instance, best);
            speeds::refine(search, &order, &mut Leveller::new(&order), failures, walk.random);
        }
        failures = if search.has_gained_since(before) { 0 } else { failures + 1 };
    }
}

/// The best order so far, by its smooth energy.
struct Walk<'r> {
    current: Option<Trial>,
    effort: usize,
    random: &'r mut Random,
}

impl Walk<'_> {
    fn visit(&mut self, search: &mut Search, order: &Order) {
        if let Some(trial) =
            speeds::try_order(search, order, search.energy(), self.effort, self.random)
            && self.current.as_ref().is_none_or(|current| trial.energy < current.energy)
        {
            self.current = Some(trial);
        }
    }

    fn try_times(&mut self, search: &mut Search, times: &[f64], noise: f64, passes: usize) {
        let instance = search.instance;
        let schedule = pack(instance, times, noise, passes, self.random);
        if !search.clock.is_up() {
            self.visit(search, &Order::of(instance, &schedule));
        }
    }
}

/// A list schedule of these durations, by latest start as misjudged with `noise`. Each pass then
/// schedules backwards and forwards again in the order of the last, which tends to close gaps.
fn pack(
    instance: &Instance,
    times: &[f64],
    noise: f64,
    passes: usize,
    random: &mut Random,
) -> Schedule {
    let time = |j: usize| times[j];
    let judged: Vec<f64> =
        times.iter().map(|time| time * (1.0 + noise * random.random_range(-1.0..1.0))).collect();
    let latest = instance.dag.latest_finishes(&instance.due, |j| judged[j]);
    let mut start = starts(instance, Direction::Forward, time, |j| judged[j] - latest[j]);
    for _ in 0..passes {
        let back = starts(instance, Direction::Backward, time, |j| start[j] + times[j]);
        start = starts(instance, Direction::Forward, time, |j| back[j] + times[j]);
    }
    let ways = (0..times.len()).map(|j| Way { time: times[j], ..instance.lane(j).ways[0] });
    Schedule::new(instance, ways.collect(), start)
}
