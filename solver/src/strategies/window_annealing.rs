//! Anneals one window of a large schedule after another.
//!
//! A window may spend energy to finish early, if the price of time says that another can do more with
//! that time. So this strategy walks on from its own schedule, and offers it whenever it is the best.

use super::anneal::{Cooling, anneal};
use super::windows::pick_places;
use crate::model::Objective;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Schedule, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let has_choices = instance.objective == Objective::Makespan || !instance.has_only_speeds();
        has_choices && instance.len() - instance.running > 2 * LEAST_TASKS
    },
    start: |_| {
        Box::new(WindowAnnealing { own: None, seen: 0, effort: FIRST_MOVES_PER_TASK, credit: 0.5 })
    },
    share: |instance| super::anneal::need(instance) * 3.0,
    delay: 0.0,
};

/// The size of a window.
const LEAST_TASKS: usize = 16;
const MOST_TASKS: usize = 96;

/// A window's moves for each of its tasks: at first, how that grows with each turn, and at most.
const FIRST_MOVES_PER_TASK: f64 = 20.0;
const GROWTH: f64 = 1.005;
const MOST_MOVES_PER_TASK: f64 = 400.0;

/// The credit for time falls by this factor while time lies unused, and rises by it otherwise.
const CREDIT_STEP: f64 = 1.1;

struct WindowAnnealing {
    own: Option<Schedule>,
    /// The incumbent's revision after the last turn.
    seen: u64,
    effort: f64,
    /// What finishing early is worth, as a share of the price of time.
    credit: f64,
}

impl<'a> Method<'a> for WindowAnnealing {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let instance = search.instance;
        let own = self.own.take().filter(|_| self.seen == search.incumbent.revision);
        let own = own.unwrap_or_else(|| search.current().clone());
        let (least, most) = (LEAST_TASKS as f64, MOST_TASKS as f64);
        let size = (least * (most / least).powf(search.random.random())) as usize;
        let list = own.list(instance);
        let places = pick_places(search, &own, &list, size);
        let window = Window::new(instance, &own, &list, places, search.horizon());
        let price = search.time_price();
        let cooling = Cooling {
            moves: (self.effort * window.instance.len() as f64) as usize,
            heat: 0.5 * (1.5 * search.random.random_range(-1.0..1.0_f64)).exp(),
            price,
            credit: self.credit * price * 1.0,
        };
        self.effort = MOST_MOVES_PER_TASK.min(self.effort * GROWTH);
        let found = anneal(
            &window.instance,
            window.placement(),
            cooling,
            &mut search.random,
            search.budget,
        );
        let own = found.map_or(own, |placement| window.splice(&placement));
        search.budget.charge(instance.items(), 20);
        let unused = -own.lateness(instance) * price;
        let is_hoarding = unused > 0.001 * own.energy().abs();
        self.credit = if is_hoarding {
            self.credit / CREDIT_STEP
        } else {
            (self.credit * CREDIT_STEP).min(1.0)
        };
        search.offer(own.clone());
        (self.own, self.seen) = (Some(own), search.incumbent.revision);
        Turn::Again
    }
}
