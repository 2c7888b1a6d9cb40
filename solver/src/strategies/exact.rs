//! The exact search on the whole of a small problem with finitely many choices. If it ends, it has
//! proved the best schedule optimal, or that there is none.

use super::branch::{Event, ListTree, MOST_TASKS, children_of, price_sets};
use super::shares::FEW_TASKS;
use crate::budget::Work;
use crate::instance::Instance;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Placer, Window};

pub(crate) const METHOD: Listing = Listing {
    supports,
    start: |search| Box::new(Exact::new(search)),
    share: |instance| if instance.len() <= FEW_TASKS { 8.0 } else { 1.0 },
    delay: 0.0,
};

/// With more tasks than this it has no hope of ending, unless little but their speeds is open.
const MOST_TASKS_TO_ORDER: usize = 24;

/// The most children that the nodes of a path could have, which bounds its memory and the time of a
/// node; and the most cores, where they are named.
const MOST_CHILDREN: usize = 200_000;
const MOST_CORES: usize = 256;

/// The outlook has this many cells for each task, up to this many.
const CELLS_PER_TASK: usize = 20;
const MOST_CELLS: usize = 256;

const WORK_PER_TURN: Work = 200_000;

fn supports(instance: &Instance) -> bool {
    let most = if instance.is_mapped { MOST_TASKS } else { MOST_TASKS_TO_ORDER };
    let children = || (0..instance.len()).map(|j| children_of(instance, j)).sum::<usize>();
    (1..=most).contains(&(instance.len() - instance.running))
        && instance.is_discrete()
        && !(instance.has_only_speeds() && instance.is_continuous())
        && children() * instance.len().max(MOST_TASKS_TO_ORDER) <= MOST_CHILDREN
        && (!instance.names_cores || instance.cores.len() <= MOST_CORES)
}

struct Exact<'a> {
    window: Window<'a>,
    tree: ListTree,
}

impl<'a> Exact<'a> {
    fn new(search: &Search<'a>) -> Self {
        let window = Window::all(Placer::new(search.instance), search.current(), 1.0);
        let cells = MOST_CELLS.min(CELLS_PER_TASK * window.instance.len());
        let prices = price_sets(search.instance, &search.hints.core_prices);
        Self { tree: ListTree::new(&window.instance, prices, cells, search.budget), window }
    }
}

impl<'a> Method<'a> for Exact<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        loop {
            let cutoff = search.incumbent.cutoff();
            match self.tree.search(&self.window.instance, cutoff, WORK_PER_TURN, search.budget) {
                Event::Found(placement, _) => _ = search.offer(self.window.splice(&placement)),
                Event::Paused => {
                    search.incumbent.prove(self.tree.bound().min(search.incumbent.value()));
                    return Turn::Again;
                }
                Event::Exhausted => {
                    search.conclude(self.tree.bound());
                    return Turn::Done;
                }
            }
        }
    }
}
