//! AUTO: an anytime search for every problem.

use crate::instance::Instance;
use crate::schedule::Order;
use crate::search::{Search, Verdict};

pub(crate) fn default_gap(_: &Instance) -> f64 {
    1e-3
}

pub(crate) fn run(search: &mut Search) -> Verdict {
    let first = search.flat_out().clone();
    if !search.instance.has_shared_clock() {
        let order = Order::of(search.instance, &first);
        let program = crate::convex::Program::new(search.instance, &order.dag, order.costs());
        let relaxed = crate::convex::solve(&program, 1e-6, search);
        if !search.instance.cores_are_scarce() && !search.instance.is_board() {
            search.prove(relaxed.bound);
        }
        search.offer(order.schedule(order.fit(&relaxed.times)));
    }
    search.offer(first);
    Verdict::Searched
}
