//! What the metrics and the log keep of an answer, once the answer itself has been encoded.

use slackline_proto::{convert, v1};
use slackline_solver::Algorithm;
use std::time::Duration;

pub(crate) struct Summary {
    pub algorithm: Algorithm,
    pub objective: v1::Objective,
    pub outcome: v1::Outcome,
    pub solve_time: Duration,
    pub plan: Option<PlanSummary>,
}

#[derive(Clone, Copy)]
pub(crate) struct PlanSummary {
    pub energy: f64,
    pub makespan: f64,
    pub flat_out_energy: f64,
    pub gap: f64,
}

impl Summary {
    pub fn of(response: &v1::SolveResponse) -> Self {
        let &v1::SolveResponse { flat_out_energy, gap, .. } = response;
        Self {
            algorithm: convert::algorithm(response.algorithm()),
            objective: response.objective(),
            outcome: response.outcome(),
            solve_time: response.solve_time.and_then(convert::std_duration).unwrap_or_default(),
            plan: response.plan.as_ref().map(|plan| PlanSummary {
                energy: plan.energy,
                makespan: plan.makespan,
                flat_out_energy,
                gap,
            }),
        }
    }
}
