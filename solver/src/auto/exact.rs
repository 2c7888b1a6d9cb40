//! Hands a small discrete problem to HiGHS, which may close the gap or prove that there is no plan.

use crate::paper::ilp::Ending;
use crate::paper::{ilp_d_sched, ilp_d_speed};
use crate::search::Search;
use std::time::Duration;

/// HiGHS can overrun by tens of milliseconds, so it is never started under a smaller budget. The
/// server counts on this.
const LEAST_BUDGET: Duration = Duration::from_millis(200);

/// The most coefficients that HiGHS is given for speeds alone, and for cores too. Beyond these it
/// rarely gains on the search within seconds.
const MOST_FOR_SPEEDS: usize = 12_000;
const MOST_FOR_CORES: usize = 6_000;

/// About what HiGHS can overrun by, for each coefficient.
const OVERRUN: Duration = Duration::from_micros(30);

/// Gives HiGHS half of the time left. The instance has one cluster with a clock for each core, or a
/// mapping.
pub(super) fn attempt(search: &mut Search) {
    let instance = search.instance;
    let (size, most) = match instance.cores_are_scarce() {
        true => (ilp_d_sched::nonzeros(instance), MOST_FOR_CORES),
        false => (ilp_d_speed::nonzeros(instance), MOST_FOR_SPEEDS),
    };
    let is_suited = instance.is_discrete() && size <= most && search.clock.budget() > LEAST_BUDGET;
    if !is_suited || search.is_over() || !search.clock.affords(2 * OVERRUN * size as u32) {
        return;
    }
    let limit = search.clock.left() / 2;
    let ending = match instance.cores_are_scarce() {
        true => ilp_d_sched::improve(search, limit),
        false => ilp_d_speed::improve(search, limit),
    };
    match ending {
        Ok(Ending::Infeasible) => {
            search.refute("an exact search ruled out every choice of cores and levels")
        }
        Ok(Ending::Finished | Ending::CutShort) => {}
        Err(_) => search.fallbacks += 1,
    }
}
