//! AUTO for the soonest finish.

use super::probes;
use crate::bounds;
use crate::budget::Work;
use crate::search::{Listing, Search, take_turns};
use crate::strategies::{self, first_plan};
use crate::timing::{Schedule, heft};

const METHODS: &[Listing] = &[
    probes::METHOD,
    strategies::ranked_lists::METHOD,
    strategies::annealing::METHOD,
    strategies::window_annealing::METHOD,
    strategies::allocation::METHOD,
];

pub(super) fn search(search: &mut Search, start: Option<Schedule>) {
    let instance = search.instance;
    bounds::makespan::prove(search);
    search.offer(search.flat_out().clone());
    if !instance.names_cores && !instance.is_mapped {
        search.offer(heft(instance));
    }
    strategies::ranked_lists::offer_a_few(search);
    start.into_iter().for_each(|start| _ = search.offer(start));
    if search.incumbent.best().is_none() {
        probes::first_plan(search);
    }
    search.report_if_due();
    take_turns(search, METHODS, Work::MAX);
    first_plan::spend_float(search);
}
