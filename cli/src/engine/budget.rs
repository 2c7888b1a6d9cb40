//! How long a solve may take when nobody has said, and when to advise more.

use crate::text::percent;
use crate::units::{as_flag, elapsed};
use slackline_proto::v1::{Problem, SolveResponse, StopReason};
use slackline_solver::Algorithm;
use std::time::Duration;

/// Enough for some hundreds of passes over the graph.
const PER_TASK: Duration = Duration::from_micros(100);
const PER_EDGE: Duration = Duration::from_micros(10);
const LONGEST: Duration = Duration::from_secs(60);
/// A gap above this is worth a longer search.
const WIDE_GAP: f64 = 0.05;
/// How many times longer a search is advised.
const LONGER: u32 = 10;

/// The algorithm's own default, or more for a large problem.
pub fn default(algorithm: Algorithm, problem: &Problem) -> Duration {
    let edges: usize = problem.tasks.iter().map(|task| task.predecessors.len()).sum();
    let times = |each: Duration, count: usize| each * u32::try_from(count).unwrap_or(u32::MAX);
    let grown = times(PER_TASK, problem.tasks.len()) + times(PER_EDGE, edges);
    grown.min(LONGEST).max(algorithm.default_budget())
}

/// What to say if a default budget has ended on a plan with a wide gap.
pub fn advice(response: &SolveResponse, budget: Duration) -> Option<String> {
    let is_wide = response.plan.is_some() && response.gap > WIDE_GAP;
    (is_wide && response.stop_reason() == StopReason::Budget).then(|| {
        format!(
            "the default budget of {} ended with a gap of {}; --budget {} may find a better plan, \
             or prove this one closer",
            elapsed(budget.as_secs_f64()),
            percent(response.gap),
            as_flag(&elapsed((budget * LONGER).as_secs_f64()))
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use slackline_proto::v1::{Plan, Task};

    fn chain(tasks: u32) -> Problem {
        let task =
            |j: u32| Task { predecessors: Vec::from_iter(j.checked_sub(1)), ..Task::default() };
        Problem { tasks: (0..tasks).map(task).collect(), ..Problem::default() }
    }

    #[test]
    fn the_default_grows_with_tasks_and_edges_up_to_a_minute() {
        let millis = |algorithm, tasks| default(algorithm, &chain(tasks)).as_millis();
        assert_eq!(millis(Algorithm::Auto, 900), 100);
        assert_eq!(millis(Algorithm::Auto, 20_001), 2200);
        assert_eq!(millis(Algorithm::CvxSpeed, 20_001), 5000);
        assert_eq!(millis(Algorithm::Auto, 600_000), 60_000);
    }

    #[test]
    fn only_a_wide_gap_that_the_budget_left_advises_more() {
        let advice = |gap, stop: StopReason| {
            let (plan, stop_reason) = (Some(Plan::default()), stop.into());
            let response = SolveResponse { plan, gap, stop_reason, ..SolveResponse::default() };
            advice(&response, Duration::from_millis(250))
        };
        let given = advice(0.2, StopReason::Budget).unwrap();
        assert!(given.contains("of 250 ms ended with a gap of 20.0%; --budget 2.5s"), "{given}");
        assert_eq!(advice(0.01, StopReason::Budget), None);
        assert_eq!(advice(0.2, StopReason::Exhausted), None);
    }
}
