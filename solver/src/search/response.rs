//! From the incumbent to a checked answer in the caller's terms.

use super::incumbent::Incumbent;
use crate::check::check;
use crate::instance::Instance;
use crate::model::{Error, OPTIMAL_GAP, Objective, Outcome, Plan, Solution, Stop, gap, makespan};
use crate::timing::{Schedule, to_slots};

/// A task's own deadline counts as met by running flat out within this share of the makespan.
const DEADLINE_NOISE: f64 = 1e-12;

/// How an algorithm ended.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// The incumbent holds the answer, if there is one.
    Searched,
    /// No plan exists, for this reason.
    Infeasible(String),
    /// The algorithm gave up, for this reason.
    GaveUp(String),
}

pub(crate) fn respond<'s>(
    instance: &Instance,
    incumbent: &Incumbent,
    flat_out: impl Fn() -> &'s Schedule,
    verdict: Verdict,
    stop: Option<Stop>,
) -> Result<Solution, Error> {
    let objective = instance.objective;
    let plan = incumbent.best().map(|schedule| checked(instance, schedule)).transpose()?;
    let value = plan.as_ref().map_or(f64::MAX, |plan| plan.value(objective));
    let bound = match objective {
        Objective::Energy => instance.real_energy(incumbent.bound()),
        Objective::Makespan => instance.real_time(incumbent.bound()),
    };
    // The incumbent has thrown away any bound that is above the value by more than rounding.
    let lower_bound = bound.max(0.0).min(value);
    let ended = match stop {
        None => "the search goes on",
        Some(Stop::TargetGap) => "the target gap is proved",
        Some(Stop::Exhausted) => "the search had nothing left to try",
        Some(Stop::Budget) => "the budget ran out",
        Some(Stop::Interrupted) => "the search was interrupted",
    };
    let (outcome, detail) = match (&plan, verdict) {
        (Some(_), _) if gap(value, lower_bound) <= OPTIMAL_GAP => (Outcome::Optimal, ended.into()),
        (Some(_), _) => (Outcome::Feasible, ended.into()),
        (None, Verdict::Infeasible(why)) => (Outcome::Infeasible, why),
        (None, Verdict::GaveUp(why)) => (Outcome::NoPlanFound, why),
        (None, Verdict::Searched) => {
            (Outcome::NoPlanFound, format!("no plan was found or ruled out: {ended}"))
        }
    };
    // Once every task has finished, there is only one plan.
    let only = plan.as_ref().filter(|_| instance.len() == 0).map(|plan| plan.energy);
    let flat_out_energy =
        only.unwrap_or_else(|| instance.real_energy(flat_out_energy(instance, &flat_out)).max(0.0));
    Ok(Solution {
        outcome,
        detail,
        workable_deadline: if plan.is_none() {
            workable_deadline(instance, flat_out())
        } else {
            None
        },
        plan,
        lower_bound,
        stop,
        flat_out_energy,
        fallbacks: 0,
        objective,
        false_bounds: incumbent.false_bounds,
    })
}

fn checked(instance: &Instance, schedule: &Schedule) -> Result<Plan, Error> {
    let slots = to_slots(instance, schedule);
    let energy = check(instance.problem, &slots).map_err(|violations| {
        let first = violations.first().map_or("", |violation| &violation.message);
        Error::Internal(format!("the checker refused the solver's plan: {first}"))
    })?;
    Ok(Plan { energy, makespan: makespan(&slots), slots })
}

fn flat_out_energy<'s>(instance: &Instance, flat_out: impl Fn() -> &'s Schedule) -> f64 {
    if instance.has_identical_cores() && instance.idle_power == 0.0 {
        return instance.least(|table| table.fastest().energy);
    }
    // Past the deadline too, a busy core's energy is counted above idling.
    let counted = match instance.objective {
        Objective::Energy => {
            (instance.problem.spec().deadline - instance.real_time(0.0)) / instance.scale.time
        }
        Objective::Makespan => 0.0,
    };
    flat_out().energy() + instance.idle_power * (flat_out().makespan() - counted).max(0.0)
}

/// The makespan of running flat out, unless that misses a task's own deadline or the energy limit.
fn workable_deadline(instance: &Instance, flat_out: &Schedule) -> Option<f64> {
    let spec = instance.problem.spec();
    let makespan = instance.real_time(flat_out.makespan());
    let meets_own_deadline = |j: usize| {
        let finish = instance.real_time(flat_out.finish(j));
        let own = spec.tasks[instance.origin(j)].deadline;
        own.is_none_or(|own| finish <= own + DEADLINE_NOISE * makespan)
    };
    let energy = || instance.real_energy(flat_out_energy(instance, || flat_out));
    let is_workable = (instance.running..instance.len()).all(meets_own_deadline)
        && spec.energy_limit.is_none_or(|limit| energy() <= limit);
    is_workable.then_some(makespan)
}
