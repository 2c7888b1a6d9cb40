//! AUTO for the least energy.

use crate::bounds;
use crate::budget::Work;
use crate::search::{Listing, Search, take_turns};
use crate::strategies::{self, first_plan};
use crate::timing::Schedule;

const METHODS: &[Listing] = &[
    strategies::convex::METHOD,
    strategies::phases::METHOD,
    bounds::crowding::METHOD,
    strategies::speeds::METHOD,
    bounds::path::METHOD,
    strategies::repacking::METHOD,
    bounds::flow::METHOD,
    strategies::lists::METHOD,
    strategies::priced_lists::METHOD,
    strategies::elastic_annealing::METHOD,
    strategies::sweeps::METHOD,
    strategies::annealing::METHOD,
    strategies::window_annealing::METHOD,
    strategies::exact::METHOD,
    strategies::window_exact::METHOD,
    strategies::exact_ranges::METHOD,
    #[cfg(feature = "highs")]
    strategies::highs::METHOD,
];

/// Searches until the search is over, or has done about `most` work.
pub(super) fn search(search: &mut Search, start: Option<Schedule>, most: Work) {
    first_plan::offer(search, start);
    bounds::volume::prove(search);
    search.report_if_due();
    take_turns(search, METHODS, most);
}
