//! Admission, and the sharing of workers.

use super::fixture::{Fixture, Gate, LONG, chain, eventually, ilp, quick, request};
use crate::lane::Lane;
use slackline_proto::v1::{Algorithm, StopReason};
use std::time::Duration;
use tonic::Code;
use tonic_types::StatusExt;

#[tokio::test]
async fn a_full_queue_refuses_with_a_hint_and_leaves_other_lanes_open() {
    let server = Fixture::start("--workers 2 --queue 1").await;
    let _calls: Vec<_> = (0..3).map(|_| server.call(ilp("search", LONG))).collect();
    server.reaches(Lane::Ilp, [1, 2, 0]).await;

    let refusal = server.solve(ilp("", LONG)).await.unwrap_err();
    assert_eq!(refusal.code(), Code::ResourceExhausted);
    assert!(refusal.get_details_retry_info().unwrap().retry_delay.unwrap() > Duration::ZERO);
    assert!(refusal.metadata().contains_key("grpc-retry-pushback-ms"));
    assert_eq!(server.metric(r#"slackline_refusals_total{reason="queue"}"#), 1.0);

    for algorithm in [Algorithm::Auto, Algorithm::SpgSpeed] {
        let response = server.solve(request(chain("", 100), algorithm, LONG)).await.unwrap();
        assert!(response.plan.is_some());
    }
    assert!(server.solve(quick("")).await.unwrap().plan.is_some());
    assert_eq!(server.load(Lane::Ilp).busy, 2);
}

#[tokio::test]
async fn a_full_quick_lane_refuses_only_its_own_requests() {
    let (server, gate) = (Fixture::start("--workers 1 --queue 1").await, Gate::new());
    let _calls = [gate.name(); 2].map(|name| server.call(quick(name)));
    server.reaches(Lane::Quick, [1, 1, 0]).await;
    assert_eq!(server.solve(quick("")).await.unwrap_err().code(), Code::ResourceExhausted);
    for (tasks, budget) in [(30, LONG), (6000, Duration::from_millis(100))] {
        let response = server.solve(request(chain("", tasks), Algorithm::Auto, budget)).await;
        assert!(response.unwrap().plan.is_some());
    }
}

#[tokio::test]
async fn searches_share_their_time_before_anyone_is_refused() {
    let server = Fixture::start("--workers 1").await;
    let budget = Duration::from_secs(2);
    let search = || server.call(request(chain("search", 3), Algorithm::Auto, budget));
    let calls: Vec<_> = (0..20).map(|_| search()).collect();
    let mut shortened = 0;
    for call in calls {
        let response = call.await.unwrap().unwrap();
        assert!(response.plan.is_some());
        shortened += u32::from(response.stop_reason() == StopReason::Interrupted);
    }
    assert!(shortened >= 10, "{shortened}");
    assert_eq!(server.metric("slackline_shortened_total"), f64::from(shortened));
}

#[tokio::test]
async fn a_short_request_hurries_a_long_one_in_its_own_lane() {
    let (server, gate) = (Fixture::start("--workers 1").await, Gate::new());
    for script in ["search", gate.name()] {
        let long = server.call(ilp(script, LONG));
        server.reaches(Lane::Ilp, [0, 1, 0]).await;
        assert!(server.solve(ilp("", Duration::from_secs(3))).await.unwrap().plan.is_some());
        let long = long.await.unwrap().unwrap();
        assert_eq!(long.stop_reason(), StopReason::Interrupted);
        assert!(long.plan.is_some() && long.detail.contains("busy"));
    }
}

#[tokio::test]
async fn memory_bounds_admission_and_keeps_room_for_quick_requests() {
    let server = Fixture::start("--workers 1 --max-memory 2MiB").await;
    let bulk = |tasks| request(chain("search", tasks), Algorithm::Auto, LONG);
    let running = server.call(bulk(850));
    server.reaches(Lane::Long, [0, 1, 0]).await;

    assert_eq!(server.solve(bulk(200)).await.unwrap_err().code(), Code::ResourceExhausted);
    assert!(server.solve(quick("")).await.unwrap().plan.is_some());
    let never = server.solve(bulk(5000)).await.unwrap_err();
    assert_eq!(never.code(), Code::InvalidArgument);
    assert!(never.message().contains("--max-memory"), "{never}");
    running.abort();
    eventually(|| server.shared.memory.used() == 0).await;
}

#[tokio::test]
async fn a_message_over_the_limit_is_refused_by_its_length() {
    let server = Fixture::start("--max-message 4KiB").await;
    let refusal =
        server.solve(request(chain("", 50_000), Algorithm::Auto, LONG)).await.unwrap_err();
    assert_eq!(refusal.code(), Code::InvalidArgument);
    assert!(refusal.message().contains("4.0 KiB (--max-message)"), "{refusal}");
    assert!(server.solve(quick("")).await.unwrap().plan.is_some());
}
