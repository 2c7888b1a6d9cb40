//! The exact search as a local move: on a few tasks of the best schedule, with the rest held.

use super::branch::{Event, ListTree, PerPrice, children_of, price_sets};
use super::windows::pick_places;
use crate::budget::Work;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Placer, Window};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        instance.len() - instance.running > FIRST_SIZE as usize
            && instance.is_discrete()
            && !instance.has_only_speeds()
            && (0..instance.len()).all(|j| children_of(instance, j) <= MOST_CHILDREN)
            && instance.cores.len() <= MOST_CORES
    },
    start: |search| {
        Box::new(WindowExact {
            prices: price_sets(search.instance, &search.hints.core_prices),
            size: FIRST_SIZE,
        })
    },
    share: |_| 0.5,
    delay: 2e5,
};

/// The most children for one task, and the most cores, for which a node is still cheap.
const MOST_CHILDREN: usize = 256;
const MOST_CORES: usize = 64;

/// A window's tasks: at first, at least and at most. Their number rises by a step after each search
/// that ends, and falls by one after each that runs out of work.
const FIRST_SIZE: f64 = 8.0;
const SIZES: (f64, f64) = (4.0, 32.0);
const SIZE_STEP: f64 = 0.25;

const CELLS: usize = 48;
const WORK_PER_WINDOW: Work = 120_000;

/// A window's new schedule must save this share of its energy.
const LEAST_SAVING: f64 = 1e-6;

struct WindowExact {
    prices: Vec<PerPrice>,
    size: f64,
}

impl<'a> Method<'a> for WindowExact {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, budget) = (search.instance, search.budget);
        let Some(best) = search.incumbent.best().cloned() else { return Turn::Again };
        let (list, size) =
            (best.list(instance), (self.size + search.random.random::<f64>()) as usize);
        let window = Window::new(
            Placer::new(instance),
            &best,
            &list,
            pick_places(search, &best, &list, size),
            1.0,
        );
        let (placement, mut placer) = (window.placement(), Placer::new(&window.instance));
        let mut energy = 0.0;
        for (j, choice) in placement.choices.iter().enumerate() {
            energy +=
                choice.energy + placer.place(j, choice, placement.core[j] as usize).transfer_energy;
        }
        let mut tree = ListTree::new(&window.instance, self.prices.clone(), CELLS, budget);
        let (mut found, end) = (None, budget.work() + WORK_PER_WINDOW);
        let step = loop {
            let cutoff = energy - LEAST_SAVING * energy.abs();
            match tree.search(&window.instance, cutoff, end.saturating_sub(budget.work()), budget) {
                Event::Found(placement, less) => (found, energy) = (Some(placement), less),
                Event::Paused => break -SIZE_STEP,
                Event::Exhausted => break SIZE_STEP,
            }
        };
        self.size = (self.size + step).clamp(SIZES.0, SIZES.1);
        found.into_iter().for_each(|placement| _ = search.offer(window.splice(&placement)));
        Turn::Again
    }
}
