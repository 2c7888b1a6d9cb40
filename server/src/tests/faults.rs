//! Panics, overruns, cancellation and shutdown.

use super::fixture::{Fixture, Gate, LONG, chain, eventually, ilp, quick, request, tagged};
use crate::lane::Lane;
use crate::shared::Phase;
use slackline_proto::v1::{Algorithm, Objective, Outcome, StopReason};
use std::time::Duration;
use tonic::Code;

const SHORT: Duration = Duration::from_millis(300);

#[tokio::test]
async fn a_panic_fails_one_request_and_keeps_its_worker() {
    let server = Fixture::start("--workers 1").await;
    for _ in 0..3 {
        assert_eq!(server.solve(quick("panic")).await.unwrap_err().code(), Code::Internal);
    }
    assert!(server.solve(quick("")).await.unwrap().plan.is_some());
    assert_eq!(server.metric("slackline_panics_total"), 3.0);
    eventually(|| server.shared.memory.used() == 0).await;
}

#[tokio::test]
async fn a_false_bound_is_counted_and_the_plan_goes_out() {
    let server = Fixture::start("--workers 1").await;
    for (script, count) in [("", 0.0), ("false bound", 2.0)] {
        assert!(server.solve(quick(script)).await.unwrap().plan.is_some());
        assert_eq!(server.metric("slackline_false_bounds_total"), count);
    }
}

#[tokio::test]
async fn an_overrun_is_answered_with_its_last_report_and_spares_are_bounded() {
    let (server, gate) = (Fixture::start("--workers 1").await, Gate::new());
    for overrunning in 1..=2 {
        let response = server.solve(ilp(gate.name(), SHORT)).await.unwrap();
        assert!(response.plan.is_some());
        assert_eq!(response.stop_reason(), StopReason::Budget);
        server.reaches(Lane::Ilp, [0, 0, overrunning]).await;
    }
    assert_eq!(server.metric("slackline_overruns_total"), 2.0);

    let refusal = server.solve(ilp("", SHORT)).await.unwrap_err();
    assert_eq!(refusal.code(), Code::ResourceExhausted);
    assert!(server.solve(quick("")).await.unwrap().plan.is_some());

    let waiting = server.call(ilp("", LONG));
    server.reaches(Lane::Ilp, [1, 0, 2]).await;
    drop(gate);
    assert!(waiting.await.unwrap().unwrap().plan.is_some());
    server.reaches(Lane::Ilp, [0, 0, 0]).await;
}

#[tokio::test]
async fn an_overrun_with_nothing_to_show_is_answered_too() {
    let (server, gate) = (Fixture::start("--workers 1").await, Gate::new());
    let stuck = request(chain(gate.name(), 1000), Algorithm::CvxSpeed, SHORT);
    let response = server.solve(stuck).await.unwrap();
    assert_eq!(response.outcome(), Outcome::NoPlanFound);
    assert_eq!(response.objective(), Objective::Energy);
    assert_eq!(response.stop_reason(), StopReason::Budget);
}

#[tokio::test]
async fn cancelling_stops_a_running_solve_and_unqueues_a_waiting_one() {
    let server = Fixture::start("--workers 1").await;
    let running = server.call(ilp("search", LONG));
    server.reaches(Lane::Ilp, [0, 1, 0]).await;
    let waiting = server.call(ilp("search", LONG));
    server.reaches(Lane::Ilp, [1, 1, 0]).await;
    waiting.abort();
    server.reaches(Lane::Ilp, [0, 1, 0]).await;
    running.abort();
    server.reaches(Lane::Ilp, [0, 0, 0]).await;
    eventually(|| server.shared.memory.used() == 0).await;
    assert_eq!(server.metric(r#"slackline_requests_total{method="Solve",code="CANCELLED"}"#), 2.0);
}

#[tokio::test]
async fn a_solve_ends_before_the_calls_deadline_and_the_servers_maximum() {
    let server = Fixture::start("--workers 1").await;
    let mut request = tonic::Request::new(ilp("search", LONG));
    request.set_timeout(Duration::from_secs(4));
    assert_eq!(server.call(request).await.unwrap().unwrap().stop_reason(), StopReason::Budget);

    let capped = Fixture::start("--max-budget 50ms").await;
    let response = capped.solve(ilp("search", Duration::MAX)).await.unwrap();
    assert_eq!(response.stop_reason(), StopReason::Budget);
}

#[tokio::test]
async fn work_whose_deadline_passes_in_the_queue_is_never_run() {
    let (server, gate) = (Fixture::start("--workers 1").await, Gate::new());
    let running = server.call(quick(gate.name()));
    server.reaches(Lane::Quick, [0, 1, 0]).await;
    let mut request = tonic::Request::new(quick("panic"));
    request.set_timeout(Duration::from_millis(50));
    let code = server.call(request).await.unwrap().unwrap_err().code();
    assert!(matches!(code, Code::DeadlineExceeded | Code::Cancelled), "{code}");
    server.reaches(Lane::Quick, [0, 1, 0]).await;
    drop(gate);
    running.await.unwrap().unwrap();
    server.solve(quick("")).await.unwrap();
    assert_eq!(server.metric("slackline_panics_total"), 0.0);
}

#[tokio::test]
async fn shutdown_answers_all_that_was_admitted_and_admits_no_more() {
    let (mut server, gate) = (Fixture::start("--workers 2 --shutdown-grace 6s").await, Gate::new());
    let (requests, mut replies) = server.stream().await.unwrap();
    requests.send(tagged("admitted", ilp(gate.name(), LONG))).unwrap();
    server.reaches(Lane::Ilp, [0, 1, 0]).await;
    let calls: Vec<_> = (0..5).map(|_| server.call(ilp("search", LONG))).collect();
    eventually(|| server.load(Lane::Ilp).waiting + server.load(Lane::Ilp).busy == 6).await;

    server.shut_down();
    server.shared.reached(Phase::Draining).await;
    requests.send(tagged("late", quick(""))).unwrap();
    let late = replies.message().await.unwrap().unwrap();
    assert_eq!((late.id.as_str(), super::streams::code(&late)), ("late", Code::Unavailable));
    let admitted = replies.message().await.unwrap().unwrap();
    assert!(super::streams::response(&admitted).plan.is_some());
    assert_eq!(replies.message().await.unwrap_err().code(), Code::Unavailable);
    for call in calls {
        let response = call.await.unwrap().unwrap();
        assert!(response.plan.is_some());
        assert_eq!(response.stop_reason(), StopReason::Interrupted);
    }
    server.serving.await.unwrap();
}

#[tokio::test]
async fn a_tiny_problem_keeps_its_whole_budget_and_its_panic_to_itself() {
    let server = Fixture::start("--workers 1").await;
    let budget = Duration::from_millis(50);
    let tiny = |script| server.solve(request(chain(script, 3), Algorithm::Auto, budget));
    assert_eq!(tiny("panic").await.unwrap_err().code(), Code::Internal);
    let began = std::time::Instant::now();
    assert!(tiny("search").await.unwrap().plan.is_some());
    assert!(began.elapsed() >= budget);
    assert!(tiny("").await.unwrap().plan.is_some());
    eventually(|| server.shared.memory.used() == 0).await;
}
