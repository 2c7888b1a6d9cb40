//! Anneals one window of a large schedule after another.
//!
//! A window may spend energy to finish early, if the price of time says that another can do more with
//! that time. So this strategy walks on from its own schedule, and offers it whenever it is the best.

use super::anneal::{Cooling, Goal, anneal, any_heat};
use super::shares::need_of_annealing;
use super::windows::pick_places;
use crate::budget::Work;
use crate::model::Objective;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Placer, Schedule, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let has_choices = instance.objective == Objective::Makespan || !instance.has_only_speeds();
        has_choices && instance.len() - instance.running > 2 * LEAST_TASKS
    },
    start: |_| {
        Box::new(WindowAnnealing {
            own: None,
            seen: 0,
            effort: FIRST_MOVES_PER_TASK,
            credit: FIRST_CREDIT,
        })
    },
    share: |instance| need_of_annealing(instance) * 3.0,
    delay: 0.0,
};

/// The size of a window.
const LEAST_TASKS: usize = 16;
const MOST_TASKS: usize = 96;

/// A window's moves for each of its tasks: at first, how that grows with each turn, and at most.
const FIRST_MOVES_PER_TASK: f64 = 12.0;
const GROWTH: f64 = 1.01;
const MOST_MOVES_PER_TASK: f64 = 400.0;

/// The credit for time starts at this. It falls by this factor while time worth this share of the
/// energy lies unused, and rises by it otherwise.
const FIRST_CREDIT: f64 = 0.5;
const CREDIT_STEP: f64 = 1.1;
const HOARD: f64 = 1e-3;

/// The work of opening a window and splicing it back, for each task and edge.
const WORK_PER_ITEM: Work = 20;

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
        let window = Window::new(Placer::new(instance), &own, &list, places, search.horizon());
        let moves = (self.effort * window.instance.len() as f64) as usize;
        let heat = any_heat(&mut search.random);
        let cooling = Cooling { goal: Goal::of(search, self.credit), moves, heat, explores: false };
        self.effort = MOST_MOVES_PER_TASK.min(self.effort * GROWTH);
        let found = anneal(&window, cooling, search);
        let own = found.map_or(own, |placement| window.splice(&placement));
        search.budget.charge(instance.items(), WORK_PER_ITEM);
        let unused = -own.lateness(instance) * search.time_price();
        let is_hoarding = unused > HOARD * own.energy().abs();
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
