//! Metrics and logs.

use crate::serve;
use crate::support::{layered, request};
use slackline_client::v1::{self, Algorithm};
use std::time::Duration;

const TRACEPARENT: &str = "00-0123456789abcdef0123456789abcdef-0123456789abcdef-01";

fn named(name: &str) -> v1::SolveRequest {
    let mut problem = layered(10, 0, 0);
    problem.tasks[0].name = name.into();
    request(problem, Algorithm::Auto, Duration::from_secs(10))
}

#[tokio::test]
async fn metrics_count_what_happened_and_callers_add_no_series() {
    let server = serve("");
    let series =
        || server.get("/metrics").lines().filter(|line| line.starts_with("slackline_")).count();
    let before = series();
    let response = server.client().solve(named("mine")).await.unwrap();
    server.client().solve(v1::SolveRequest::default()).await.unwrap_err();

    let energy = response.plan.unwrap().energy;
    for (name, value) in [
        (r#"slackline_requests_total{method="Solve",code="OK"}"#, 1.0),
        (r#"slackline_requests_total{method="Solve",code="INVALID_ARGUMENT"}"#, 1.0),
        (r#"slackline_answers_total{algorithm="AUTO",outcome="optimal"}"#, 1.0),
        (r#"slackline_gap_ratio_bucket{algorithm="AUTO",le="0.0001"}"#, 1.0),
        ("slackline_request_duration_seconds_count", 1.0),
        ("slackline_solve_duration_seconds_count", 1.0),
        ("slackline_queue_duration_seconds_count", 2.0),
        ("slackline_planned_energy_sum", energy),
        ("slackline_energy_ratio_sum", energy / response.flat_out_energy),
    ] {
        assert_eq!(server.metric(name), value, "{name}");
    }
    assert_eq!(series(), before);
}

#[tokio::test]
async fn a_plan_for_the_soonest_finish_stays_out_of_the_figures_on_energy() {
    let server = serve("");
    let mut request = named("");
    request.problem.as_mut().unwrap().set_objective(v1::Objective::Makespan);
    let traced = server.client().with_traceparent(TRACEPARENT).unwrap();
    let response = traced.solve(request).await.unwrap();
    for (name, value) in [
        ("slackline_answers_total", 1.0),
        ("slackline_makespan_gap_ratio_count", 1.0),
        ("slackline_makespan_gap_ratio_sum", response.gap),
        ("slackline_gap_ratio_count", 0.0),
        ("slackline_energy_ratio_count", 0.0),
        ("slackline_planned_energy_count", 0.0),
    ] {
        assert_eq!(server.metric(name), value, "{name}");
    }
    server.until(|server| server.logged("makespan=") == 1).await;
}

#[tokio::test]
async fn logs_carry_the_callers_traceparent() {
    for format in ["text", "json"] {
        let server = serve(&format!("--log-format {format}"));
        let forged = server.client().with_traceparent("forged").unwrap();
        forged.solve(v1::SolveRequest::default()).await.unwrap_err();
        let traced = server.client().with_traceparent(TRACEPARENT).unwrap();
        traced.solve(named("")).await.unwrap();
        server.until(|server| server.log().len() == 3).await;

        let log = server.log();
        assert!(log[1].contains("INVALID_ARGUMENT") && !log[1].contains("forged"), "{log:?}");
        assert!(log[2].contains(TRACEPARENT) && log[2].contains("OUTCOME_OPTIMAL"), "{log:?}");
        let is_json = |line: &String| serde_json::from_str::<serde_json::Value>(line).is_ok();
        assert!(log.iter().all(|line| is_json(line) == (format == "json")));
    }
}
