//! Plans and solutions as messages.

use super::{algorithm_message, duration};
use crate::v1;
use slackline_solver::{Algorithm, Outcome, Plan, Slot, Solution, Stop};
use std::time::Duration;

/// The response that carries a solution.
pub fn response(
    solution: Solution,
    algorithm: Algorithm,
    solve_time: Duration,
) -> v1::SolveResponse {
    let outcome = match solution.outcome {
        Outcome::Optimal => v1::Outcome::Optimal,
        Outcome::Feasible => v1::Outcome::Feasible,
        Outcome::Infeasible => v1::Outcome::Infeasible,
        Outcome::NoPlanFound => v1::Outcome::NoPlanFound,
        _ => v1::Outcome::Unspecified,
    };
    let stop_reason = match solution.stop {
        Some(Stop::TargetGap) => v1::StopReason::TargetGap,
        Some(Stop::Exhausted) => v1::StopReason::Exhausted,
        Some(Stop::Budget) => v1::StopReason::Budget,
        Some(Stop::Interrupted) => v1::StopReason::Interrupted,
        _ => v1::StopReason::Unspecified,
    };
    v1::SolveResponse {
        outcome: outcome.into(),
        gap: solution.gap(),
        plan: solution.plan.as_ref().map(plan),
        detail: solution.detail,
        lower_bound: solution.lower_bound,
        algorithm: algorithm_message(algorithm).into(),
        solve_time: Some(duration(solve_time)),
        workable_deadline: solution.workable_deadline,
        flat_out_energy: solution.flat_out_energy,
        queue_time: None,
        stop_reason: stop_reason.into(),
    }
}

/// A plan as a message.
pub fn plan(plan: &Plan) -> v1::Plan {
    let slots = plan.slots.iter().map(|slot| v1::Slot {
        core: slot.core,
        start: slot.start,
        finish: slot.finish,
        speed: slot.speed,
        level: slot.level,
    });
    v1::Plan { energy: plan.energy, makespan: plan.makespan, slots: slots.collect() }
}

/// A plan's slots, ready for [`slackline_solver::check`].
pub fn slots(plan: &v1::Plan) -> Vec<Slot> {
    let slot =
        |slot: &v1::Slot| Slot::new(slot.core, slot.start, slot.finish, slot.speed, slot.level);
    plan.slots.iter().map(slot).collect()
}
