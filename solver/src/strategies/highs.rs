//! Hands a discrete problem of middling size to HiGHS, which may close the gap or prove that there
//! is no plan.

use super::shares::FEW_TASKS;
use crate::instance::Instance;
use crate::mip::{Ending, REFUTATION, cores, levels};
use crate::search::{Listing, Method, Search, Turn};
use std::time::Duration;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| size(instance).is_some(),
    start: |_| Box::new(Highs),
    share: |_| 1.0,
    delay: 2e7,
};

/// HiGHS can overrun by tens of milliseconds, so it is never started under a smaller budget. The
/// server counts on this.
const LEAST_BUDGET: Duration = Duration::from_millis(200);

/// The most coefficients that HiGHS is given for speeds alone, and for cores too. Beyond these it
/// rarely gains on the search within seconds.
const MOST_FOR_SPEEDS: usize = 12_000;
const MOST_FOR_CORES: usize = 6_000;

/// About what HiGHS can overrun by, for each coefficient.
const OVERRUN: Duration = Duration::from_micros(30);

/// The coefficients of the instance's program, if it has one that is worth solving.
fn size(instance: &Instance) -> Option<usize> {
    // A search that only has a question to settle is one of many.
    let is_own = instance.objective == instance.problem.spec().objective;
    let (size, most) = if instance.has_only_speeds() {
        (levels::nonzeros(instance), MOST_FOR_SPEEDS)
    } else if instance.has_identical_cores() && instance.len() > FEW_TASKS {
        (cores::nonzeros(instance), MOST_FOR_CORES)
    } else {
        return None;
    };
    (is_own && size <= most && instance.is_discrete()).then_some(size)
}

struct Highs;

impl<'a> Method<'a> for Highs {
    /// Gives HiGHS half of the time left.
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let overrun = OVERRUN * size(search.instance).unwrap_or(0) as u32;
        if search.budget.allowed() <= LEAST_BUDGET || !search.budget.affords(2 * overrun) {
            return Turn::Done;
        }
        let limit = search.budget.left() / 2;
        let ending = match search.instance.cores_are_scarce() {
            true => cores::improve(search, limit),
            false => levels::improve(search, limit),
        };
        match ending {
            Ok(Ending::Infeasible) => search.incumbent.refute(REFUTATION),
            Ok(Ending::Finished | Ending::CutShort) => {}
            Err(_) => search.fallbacks += 1,
        }
        Turn::Done
    }
}
