//! What the two ILP algorithms share.

use crate::mip::{Ending, REFUTATION};
use crate::model::{Algorithm, Error};
use crate::search::{Search, Verdict};
use crate::timing::Order;

/// The most coefficients in a program. HiGHS needs several hundred bytes for each, and does not
/// look at the clock for seconds on end while it prepares a program this large.
const MOST_NONZEROS: usize = 1_000_000;

/// Refuses a program that is too large, before it is built.
pub(super) fn ensure_small(
    nonzeros: usize,
    exact: Algorithm,
    approximate: Algorithm,
) -> Result<(), Error> {
    if nonzeros <= MOST_NONZEROS {
        return Ok(());
    }
    Err(Error::Unsuited(format!(
        "{exact}'s integer program is too large: it could have {nonzeros} coefficients, and the limit is \
         {MOST_NONZEROS}; use {approximate} or AUTO"
    )))
}

/// Reports the flat-out schedule, stretched to the deadline. A caller who cannot wait for the
/// relaxations on a busy machine then has a plan.
pub(super) fn report_first_plan(search: &mut Search) {
    let order = Order::of(search.instance, search.flat_out());
    search.offer(order.fitted(&search.flat_out().times()));
    search.report();
}

pub(super) fn verdict(ending: Ending) -> Verdict {
    match ending {
        Ending::Infeasible => Verdict::Infeasible(REFUTATION.into()),
        Ending::Finished | Ending::CutShort => Verdict::Searched,
    }
}
