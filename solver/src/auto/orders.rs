//! Chooses cores, on one cluster: relax, list-schedule, solve the speeds on the order found, and
//! repeat with the new durations.

use super::relaxed::Relaxed;
use super::speeds::{self, Trial};
use super::{prices, rounds};
use crate::Random;
use crate::anneal::{Choices, anneal};
use crate::instance::Instance;
use crate::levels::Leveller;
use crate::schedule::list::{Direction, starts};
use crate::schedule::{Order, Schedule};
use crate::search::Search;
use crate::ways::Way;
use rand::Rng;

/// A list's priorities misjudge durations by up to this share.
const MOST_NOISE: f64 = 0.5;

/// Annealing follows this many failed rounds. It makes this many moves for each task and each
/// failed round, and places at most this many tasks.
const FAILURES_PER_ANNEALING: usize = 8;
const MOVES_PER_FAILURE: usize = 2;
const MOST_PLACEMENTS: usize = 2_000_000;

/// `first` is the order of running flat out.
pub(super) fn search(search: &mut Search, first: &Order, random: &mut Random) {
    let (instance, flat_out) = (search.instance, search.flat_out().clone());
    prices::per_cluster(search);
    let mut walk = Walk { guide: Vec::new(), current: None, random };
    walk.visit(search, first, 0);
    if search.is_over() {
        return;
    }

    let given = Order::given(instance);
    let mut relaxed = Relaxed::new(search, given.smooth_costs(), given.costs(), 0.0);
    relaxed.tighten(search);
    walk.guide = relaxed.times();
    for (blend, passes, dives) in [(1.0, 0, 0), (1.0, 1, 2), (0.0, 0, 0), (0.0, 1, 1)] {
        let times = walk.blend(walk.current.as_ref().map(|trial| &trial.times[..]), blend);
        walk.list(search, &times, 0.0, passes, dives);
    }
    relaxed.sharpen(search);
    let choices = Choices::new(instance);
    rounds::run(search, &mut relaxed, |search, failures| {
        walk.wander(search);
        if let Some(best) = search.best().filter(|_| !instance.is_continuous() && !search.is_over())
        {
            let order = Order::of(instance, best);
            speeds::refine(search, &order, &mut Leveller::new(&order), failures, walk.random);
        }
        let is_due = (failures + 1) % FAILURES_PER_ANNEALING == 0
            && (instance.is_discrete() || search.best().is_none());
        if is_due && !search.is_over() {
            let moves = (MOVES_PER_FAILURE * failures * instance.len())
                .min(MOST_PLACEMENTS / instance.len());
            let from = search.best().unwrap_or(&flat_out);
            let heat = walk.random.random_range(0.0..0.5);
            let annealed =
                anneal(instance, &choices, from, (moves, heat), walk.random, search.clock);
            let order = Order::of(instance, &annealed);
            search.offer(annealed);
            walk.visit(search, &order, 1);
        }
    });
}

/// A walk among orders.
struct Walk<'r> {
    /// The durations of the relaxation.
    guide: Vec<f64>,
    /// The best order so far, by its smooth energy.
    current: Option<Trial>,
    random: &'r mut Random,
}

impl Walk<'_> {
    /// Durations this share of the way from some others to the guide.
    fn blend(&self, from: Option<&[f64]>, share: f64) -> Vec<f64> {
        let pairs = from.unwrap_or(&self.guide).iter().zip(&self.guide);
        pairs.map(|(from, to)| from + share * (to - from)).collect()
    }

    /// Tries one random list.
    fn wander(&mut self, search: &mut Search) {
        let share = self.random.random_range(-0.5..1.5_f64).clamp(0.0, 1.0);
        let times = match (search.best(), &self.current) {
            (None, _) => search.flat_out().times(),
            (_, Some(trial)) if self.random.random() => self.blend(Some(&trial.times), share),
            (Some(best), _) => self.blend(Some(&best.times()), share),
        };
        let noise = MOST_NOISE * self.random.random::<f64>().powi(2);
        let (passes, dives) = (self.random.random_range(0..3), self.random.random_range(1..5));
        self.list(search, &times, noise, passes, dives);
    }

    fn list(
        &mut self,
        search: &mut Search,
        times: &[f64],
        noise: f64,
        passes: usize,
        dives: usize,
    ) {
        if search.is_over() {
            return;
        }
        let schedule = pack(search.instance, times, noise, passes, self.random);
        if !search.clock.is_up() {
            self.visit(search, &Order::of(search.instance, &schedule), dives);
        }
    }

    fn visit(&mut self, search: &mut Search, order: &Order, dives: usize) {
        if let Some(trial) = speeds::try_order(search, order, dives, self.random)
            && self.current.as_ref().is_none_or(|current| trial.energy < current.energy)
        {
            self.current = Some(trial);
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
