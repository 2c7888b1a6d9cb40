//! One run of the annealing.

use super::moves::{below, deck};
use super::state::{Lateness, State};
use crate::budget::{Budget, Work};
use crate::instance::Instance;
use crate::model::Objective;
use crate::random::Random;
use crate::timing::Placement;
use rand::Rng;

/// About this many tasks are placed between two looks at the budget.
const PLACEMENTS_PER_CHECK: usize = 4_000;

/// The work of a move, and of placing a task or following an edge.
const WORK_PER_MOVE: Work = 80;
const WORK_PER_ITEM: Work = 4;

/// The first temperature as a share of a task's mean energy or duration, and the last as a share of
/// the first.
const FIRST_TEMPERATURE: f64 = 0.05;
const COOLING: f64 = 0.02;

/// Finishing early earns this share of the price of being late.
const EARLY_CREDIT: f64 = 0.3;

/// Over a run the price could change by a factor of `exp` of this, but by at most this share a move.
const DRIFT_PER_RUN: f64 = 100.0;
const MOST_DRIFT: f64 = 0.01;

/// It stays within these factors of the first price.
const PRICE_RANGE: (f64, f64) = (0.05, 500.0);

/// The list is put in order of start after this many moves, and one more for each task.
const MOVES_PER_SORT: usize = 30;

/// How one run goes.
#[derive(Clone, Copy)]
pub(in crate::strategies) struct Cooling {
    pub moves: usize,
    /// Scales the temperature.
    pub heat: f64,
    /// The first price of time.
    pub price: f64,
    /// What finishing early is worth in the state that is returned.
    pub credit: f64,
}

/// Anneals a window, and returns the best state that was on time, or else the least late. `None` if
/// that is the first.
pub(in crate::strategies) fn anneal(
    instance: &Instance,
    from: Placement,
    cooling: Cooling,
    random: &mut Random,
    budget: &Budget,
) -> Option<Placement> {
    let (n, allowed, seeks_energy) =
        (instance.len(), instance.lateness_allowed, instance.objective == Objective::Energy);
    let size = |choice: &crate::instance::Choice| {
        if seeks_energy { choice.energy.abs() } else { choice.time * 4.0 }
    };
    let mean = from.choices.iter().map(size).sum::<f64>() / n as f64;
    let (deck, mut state) = (deck(instance), State::new(instance, from));
    let mut late = state.keep();
    let worth = |late: Lateness, energy: f64| match seeks_energy {
        true => (late.most.max(allowed), energy + cooling.credit * late.most.min(0.0)),
        false => (late.most, 0.0),
    };
    let (mut best, mut least) = (None, worth(late, state.energy));

    let (energy_weight, early_credit) = if seeks_energy { (1.0, EARLY_CREDIT) } else { (0.0, 1.0) };
    let excess_weight = if seeks_energy { 0.0 } else { 0.2 };
    let penalty = |late: Lateness| {
        late.most * if late.most > 0.0 { 1.0 } else { early_credit } + excess_weight * late.excess
    };
    let mut temperature = cooling.heat * FIRST_TEMPERATURE * mean;
    let decay = COOLING.powf(1.0 / cooling.moves as f64);
    let mut price = if seeks_energy { cooling.price } else { 1.0 };
    let drift = 1.0 + energy_weight * (DRIFT_PER_RUN / cooling.moves as f64).min(MOST_DRIFT);
    let prices = (PRICE_RANGE.0 * price, PRICE_RANGE.1 * price);
    let (mut next_check, mut next_sort, mut done) = (PLACEMENTS_PER_CHECK, MOVES_PER_SORT + n, 0);
    while done < cooling.moves {
        done += 1;
        if state.placed + done > next_check {
            next_check = state.placed + done + PLACEMENTS_PER_CHECK;
            if budget.is_up() {
                break;
            }
        }
        if done == next_sort {
            (late, next_sort) = (state.sort(), done + MOVES_PER_SORT + n);
        }
        temperature *= decay;
        price = if late.most > allowed {
            (price * drift).min(prices.1)
        } else {
            (price / drift).max(prices.0)
        };

        let energy = state.energy;
        state.make(deck[below(random, deck.len())], random);
        if !state.has_moved() {
            continue;
        }
        // The most penalty that the move may bring and still be accepted.
        let allowance = -temperature * f64::from(random.random::<f32>().ln());
        let most = penalty(late) + (allowance + energy_weight * (energy - state.energy)) / price;
        let limit = if most > 0.0 { most } else { most / early_credit };
        if state.time(limit).is_none_or(|late| penalty(late) > most) {
            state.undo();
            continue;
        }
        late = state.keep();
        if worth(late, state.energy) < least {
            least = worth(late, state.energy);
            best.get_or_insert_with(|| state.now.clone()).copy_from(&state.now);
        }
    }
    budget.charge(done, WORK_PER_MOVE);
    budget.charge(state.placed * instance.items() / n, WORK_PER_ITEM);
    best
}

/// How much an instance depends on annealing. On identical cores, list schedules with solved speeds
/// do most of the work.
pub(in crate::strategies) fn need(instance: &Instance) -> f64 {
    const ON_IDENTICAL_CORES: f64 = 0.1;
    let has_lists = instance.objective == Objective::Energy && instance.has_identical_cores();
    if has_lists { ON_IDENTICAL_CORES } else { 1.0 }
}
