//! One run of the annealing.

use super::moves::{below, deck};
use super::state::{Lateness, State};
use crate::budget::Work;
use crate::graph::later;
use crate::model::Objective;
use crate::random::Random;
use crate::search::Search;
use crate::timing::{Placement, Window};
use rand::Rng;
use std::ops::Range;

/// About this many tasks are placed between two looks at the budget.
const PLACEMENTS_PER_CHECK: usize = 2_000;

/// The work of a move, and of placing a task or following an edge.
const WORK_PER_MOVE: Work = 170;
const WORK_PER_ITEM: Work = 4;

/// The first temperature as a share of a typical task's energy, or of its duration, and the last as
/// a share of the first.
const ENERGY_TEMPERATURE: f64 = 0.025;
const TIME_TEMPERATURE: f64 = 0.1;
const COOLING: f64 = 0.02;

/// Each task that is late adds this share of its lateness to that of the state. The most lateness alone
/// would not tell a state with one late core from one with all.
const EXCESS_WEIGHT: f64 = 0.2;

/// Finishing early earns a share in this range of the price of being late.
const EARLY_CREDIT: Range<f64> = 0.2..0.9;

/// Over a run the price could change by a factor of `exp` of this, but by at most this share a move.
const DRIFT_PER_RUN: f64 = 100.0;
const MOST_DRIFT: f64 = 0.003;

/// It stays within these factors of the first price.
const PRICE_RANGE: (f64, f64) = (0.05, 500.0);

/// An elastic move is given up if it makes the state later by this share of the deadline.
const ELASTIC_REACH: f64 = 0.25;

/// The list is put in order of start after this many moves, and one more for each task.
const MOVES_PER_SORT: usize = 30;

/// What a run minimises.
#[derive(Clone, Copy)]
pub(in crate::strategies) enum Goal {
    /// The energy of a state that is on time, less `credit` for each unit of time that it is early.
    /// `price` is the first price of lateness.
    Energy {
        price: f64,
        credit: f64,
    },
    /// The energy once speeds are fitted, by the [elastic](super::elastic) estimate. The window must
    /// name its cores, and its clocks be free.
    Elastic,
    Makespan,
}

impl Goal {
    /// The goal of a search's own objective.
    pub fn of(search: &Search, credit: f64) -> Self {
        match search.instance.objective {
            Objective::Energy => {
                Self::Energy { price: search.time_price(), credit: credit * search.time_price() }
            }
            Objective::Makespan => Self::Makespan,
        }
    }

    /// How good a state is to return. Less is better.
    fn rank(self, state: &State, late: Lateness) -> (f64, f64) {
        match self {
            Self::Energy { credit, .. } => (
                late.most.max(state.instance.lateness_allowed),
                state.energy + credit * late.most.min(0.0),
            ),
            Self::Elastic => (0.0, state.energy + late.excess),
            Self::Makespan => (late.most, 0.0),
        }
    }
}

/// How one run goes.
#[derive(Clone, Copy)]
pub(in crate::strategies) struct Cooling {
    pub goal: Goal,
    pub moves: usize,
    /// Scales the temperature.
    pub heat: f64,
    /// Whether to return the best of the second half, even if that is worse than the first state.
    pub explores: bool,
}

/// The cost that the walk follows.
struct Walk {
    goal: Goal,
    price: f64,
    /// The factor by which the price moves, and its limits.
    drift: f64,
    prices: (f64, f64),
    early_credit: f64,
}

impl Walk {
    fn new(cooling: Cooling, random: &mut Random) -> Self {
        let (price, drift, early_credit) = match cooling.goal {
            Goal::Energy { price, .. } => {
                let drift = 1.0 + (DRIFT_PER_RUN / cooling.moves as f64).min(MOST_DRIFT);
                (price, drift, random.random_range(EARLY_CREDIT))
            }
            Goal::Elastic | Goal::Makespan => (1.0, 1.0, 1.0),
        };
        Self {
            goal: cooling.goal,
            price,
            drift,
            prices: (PRICE_RANGE.0 * price, PRICE_RANGE.1 * price),
            early_credit,
        }
    }

    fn adjust_price(&mut self, is_late: bool) {
        let price = if is_late { self.price * self.drift } else { self.price / self.drift };
        self.price = price.max(self.prices.0).min(self.prices.1);
    }

    fn penalty(&self, late: Lateness) -> f64 {
        match self.goal {
            Goal::Elastic => late.excess,
            _ if late.most > 0.0 => late.most + EXCESS_WEIGHT * late.excess,
            _ => self.early_credit * late.most,
        }
    }

    /// Times the state's present move, unless it raises the cost by more than `allowance`. `before` is
    /// the energy and the lateness without it.
    fn accept(
        &self,
        state: &mut State,
        before: (f64, Lateness),
        allowance: f64,
    ) -> Option<Lateness> {
        let saved = if matches!(self.goal, Goal::Makespan) { 0.0 } else { before.0 - state.energy };
        let most = self.penalty(before.1) + (allowance + saved) / self.price;
        let limit = match self.goal {
            Goal::Elastic => later(before.1.most, 0.0) + ELASTIC_REACH,
            _ if most > 0.0 => most,
            _ => most / self.early_credit,
        };
        state.time(limit).filter(|&late| self.penalty(late) <= most)
    }
}

/// Anneals a window, and returns the best state by the goal, unless that is the first.
pub(in crate::strategies) fn anneal(
    window: &Window,
    cooling: Cooling,
    search: &mut Search,
) -> Option<Placement> {
    let (instance, budget, random) = (&window.instance, search.budget, &mut search.random);
    let (n, goal, deck) = (instance.len(), cooling.goal, deck(instance));
    let mut state = State::new(instance, window.placement(), matches!(goal, Goal::Elastic));
    let mut late = state.settle();
    let (mut best, mut least) = (None, goal.rank(&state, late));
    let mut walk = Walk::new(cooling, random);
    let mut temperature = cooling.heat * first_temperature(&state, goal);
    let decay = COOLING.powf(1.0 / cooling.moves as f64);
    let mut charged = 0;
    for done in 1..=cooling.moves {
        if state.placed + done - charged > PLACEMENTS_PER_CHECK || done == cooling.moves {
            budget.charge(done - std::mem::replace(&mut charged, done), WORK_PER_MOVE);
            budget.charge(std::mem::take(&mut state.placed) * instance.items() / n, WORK_PER_ITEM);
            if budget.is_up() {
                break;
            }
        }
        if done % (MOVES_PER_SORT + n) == 0 {
            late = state.sort();
        }
        if cooling.explores && done == cooling.moves / 2 {
            least = (f64::INFINITY, 0.0);
        }
        temperature *= decay;
        walk.adjust_price(late.most > instance.lateness_allowed);

        let energy = state.energy;
        state.make(deck[below(random, deck.len())], random);
        if !state.has_moved() {
            continue;
        }
        let allowance = -temperature * f64::from(random.random::<f32>().ln());
        let Some(timed) = walk.accept(&mut state, (energy, late), allowance) else {
            state.undo();
            continue;
        };
        state.keep();
        late = timed;
        if goal.rank(&state, late) < least {
            least = goal.rank(&state, late);
            best.get_or_insert_with(|| state.now.clone()).copy_from(&state.now);
        }
    }
    best
}

fn first_temperature(state: &State, goal: Goal) -> f64 {
    let size = |&j: &u32| match (goal, &state.now.choices[j as usize]) {
        (Goal::Makespan, choice) => TIME_TEMPERATURE * choice.time,
        (_, choice) => ENERGY_TEMPERATURE * choice.energy.abs(),
    };
    state.lots.iter().map(size).sum::<f64>() / state.lots.len() as f64
}

/// A factor on the temperature, from a few times colder to a few times hotter.
pub(in crate::strategies) fn any_heat(random: &mut Random) -> f64 {
    const SPREAD: f64 = 1.5;
    random.random_range(-SPREAD..SPREAD).exp()
}
