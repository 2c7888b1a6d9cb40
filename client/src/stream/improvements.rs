//! Sees that the plans for one request never get worse, though a second replica starts over.

use slackline_proto::v1::{Objective, SolveResponse};

/// The last improvement that was passed on.
#[derive(Default)]
pub(super) struct Improvements(Option<SolveResponse>);

impl Improvements {
    /// Whether to pass an improvement on.
    pub fn admit(&mut self, response: &SolveResponse) -> bool {
        let is_worse = self.0.as_ref().is_some_and(|best| value(best) < value(response));
        if !is_worse {
            self.0 = Some(response.clone());
        }
        !is_worse
    }

    /// If an earlier plan was better, puts it and its bound into the last reply, which keeps its
    /// own account of the search.
    pub fn conclude(&mut self, last: &mut SolveResponse) {
        let Some(best) = self.0.take_if(|best| value(best) < value(last)) else { return };
        let SolveResponse { outcome, plan, lower_bound, gap, objective, .. } = best;
        let detail = std::mem::take(&mut last.detail);
        let workable_deadline = None;
        *last = SolveResponse {
            outcome,
            plan,
            lower_bound,
            gap,
            objective,
            detail,
            workable_deadline,
            ..*last
        };
    }
}

/// What the search minimises.
fn value(response: &SolveResponse) -> f64 {
    response.plan.as_ref().map_or(f64::INFINITY, |plan| match response.objective() {
        Objective::Makespan => plan.makespan,
        _ => plan.energy,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use slackline_proto::v1::{Plan, StopReason};

    fn response(objective: Objective, energy: f64, makespan: f64) -> SolveResponse {
        let plan = Some(Plan { energy, makespan, ..Default::default() });
        SolveResponse { plan, objective: objective.into(), ..Default::default() }
    }

    #[test]
    fn plans_are_compared_by_their_objective() {
        for objective in [Objective::Unspecified, Objective::Energy, Objective::Makespan] {
            let (mut worse, mut better) =
                (response(objective, 2.0, 5.0), response(objective, 1.0, 9.0));
            if objective == Objective::Makespan {
                std::mem::swap(&mut worse, &mut better);
            }
            let mut improvements = Improvements::default();
            let admitted = [&worse, &better, &worse].map(|response| improvements.admit(response));
            assert_eq!(admitted, [true, true, false]);

            worse.set_stop_reason(StopReason::Budget);
            improvements.conclude(&mut worse);
            assert_eq!((worse.stop_reason(), worse.plan), (StopReason::Budget, better.plan));
        }
    }

    #[test]
    fn an_earlier_plan_replaces_no_plan() {
        let (mut improvements, mut last) = (Improvements::default(), SolveResponse::default());
        let earlier = response(Objective::Makespan, 1.0, 2.0);
        assert!(improvements.admit(&earlier));
        improvements.conclude(&mut last);
        assert_eq!(last, earlier);
    }
}
