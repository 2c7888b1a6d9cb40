//! AUTO: an anytime search for every problem.
//!
//! It starts from the list schedule at top speed. What follows depends on what is left to choose:
//! only speeds, cores as well, or clusters and shared clocks too. No step depends on the clock
//! except in whether it is taken, so a search that ends by itself always ends the same way.

mod boards;
#[cfg(feature = "highs")]
mod exact;
mod orders;
mod prices;
mod relaxed;
mod rounds;
mod speeds;

use crate::Random;
use crate::instance::Instance;
use crate::schedule::Order;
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
    if instance.len() == 0 || search.is_proved() {
        return Verdict::Searched;
    }
    if instance.has_shared_clock() {
        boards::search(search, random);
    } else {
        // One more pass wins most of the energy, so it is made however small the budget.
        let order = Order::of(instance, search.flat_out());
        search.offer(order.schedule(order.fit(&search.flat_out().times())));
        match (instance.is_board(), instance.cores_are_scarce()) {
            _ if search.is_over() => {}
            (true, _) => boards::search(search, random),
            (false, true) => orders::search(search, &order, random),
            (false, false) => speeds::search(search, &order, random),
        }
    }
    search.refutation().map_or(Verdict::Searched, |why| Verdict::Infeasible(why.into()))
}
