//! APX-D-sched: cores and levels, within `(2r)^(alpha - 1)` of the optimum if that uses at most
//! half the top speed, where `r` is the largest ratio between neighbouring levels.
//!
//! It rounds the speeds of APX-sched's convex program up to levels, and list-schedules the tasks.

use super::apx_d_speed::SOLVER_NOISE;
use super::apx_sched::{durations, graham, stretched};
use crate::search::{Search, Verdict};

pub(super) fn run(search: &mut Search) -> Verdict {
    let instance = search.instance;
    let times = match durations(search) {
        Ok(times) => times,
        Err(verdict) => return verdict,
    };
    // A factor of 0 is top speed, which fits even if the convex solver was cut short.
    for factor in [1.0 + SOLVER_NOISE, 1.0, 0.0] {
        if search.offer(graham(instance, stretched(instance, &times, factor))) {
            break;
        }
    }
    Verdict::Searched
}
