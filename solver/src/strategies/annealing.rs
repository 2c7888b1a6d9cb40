//! Anneals the whole of the best schedule, in ever longer runs.

use super::anneal::{Cooling, anneal};
use super::first_plan::stretched;
use super::speeds::try_order;
use crate::model::Objective;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Order, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let has_choices = instance.objective == Objective::Makespan || !instance.has_only_speeds();
        has_choices && (instance.running + 1..=MOST_TASKS).contains(&instance.len())
    },
    start: |search| {
        Box::new(Annealing { moves: FIRST_MOVES_PER_TASK * search.instance.len() as f64 })
    },
    share: |instance| super::anneal::need(instance) * 2.0,
    delay: 0.0,
};

/// Every move takes a pass over the list, so larger graphs are annealed in windows only.
const MOST_TASKS: usize = 400;

const FIRST_MOVES_PER_TASK: f64 = 20.0;
const GROWTH: f64 = 1.2;

/// No run places more tasks than about this.
const MOST_PLACEMENTS: f64 = 2e7;

struct Annealing {
    moves: f64,
}

impl<'a> Method<'a> for Annealing {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let instance = search.instance;
        let window = Window::all(instance, search.current(), search.horizon());
        let heat = 1.0 * (1.5 * search.random.random_range(-1.0..1.0_f64)).exp();
        let cooling =
            Cooling { moves: self.moves as usize, heat, price: search.time_price(), credit: 0.0 };
        self.moves = (self.moves * GROWTH).min(MOST_PLACEMENTS / instance.len() as f64);
        let found = anneal(
            &window.instance,
            window.placement(),
            cooling,
            &mut search.random,
            search.budget,
        );
        let Some(schedule) = found.map(|placement| window.splice(&placement)) else {
            return Turn::Again;
        };
        if instance.objective == Objective::Energy && instance.has_identical_cores() {
            let order = Order::of(instance, &schedule);
            search.offer(schedule);
            try_order(search, order, 1);
        } else {
            let stretched =
                (instance.objective == Objective::Energy).then(|| stretched(instance, &schedule));
            stretched
                .flatten()
                .into_iter()
                .chain([schedule])
                .for_each(|plan| _ = search.offer(plan));
        }
        Turn::Again
    }
}
