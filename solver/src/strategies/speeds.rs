//! Solves for the best speeds on the order of each new best schedule.

use crate::convex::{Program, Relaxation, Stopping, converge};
use crate::levels::{DiveParams, Sweeper, dive, round};
use crate::search::{Listing, Method, Search, Trial, Turn};
use crate::timing::Order;
use std::ops::Range;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| !instance.has_shared_clock() && !instance.has_only_speeds(),
    start: |_| Box::new(OrderSpeeds { seen: None }),
    share: |_| 1.0,
    delay: 0.0,
};

/// Orders are compared by their energies, so those are found to this share of the usual gap.
const ORDER_ACCURACY: f64 = 0.25;

/// A dive rounds a task down in speed from a share of the way in this range.
const DIVE_THRESHOLDS: Range<f64> = 0.2..0.8;

/// This many fruitless sweeps in a row end the work on an order.
const PATIENCE: usize = 2;

struct OrderSpeeds {
    /// The incumbent's revision after the last turn.
    seen: Option<u64>,
}

impl<'a> Method<'a> for OrderSpeeds {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let is_new = self.seen != Some(search.incumbent.revision);
        if is_new || search.incumbent.best().is_none() {
            let order = Order::of(search.instance, search.current());
            try_order(search, order, usize::from(self.seen.is_some()));
        }
        self.seen = Some(search.incumbent.revision);
        // On identical cores, the strategies that find orders solve their speeds themselves.
        if search.instance.has_identical_cores() && search.incumbent.best().is_some() {
            Turn::Done
        } else {
            Turn::Again
        }
    }
}

/// Finds the best speeds on an order and offers the result, unless top speed is late on it or it
/// cannot beat the best schedule. Levels are only rounded, unless there are `dives` to spend.
pub(super) fn try_order(search: &mut Search, order: Order, dives: usize) {
    let (instance, budget, gap) = (search.instance, search.budget, search.convex_gap());
    if search.is_over() || !order.is_feasible() {
        return;
    }
    let transfers = order.transfer_energy();
    let enough = search.incumbent.value() - transfers;
    let mut relaxation = Relaxation::new(Program::new(instance, &order.dag, order.smooth_costs()));
    let iterate = converge(&mut relaxation, Stopping { gap: gap * ORDER_ACCURACY, enough }, budget);
    if iterate.bound >= enough {
        return;
    }
    let (times, energy) = (relaxation.times(&iterate), iterate.bound + transfers);
    search.offer(order.schedule(round(&order, &times)));
    let may_gain = |search: &Search| {
        relaxation.bound(&iterate, 1.0, |j| &order.tables[j].cost) + transfers
            < search.incumbent.value()
    };
    if dives > 0 && !instance.is_continuous() && !search.is_over() && may_gain(search) {
        let params = DiveParams { rounds: dives - 1, thresholds: DIVE_THRESHOLDS, gap };
        let times = dive(&order, times.clone(), params, &mut search.random, budget);
        settle(search, &mut Sweeper::new(order.clone()), &times, PATIENCE);
    }
    if search.hints.trial.as_ref().is_none_or(|best| energy < best.energy) {
        search.hints.trial = Some(Trial { times, energy });
    }
}

/// Rounds durations to levels, sweeps until `patience` sweeps in a row fail, and offers the result.
pub(super) fn settle(search: &mut Search, sweeper: &mut Sweeper, times: &[f64], patience: usize) {
    let mut choices = round(&sweeper.order, times);
    sweeper.improve(
        &mut choices,
        patience,
        search.incumbent.enough(),
        &mut search.random,
        search.budget,
    );
    search.offer(sweeper.order.schedule(choices));
}
