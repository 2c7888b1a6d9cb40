//! The way into AUTO.

use super::{energy, makespan};
use crate::budget::Work;
use crate::instance::Instance;
use crate::model::{OPTIMAL_GAP, Objective};
use crate::search::{Search, Verdict};
use crate::strategies::FEW_TASKS;
use crate::timing::Schedule;

/// The gap to stop at if the caller names none. Where only continuous speeds are to be chosen, the
/// last digits cost an iteration or two. For a few tasks on levels, the exact search goes all the way.
const DEFAULT_GAP: f64 = 1e-3;
const DEFAULT_CONVEX_GAP: f64 = 1e-5;

pub(crate) fn default_gap(instance: &Instance) -> f64 {
    if instance.objective == Objective::Makespan {
        DEFAULT_GAP
    } else if instance.has_only_speeds() && instance.is_continuous() {
        DEFAULT_CONVEX_GAP
    } else if instance.len() - instance.running <= FEW_TASKS && instance.is_discrete() {
        OPTIMAL_GAP
    } else {
        DEFAULT_GAP
    }
}

/// `start` is the caller's own plan, timed afresh.
pub(crate) fn run(search: &mut Search, start: Option<Schedule>) -> Verdict {
    match search.instance.objective {
        Objective::Energy => energy::search(search, start, Work::MAX),
        Objective::Makespan => makespan::search(search, start),
    }
    let refutation = search.incumbent.refutation();
    refutation.map_or(Verdict::Searched, |why| Verdict::Infeasible(why.into()))
}
