//! Solutions as messages.

use super::options::algorithm_message;
use super::plan::plan;
use crate::time::duration;
use crate::v1;
use slackline_solver::{Algorithm, Objective, Outcome, Solution, Stop};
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
    let objective = match solution.objective {
        Objective::Energy => v1::Objective::Energy,
        Objective::Makespan => v1::Objective::Makespan,
        _ => v1::Objective::Unspecified,
    };
    v1::SolveResponse {
        objective: objective.into(),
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
