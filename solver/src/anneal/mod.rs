//! Simulated annealing over a list of the tasks and a way for each, on any platform.
//!
//! A state is timed by [`serial`](crate::schedule::serial) placement, so it keeps every rule but the
//! deadlines. Its cost is its energy plus a price on lateness. The price rises while the state is
//! late and falls while it is on time, which keeps the walk near the deadline, where the best
//! plans are.

mod choices;
mod moves;
mod state;

pub(crate) use choices::Choices;

use crate::Random;
use crate::clock::Clock;
use crate::instance::Instance;
use crate::schedule::Schedule;
use rand::Rng;
use state::State;

/// About this many tasks are placed between two looks at the clock.
const PLACEMENTS_PER_CHECK: usize = 8_000;

/// The first temperature as a share of a task's mean energy, and the last as a share of the first.
const FIRST_TEMPERATURE: f64 = 0.05;
const COOLING: f64 = 0.02;

/// Finishing early earns this share of the price of being late.
const EARLY_CREDIT: f64 = 0.3;

/// The list is put in order of start this often, so that its neighbours are neighbours in time.
const MOVES_PER_SORT: usize = 50;

/// Anneals from a schedule for a number of moves, and returns the best state that was on time, or
/// else the least late. `heat` scales the first temperature.
pub(crate) fn anneal(
    instance: &Instance,
    choices: &Choices,
    from: &Schedule,
    (moves, heat): (usize, f64),
    random: &mut Random,
    clock: &Clock,
) -> Schedule {
    let allowed = instance.lateness_allowed();
    let mut state = State::new(instance, choices, from);
    let mut lateness = state.lateness(f64::INFINITY);
    let mut best = (lateness.max(allowed), state.energy, state.snapshot());

    let scale = from.ways.iter().map(|way| way.energy.abs()).sum::<f64>().max(1e-12);
    let hottest = heat * FIRST_TEMPERATURE * scale / instance.len() as f64;
    let cooling = COOLING.powf(1.0 / moves as f64);
    let (mut temperature, mut price) = (hottest, 2.0 * scale);
    let drift = 1.0 + (100.0 / moves as f64).min(0.01);
    let penalty = |lateness: f64| if lateness > 0.0 { lateness } else { EARLY_CREDIT * lateness };
    let moves_per_check = PLACEMENTS_PER_CHECK.div_ceil(instance.len());
    for done in 1..=moves {
        if done % moves_per_check == 0 && clock.is_up() {
            break;
        }
        if done % MOVES_PER_SORT == 0 {
            state.sort();
            lateness = state.lateness(f64::INFINITY);
        }
        temperature *= cooling;
        price = if lateness > allowed { price * drift } else { price / drift };
        price = price.clamp(0.1 * scale, 1e3 * scale);

        let energy = state.energy;
        if !state.shake(random) {
            continue;
        }
        // The most penalty that the move may bring and still be accepted.
        let allowance = -temperature * random.random::<f64>().ln();
        let most = penalty(lateness) + (allowance + energy - state.energy) / price;
        let limit = if most > 0.0 { most } else { most / EARLY_CREDIT };
        let late = state.lateness(limit);
        if late > limit {
            state.undo();
            continue;
        }
        state.keep();
        lateness = late;
        if (lateness.max(allowed), state.energy) < (best.0, best.1) {
            best = (lateness.max(allowed), state.energy, state.snapshot());
        }
    }
    state.schedule(&best.2)
}
