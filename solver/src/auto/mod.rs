//! AUTO: an anytime search for every problem.
//!
//! It starts from the list schedule at top speed. What follows depends on what is left to choose:
//! only speeds, cores as well, or clusters and shared clocks too. No step depends on the clock
//! except in whether it is taken, so a search that ends by itself always ends the same way.

mod boards;
mod orders;
mod prices;
mod relaxed;
mod speeds;

use crate::Random;
use crate::instance::Instance;
use crate::search::{Search, Verdict};
use rand::SeedableRng;

/// The gap to stop at if the caller names none. Where only continuous speeds are to be chosen, the
/// last digits cost an iteration or two.
pub(crate) fn default_gap(instance: &Instance) -> f64 {
    let is_convex =
        !instance.is_board() && !instance.cores_are_scarce() && instance.is_continuous();
    if is_convex { 1e-5 } else { 1e-3 }
}

pub(crate) fn run(search: &mut Search) -> Verdict {
    let instance = search.instance;
    let random = &mut Random::seed_from_u64(0);
    search.offer(search.flat_out().clone());
    if instance.len() == 0 {
        return Verdict::Searched;
    }
    if instance.is_board() {
        boards::search(search, random);
    } else if instance.cores_are_scarce() {
        orders::search(search, random);
    } else {
        speeds::search(search, random);
    }
    if search.is_refuted() {
        return Verdict::Infeasible(
            "even at top speed, the tasks that must run between two events do not fit on the cores"
                .into(),
        );
    }
    Verdict::Searched
}
