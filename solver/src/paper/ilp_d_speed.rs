//! ILP-D-speed: the best levels on given cores, by integer programming.
//!
//! Its program is in [`mip::levels`](crate::mip::levels).

use std::time::Duration;

use super::apx_d_speed::{durations, round_up};
use super::{apx_sched, ilp};
use crate::mip::levels::{improve, nonzeros};
use crate::model::{Algorithm, Error};
use crate::search::{Search, Verdict};
use crate::timing::Order;

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    ilp::ensure_small(nonzeros(search.instance), Algorithm::IlpDSpeed, Algorithm::ApxDSpeed)?;
    ilp::report_first_plan(search);
    let order = Order::given(search.instance);
    let times = durations(search, &order);
    search.offer(order.schedule(round_up(&order, &times)));
    search.offer(order.fitted(&times));
    // The linear relaxation: on a large graph HiGHS can spend the whole budget short of its bound.
    let times = apx_sched::relax(search, order.costs(), 1.0);
    search.offer(order.fitted(&times));
    Ok(ilp::verdict(improve(search, Duration::MAX)?))
}
