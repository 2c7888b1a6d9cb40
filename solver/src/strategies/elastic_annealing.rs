//! Where clocks are free: anneals the cores and the order as if speeds fitted themselves to the
//! deadline, and then solves the speeds.

use super::anneal::{Cooling, Goal, anneal, any_heat};
use super::shares::fading;
use super::speeds::try_order;
use crate::levels::round;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Order, Placer, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        !instance.is_coupled()
            && instance.cores_are_scarce()
            && (instance.running + 2..=MOST_TASKS).contains(&instance.len())
    },
    start: |_| Box::new(ElasticAnnealing { moves: 0.0 }),
    share: |instance| {
        if instance.has_identical_cores() {
            0.5
        } else {
            6.0 * fading(instance, FULL_SHARE_TASKS).powi(2)
        }
    },
    delay: 0.0,
};

/// Every move takes two passes over the list, so on larger graphs the list schedules go first.
const FULL_SHARE_TASKS: usize = 100;
const MOST_TASKS: usize = 250;

/// The moves of the first run, and how their number grows.
const FIRST_MOVES: f64 = 1_000.0;
const GROWTH: f64 = 1.3;

/// Once runs are at their longest, half of them are this many times hotter.
const REHEATING: f64 = 4.0;

/// No run makes more moves than this for each pair of tasks, or places more tasks than about this.
const MOST_MOVES_PER_PAIR: f64 = 10.0;
const MOST_PLACEMENTS: f64 = 1e7;

struct ElasticAnnealing {
    moves: f64,
}

impl<'a> Method<'a> for ElasticAnnealing {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let instance = search.instance;
        let n = instance.len() as f64;
        let most = (MOST_MOVES_PER_PAIR * n * n).min(MOST_PLACEMENTS / n);
        self.moves = (self.moves * GROWTH).max(FIRST_MOVES).min(most);
        let explores = self.moves == most && search.random.random();
        let heat = any_heat(&mut search.random) * if explores { REHEATING } else { 1.0 };
        let cooling = Cooling { goal: Goal::Elastic, moves: self.moves as usize, heat, explores };
        let window = Window::all(Placer::naming_cores(instance), search.current(), 1.0);
        if let Some(placement) = anneal(&window, cooling, search) {
            let schedule = window.splice(&placement);
            let order = Order::of(instance, &schedule);
            search.offer(order.schedule(round(&order, &schedule.times())));
            try_order(search, order, 1);
        }
        Turn::Again
    }
}
