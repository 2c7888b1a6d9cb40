//! Starting, stopping, and real solvers that are cut short.

use crate::support::{Server, layered, request, verify};
use crate::{BINARY, refuses_to_start, serve};
use slackline_client::v1::{self, Algorithm, StopReason};
use slackline_client::{Client, Code, Status};
use std::process::Command;
use std::time::Duration;
use tokio::task::JoinHandle;

/// A request that takes all of a long budget.
pub fn endless() -> v1::SolveRequest {
    let (tasks, algorithm) = if cfg!(feature = "highs") {
        (1000, Algorithm::IlpDSpeed)
    } else {
        (20_000, Algorithm::Auto)
    };
    let cores = if algorithm == Algorithm::Auto { 12 } else { 0 };
    let mut request = request(layered(tasks, cores, 10), algorithm, Duration::from_secs(50));
    request.options.as_mut().unwrap().target_gap = Some(0.0);
    request
}

fn start_endless(client: Client) -> JoinHandle<Result<v1::SolveResponse, Status>> {
    tokio::spawn(async move { client.solve(endless()).await })
}

#[test]
fn bad_settings_stop_the_start_and_are_named() {
    let taken = serve("");
    for (flags, words) in [
        ("--workers 0", "--workers"),
        ("--max-budget 10", "unit"),
        ("--max-memory lots", "64MiB"),
        ("--log-format xml", "json"),
        ("--listen 50051", "--listen 50051: give a host and a port"),
        (&format!("--metrics-listen {}", taken.address), "--metrics-listen"),
        ("--tls-cert a.pem", "--tls-key"),
        ("--tls-client-ca a.pem", "--tls-cert"),
    ] {
        let message = refuses_to_start(flags);
        assert!(message.contains(words), "{flags}: {message}");
    }
}

#[test]
fn every_flag_has_an_environment_variable() {
    let command =
        <slackline_server::Config as clap::Args>::augment_args(clap::Command::new("serve"));
    for flag in command.get_arguments() {
        let name =
            format!("SLACKLINE_{}", flag.get_long().unwrap().to_uppercase().replace('-', "_"));
        assert_eq!(flag.get_env(), Some(name.as_ref()));
    }
    let mut command = Command::new(BINARY);
    command.env("SLACKLINE_WORKERS", "7");
    assert_eq!(Server::start(command, "").metric(r#"slackline_workers{lane="quick"}"#), 7.0);
}

#[test]
fn workers_follow_the_cpus_that_the_process_may_use() {
    let cpus = std::thread::available_parallelism().unwrap().get();
    assert_eq!(serve("").metric(r#"slackline_workers{lane="quick"}"#), cpus as f64);
}

#[tokio::test]
async fn sigterm_turns_not_ready_answers_what_was_admitted_and_exits_0() {
    let mut server = serve("--workers 1 --shutdown-delay 1s --shutdown-grace 12s");
    assert!(server.get("/readyz").contains("200 OK"));
    let calls = [(); 2].map(|()| start_endless(server.client()));
    server.until(|server| server.metric("slackline_queue_depth") == 1.0).await;

    server.signal("TERM");
    server.until(|server| server.get("/readyz").contains("503")).await;
    assert!(server.get("/livez").contains("200 OK"));
    for call in calls {
        let response = call.await.unwrap().unwrap();
        verify(&endless(), &response);
        assert_eq!(response.stop_reason(), StopReason::Interrupted);
    }
    assert_eq!(server.client().solve(endless()).await.unwrap_err().code(), Code::Unavailable);
    assert_eq!(server.exit().await.code(), Some(0));
}

#[tokio::test]
async fn long_solves_leave_room_for_short_ones_and_stop_when_cancelled() {
    let server = serve("--workers 2");
    let calls = [(); 2].map(|()| start_endless(server.client()));
    server.until(|server| server.metric("slackline_busy_workers") == 2.0).await;

    let short = request(layered(100, 4, 0), Algorithm::Auto, Duration::from_millis(100));
    verify(&short, &server.client().solve(short.clone()).await.unwrap());
    assert!(calls.iter().all(|call| !call.is_finished()));

    calls.iter().for_each(JoinHandle::abort);
    server.until(|server| server.metric("slackline_busy_workers") == 0.0).await;
    assert_eq!(server.metric(r#"slackline_requests_total{method="Solve",code="CANCELLED"}"#), 2.0);
}
