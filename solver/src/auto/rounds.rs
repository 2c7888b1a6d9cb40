//! The long part of a search on one cluster: rounds of tries at a better plan, with the dearer
//! bounds fitted in where they delay the first good plans least.

use super::relaxed::Relaxed;
use crate::search::Search;

const ROUNDS_BEFORE_BOUNDS: usize = 6;
const ROUNDS_BEFORE_HIGHS: usize = 60;

/// How many fruitless rounds in a row end a search over this many tasks.
pub(super) fn patience(tasks: usize) -> usize {
    (tasks * tasks / 4).clamp(ROUNDS_BEFORE_BOUNDS + 2, 2_000)
}

/// Runs `round`, which is told how many rounds in a row have failed, until the search is over or
/// out of patience.
pub(super) fn run(
    search: &mut Search,
    relaxed: &mut Relaxed,
    mut round: impl FnMut(&mut Search, usize),
) {
    let patience = patience(search.instance.len());
    let mut failures = 0;
    for count in 0.. {
        if count == ROUNDS_BEFORE_BOUNDS {
            relaxed.strengthen(search);
        }
        if count == ROUNDS_BEFORE_HIGHS || (count < ROUNDS_BEFORE_HIGHS && failures == patience) {
            #[cfg(feature = "highs")]
            super::exact::attempt(search);
        }
        if failures == patience || search.is_over() {
            return;
        }
        let before = search.energy();
        round(search, failures);
        failures = if search.has_gained_since(before) { 0 } else { failures + 1 };
    }
}
