//! Chooses among identical cores: list-schedule the relaxed durations, solve the speeds on the order
//! found, and repeat with blends of the two.

use super::speeds::try_order;
use crate::instance::{Choice, Instance};
use crate::random::{Random, share_or_end};
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Direction, Order, dispatch};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| instance.has_identical_cores() && instance.cores_are_scarce(),
    start: |_| Box::new(ListSearch { has_opened: false }),
    share: |_| 3.0,
    delay: 0.0,
};

/// How one list is made and judged.
#[derive(Clone, Copy)]
struct ListParams {
    /// How far its durations are from those of a known order towards the relaxation's.
    blend: f64,
    /// Its priorities misjudge durations by up to this share.
    noise: f64,
    /// How often it is scheduled backwards and forwards again, which tends to close gaps.
    passes: usize,
    /// How much work goes into its levels.
    dives: usize,
}

const OPENING: [ListParams; 4] = [
    ListParams { blend: 1.0, noise: 0.0, passes: 0, dives: 0 },
    ListParams { blend: 1.0, noise: 0.0, passes: 1, dives: 2 },
    ListParams { blend: 0.0, noise: 0.0, passes: 0, dives: 0 },
    ListParams { blend: 0.0, noise: 0.0, passes: 1, dives: 1 },
];

/// The limits of a random list.
const MOST_NOISE: f64 = 0.5;
const MOST_PASSES: usize = 2;
const MOST_DIVES: usize = 4;

struct ListSearch {
    has_opened: bool,
}

impl<'a> Method<'a> for ListSearch {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let of_best_order =
            |search: &Search| search.hints.trial.as_ref().map(|trial| trial.times.clone());
        if !std::mem::replace(&mut self.has_opened, true) {
            OPENING.into_iter().for_each(|params| try_list(search, of_best_order(search), params));
            return Turn::Again;
        }
        let random = &mut search.random;
        let mut params = ListParams {
            blend: share_or_end(random),
            noise: MOST_NOISE * random.random::<f64>().powi(2),
            passes: random.random_range(0..=MOST_PASSES),
            dives: random.random_range(1..=MOST_DIVES),
        };
        let times = match (random.random::<bool>(), search.incumbent.best()) {
            (_, None) => {
                params.blend = 0.0;
                search.flat_out().times()
            }
            (true, Some(best)) => of_best_order(search).unwrap_or_else(|| best.times()),
            (false, Some(best)) => best.times(),
        };
        try_list(search, Some(times), params);
        Turn::Again
    }
}

fn try_list(search: &mut Search, from: Option<Vec<f64>>, params: ListParams) {
    let Some(guide) = search.hints.relaxed_times.as_ref().filter(|_| !search.is_over()) else {
        return;
    };
    let pairs = from.as_ref().unwrap_or(guide).iter().zip(guide);
    let times: Vec<f64> = pairs.map(|(from, to)| from + params.blend * (to - from)).collect();
    let order = pack(search.instance, &times, params, &mut search.random);
    try_order(search, order, params.dives);
}

/// The order of a list schedule of these durations, by latest start.
fn pack<'a>(
    instance: &'a Instance,
    times: &[f64],
    params: ListParams,
    random: &mut Random,
) -> Order<'a> {
    let misjudged = |time: &f64| time * (1.0 + params.noise * random.random_range(-1.0..1.0));
    let judged: Vec<f64> = times.iter().map(misjudged).collect();
    let latest = instance.dag.latest_finishes(|j| judged[j]);
    let mut forth = dispatch(instance, Direction::Forward, times, |j| judged[j] - latest[j]);
    for _ in 0..params.passes {
        let back = dispatch(instance, Direction::Backward, times, |j| forth.start[j] + times[j]);
        forth = dispatch(instance, Direction::Forward, times, |j| back.start[j] + times[j]);
    }
    let stand_in = |(j, &time): (usize, &f64)| Choice { time, ..instance.table(j).fastest() };
    let choices: Vec<Choice> = times.iter().enumerate().map(stand_in).collect();
    let core = forth.cores(instance, &choices);
    Order::new(instance, forth.list, &choices, core)
}
