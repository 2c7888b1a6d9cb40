//! Trades levels between the tasks of the best schedule, on its own order.

use super::speeds::settle;
use crate::levels::{DiveParams, LEAST_REACH, Sweeper, dive};
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::Order;
use rand::Rng;
use std::ops::Range;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| !instance.is_coupled() && !instance.is_continuous(),
    start: |_| Box::new(Sweeps::default()),
    share: |instance| {
        if instance.has_identical_cores() || instance.has_only_speeds() { 2.0 } else { 1.0 }
    },
    delay: 0.0,
};

/// The reach of a sweep may double after each run of this many failed turns, up to this many times.
const FAILURES_PER_DOUBLING: usize = 4;
const MOST_DOUBLINGS: usize = 4;

/// Of each cycle of failed turns, one is a dive and one a sweep with noise. The rest are plain sweeps.
const CYCLE: usize = 6;
const DIVE_TURN: usize = 1;
const NOISY_TURN: usize = 4;

const DIVE_ROUNDS: usize = 6;
const DIVE_THRESHOLDS: Range<f64> = 0.1..0.9;
const NOISE: Range<f64> = 0.0..0.5;

/// This many fruitless sweeps in a row end a turn that began with a rounding, a dive or noise.
const PATIENCE: usize = 3;

#[derive(Default)]
struct Sweeps<'a> {
    sweeper: Option<Sweeper<'a>>,
    /// The incumbent's revision after the last turn.
    seen: u64,
    failures: usize,
}

impl<'a> Method<'a> for Sweeps<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, budget, before) = (search.instance, search.budget, search.incumbent.value());
        let Some(best) = search.incumbent.best() else { return Turn::Again };
        let (mut choices, times, is_first) =
            (best.choices.clone(), best.times(), self.sweeper.is_none());
        if self.seen != search.incumbent.revision && !instance.has_only_speeds() {
            self.sweeper = None;
        }
        let sweeper = self.sweeper.get_or_insert_with(|| Sweeper::new(Order::of(instance, best)));
        let doublings = (self.failures / FAILURES_PER_DOUBLING).min(MOST_DOUBLINGS);
        sweeper.reach = LEAST_REACH << search.random.random_range(0..=doublings);
        let relaxed =
            (is_first && instance.has_only_speeds()).then(|| search.hints.relaxed_times.clone());
        match (relaxed.flatten(), self.failures % CYCLE) {
            (Some(relaxed), _) => settle(search, sweeper, &relaxed, PATIENCE),
            (None, DIVE_TURN) => {
                let params = DiveParams {
                    rounds: DIVE_ROUNDS,
                    thresholds: DIVE_THRESHOLDS,
                    gap: search.convex_gap(),
                };
                let times = dive(&sweeper.order, times, params, &mut search.random, budget);
                settle(search, sweeper, &times, PATIENCE);
            }
            (None, turn) => {
                let (enough, random) = (search.incumbent.enough(), &mut search.random);
                if turn == NOISY_TURN {
                    sweeper.sweep(&mut choices, random.random_range(NOISE), random, budget);
                }
                sweeper.improve(
                    &mut choices,
                    if turn == NOISY_TURN { PATIENCE } else { 1 },
                    enough,
                    random,
                    budget,
                );
                search.offer(sweeper.order.schedule(choices));
            }
        }
        self.seen = search.incumbent.revision;
        self.failures =
            if search.incumbent.has_gained_since(before) { 0 } else { self.failures + 1 };
        Turn::Again
    }
}
