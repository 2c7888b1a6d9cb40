//! Solves the problem outright, where only continuous speeds are to be chosen.

use crate::convex::{Program, closed_form};
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::Order;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| instance.has_only_speeds() && instance.is_continuous(),
    start: |_| Box::new(Convex),
    share: |_| 1.0,
    delay: 0.0,
};

struct Convex;

impl<'a> Method<'a> for Convex {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, order) = (search.instance, Order::given(search.instance));
        let times = match closed_form::within_range(instance) {
            Some(exact) => {
                search.incumbent.prove(exact.bound);
                exact.times
            }
            None => {
                let program = Program::new(instance, &order.dag, order.costs());
                search.relax(&program, search.incumbent.target_gap / 2.0)
            }
        };
        search.offer(order.fitted(&times));
        search.conclusion = Some("the problem is convex, and its solver gets no closer");
        Turn::Done
    }
}
