//! For the soonest finish: list schedules at top speed, by tails that are misjudged at random.

use crate::budget::Work;
use crate::graph::later;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{by_priority, insert};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| !instance.is_mapped,
    start: |_| Box::new(RankedLists),
    share: |_| 0.3,
    delay: 0.0,
};

/// Priorities misjudge durations and delays by up to this share.
const MOST_NOISE: f64 = 0.8;

const WORK_PER_ITEM: Work = 40;

struct RankedLists;

impl<'a> Method<'a> for RankedLists {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        offer_one(search);
        Turn::Again
    }
}

/// HEFT leaves ties open, and on a small graph they decide much. A few more lists, which cost
/// microseconds there, make up for however they fell.
pub(crate) fn offer_a_few(search: &mut Search) {
    const MOST_LISTS: usize = 48;
    const MOST_ITEMS: usize = 4_000;
    for _ in 0..MOST_LISTS.min(MOST_ITEMS / search.instance.items().max(1)) {
        if !search.incumbent.is_proved() {
            offer_one(search);
        }
    }
}

fn offer_one(search: &mut Search) {
    let (instance, random) = (search.instance, &mut search.random);
    let (noise, delay_weight) =
        (MOST_NOISE * random.random::<f64>().powi(2), random.random::<f64>());
    let mut misjudged = |time: f64| time * (1.0 + noise * random.random_range(-1.0..1.0));
    let mut tail: Vec<f64> = instance.dag.due.iter().map(|due| 1.0 - due).collect();
    for (j, fastest) in instance.fastest_choices().iter().enumerate().rev() {
        tail[j] += misjudged(fastest.time);
        for (edge, p) in instance.dag.edges_into(j) {
            let delay =
                instance.transfers.as_ref().map_or(0.0, |t| t.least_delay(t.payloads[edge]));
            tail[p] = later(tail[p], tail[j] + delay_weight * misjudged(delay));
        }
    }
    let list = by_priority(instance, &tail);
    search.budget.charge(instance.items() * instance.clusters.len(), WORK_PER_ITEM);
    search.offer(insert(instance, &list, |j| instance.top_choices(j), |_| 0.0).schedule(instance));
}
