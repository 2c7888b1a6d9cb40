//! Anneals a board's schedule in large steps: each changes the speed of a stretch of a clock, or a
//! long task's cluster, and then [justifies](Justifier) the whole schedule to suit.
//!
//! Where a few long tasks set the pace, such a change pays only once dozens of short ones have found
//! new places, which moves of one task at a time take long to bring about.

mod shake;

use super::first_plan::offer_stretched;
use super::settings::Ladder;
use super::shares::{FEW_TASKS, fading};
use crate::search::{Listing, Method, Promise, Search, Turn};
use crate::timing::{Draft, Justifier};
use rand::Rng;
use shake::{level_out, shake};
use std::ops::Range;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        instance.has_shared_clock()
            && Justifier::supports(instance)
            && instance.len() - instance.running > FEW_TASKS
    },
    start: |search| Box::new(Repacking::new(search)),
    share: |instance| 8.0 * fading(instance, FULL_SHARE_TASKS),
    delay: 0.0,
};

/// In a larger graph no task matters much, and the phases do better.
const FULL_SHARE_TASKS: usize = 300;

const STEPS_PER_TURN: usize = 4;

/// This share of the steps make two changes, one faster and one slower.
const TRADES: f64 = 0.3;

/// The temperature, as a share of the energy.
const HEAT: f64 = 1e-3;

/// The price of lateness is that of time, by a factor that rises by this much with each step that is
/// late, falls by it with each that is not, and stays within these limits.
const DRIFT: f64 = 1.15;
const FACTORS: (f64, f64) = (0.3, 30.0);

/// Being late by a share `x` of the deadline costs this many times `x` more for each unit of time.
const STEEPNESS: f64 = 6.0;

/// Finishing early earns this share of the price of being late.
const EARLY_CREDIT: f64 = 0.5;

/// A late draft is handed on if it promises to save this share of the energy.
const LEAST_PROMISE: f64 = 0.005;

struct Repacking<'a> {
    ladder: Ladder,
    justifier: Justifier<'a>,
    /// Where the walk stands.
    own: Option<Draft>,
    /// The incumbent's revision after the last turn.
    seen: u64,
    factor: f64,
    unlevelled: Range<usize>,
}

impl<'a> Repacking<'a> {
    fn new(search: &Search<'a>) -> Self {
        let (ladder, justifier) =
            (Ladder::new(search.instance), Justifier::new(search.instance, search.budget));
        let unlevelled = 0..search.instance.clusters.len();
        Self { ladder, justifier, own: None, seen: 0, factor: 1.0, unlevelled }
    }

    fn price(&self, search: &Search) -> f64 {
        self.factor * search.time_price()
    }

    fn cost(&self, search: &Search, draft: &Draft) -> f64 {
        let late = draft.lateness;
        let weight = if late > 0.0 { 1.0 + STEEPNESS * late } else { EARLY_CREDIT };
        draft.energy + self.price(search) * weight * late
    }

    /// The walk goes on from its own draft, unless another strategy has found a better one.
    fn resume(&mut self, search: &mut Search) -> Draft {
        let (own, mut best) = (self.own.take(), Draft::of(search.instance, search.current()));
        let is_ahead = |own: &Draft| {
            self.seen == search.incumbent.revision
                || self.cost(search, own) < self.cost(search, &best)
        };
        own.filter(is_ahead).unwrap_or_else(|| {
            self.repack(search, &mut best);
            best
        })
    }

    /// The first steps level out one cluster after another, and the rest are drawn at random.
    fn changed(&mut self, search: &mut Search, draft: &Draft) -> Draft {
        let (instance, random, mut draft) = (search.instance, &mut search.random, draft.clone());
        if let Some(cluster) = self.unlevelled.next_back() {
            level_out(instance, &self.ladder, &mut draft, cluster);
            return draft;
        }
        let faster = random.random();
        shake(instance, &self.ladder, &mut draft, faster, random);
        if random.random_bool(TRADES) {
            draft.place(instance);
            shake(instance, &self.ladder, &mut draft, !faster, random);
        }
        draft
    }

    /// Justifies a draft, and offers it. One that is just late is left for the annealing to mend.
    fn repack(&mut self, search: &mut Search, draft: &mut Draft) {
        let (instance, value) = (search.instance, search.incumbent.value());
        draft.place(instance);
        self.justifier.justify(draft, self.price(search));
        if draft.is_on_time(instance) {
            if draft.energy < value {
                offer_stretched(search, draft.schedule(instance));
            }
            return;
        }
        let energy = draft.energy + search.time_price() * draft.lateness;
        let is_best = search.hints.promise.as_ref().is_none_or(|known| energy < known.energy);
        if is_best && energy + LEAST_PROMISE * energy.abs() < value {
            search.hints.promise = Some(Promise { schedule: draft.schedule(instance), energy });
        }
    }
}

impl<'a> Method<'a> for Repacking<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, mut own) = (search.instance, self.resume(search));
        for _ in 0..STEPS_PER_TURN {
            let mut next = self.changed(search, &own);
            if next.choices == own.choices || search.is_over() {
                continue;
            }
            self.repack(search, &mut next);
            let drift = if own.is_on_time(instance) { DRIFT.recip() } else { DRIFT };
            let allowance = -HEAT * own.energy.abs() * search.random.random::<f64>().ln();
            if self.cost(search, &next) < self.cost(search, &own) + allowance {
                own = next;
            }
            self.factor = (self.factor * drift).clamp(FACTORS.0, FACTORS.1);
        }
        (self.own, self.seen) = (Some(own), search.incumbent.revision);
        Turn::Again
    }
}
