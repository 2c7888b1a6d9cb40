//! Anneals a whole schedule, in ever longer runs.

use super::anneal::{Cooling, Goal, anneal, any_heat};
use super::first_plan::offer_stretched;
use super::shares::{FEW_TASKS, need_of_annealing};
use crate::model::Objective;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Placer, Schedule, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let has_choices = instance.objective == Objective::Makespan || !instance.has_only_speeds();
        has_choices && (instance.running + 1..=MOST_TASKS).contains(&instance.len())
    },
    start: |_| Box::new(Annealing { moves: 0.0, own: None }),
    share: |instance| {
        need_of_annealing(instance)
            * if instance.is_coupled() || instance.len() <= FEW_TASKS { 4.0 } else { 2.0 }
    },
    delay: 0.0,
};

/// Every move takes a pass over the list, so larger graphs are annealed in windows only.
const MOST_TASKS: usize = 500;

/// The moves of the first run, for each task and at most, and how their number grows.
const FIRST_MOVES_PER_TASK: f64 = 8.0;
const MOST_FIRST_MOVES: f64 = 800.0;
const GROWTH: f64 = 1.5;

/// No run makes more moves than this for each pair of tasks, or places more tasks than about this.
/// Fresh starts then gain more than patience does.
const MOST_MOVES_PER_PAIR: f64 = 25.0;
const MOST_PLACEMENTS: f64 = 4e7;

/// Once runs are at their longest, this share of them explore: they go on from where the last one
/// ended, with up to this factor on the heat.
const EXPLORING: f64 = 0.7;
const MOST_REHEATING: f64 = 4.0;

struct Annealing {
    moves: f64,
    /// What the last run ended with.
    own: Option<Schedule>,
}

impl<'a> Method<'a> for Annealing {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, n) = (search.instance, search.instance.len() as f64);
        let most = (MOST_MOVES_PER_PAIR * n * n).min(MOST_PLACEMENTS / n);
        self.moves =
            (self.moves * GROWTH).max((FIRST_MOVES_PER_TASK * n).min(MOST_FIRST_MOVES)).min(most);
        let explores = self.moves == most && search.random.random_bool(EXPLORING);
        let reheating =
            if explores { search.random.random_range(1.0..MOST_REHEATING) } else { 1.0 };
        let heat = reheating * any_heat(&mut search.random);
        let cooling =
            Cooling { goal: Goal::of(search, 0.0), moves: self.moves as usize, heat, explores };
        let promise = search.hints.promise.take().filter(|p| p.energy < search.incumbent.value());
        let from = promise.map(|promise| promise.schedule).or(self.own.take().filter(|_| explores));
        let from = from.as_ref().unwrap_or(search.current());
        let window = Window::all(Placer::new(instance), from, search.horizon());
        self.own = anneal(&window, cooling, search).map(|placement| window.splice(&placement));
        match (self.own.clone(), instance.objective) {
            (Some(schedule), Objective::Energy) => offer_stretched(search, schedule),
            (Some(schedule), Objective::Makespan) => _ = search.offer(schedule),
            (None, _) => {}
        }
        Turn::Again
    }
}
