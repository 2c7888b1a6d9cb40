//! ILP-D-sched: the best cores and levels, by integer programming.
//!
//! Its program is in [`mip::cores`](crate::mip::cores).

use std::time::Duration;

use super::{apx_d_sched, apx_sched, ilp, ilp_d_speed};
use crate::mip::cores::{improve, nonzeros};
use crate::model::{Algorithm, Error};
use crate::search::{Search, Verdict};
use crate::timing::Order;

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    let instance = search.instance;
    if !instance.cores_are_scarce() {
        return ilp_d_speed::run(search);
    }
    ilp::ensure_small(nonzeros(instance), Algorithm::IlpDSched, Algorithm::ApxDSched)?;
    ilp::report_first_plan(search);
    // APX-D-sched gives up on tight deadlines and leaves slack on others, so a list schedule
    // stretched to the deadline stands beside its plan.
    apx_d_sched::run(search);
    let times = apx_sched::relax(search, instance.costs(), 1.0);
    let relaxed = apx_sched::graham(instance, apx_sched::stretched(instance, &times, 1.0));
    search.offer(Order::of(instance, &relaxed).fitted(&relaxed.times()));
    Ok(ilp::verdict(improve(search, Duration::MAX)?))
}
