//! ILP-D-speed: the best levels on given cores, by integer programming.
//!
//! Its program is [`ilp::Timing`], with nothing added.

use std::time::Duration;

use super::apx_d_speed::{durations, round_up};
use super::apx_sched;
use super::ilp::{self, Ending};
use crate::instance::Instance;
use crate::schedule::Order;
use crate::search::{Search, Verdict};
use crate::{Algorithm, Error};

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    ilp::ensure_small(nonzeros(search.instance), Algorithm::IlpDSpeed, Algorithm::ApxDSpeed)?;
    let order = Order::given(search.instance);
    let times = durations(search, &order);
    search.offer(order.schedule(round_up(&order, &times)));
    search.offer(order.schedule(order.fit(&times)));
    // The linear relaxation: on a large graph HiGHS can spend the whole budget short of its bound.
    let times = apx_sched::relax(search, order.costs(), 1.0);
    search.offer(order.schedule(order.fit(&times)));
    Ok(improve(search, Duration::MAX)?.verdict())
}

/// The most coefficients that the program can have.
pub(crate) fn nonzeros(instance: &Instance) -> usize {
    let own = |j: usize| 2 * instance.lane(j).ways.len() + 2;
    (0..instance.len()).map(own).sum::<usize>() + 2 * instance.dag.before.total()
}

/// Searches on from the best schedule so far. Each task must have one lane, of discrete ways, on a
/// clock of its own, and cores must not be scarce.
pub(crate) fn improve(search: &mut Search, limit: Duration) -> Result<Ending, Error> {
    let order = Order::given(search.instance);
    ilp::improve(search, limit, |search, timing, model, limit| {
        timing.solve(model, search, limit, |_, _| order.clone())
    })
}
