//! `Stream`.

use super::fixture::{Fixture, LONG, REPORTS, chain, eventually, ilp, quick, request, tagged};
use crate::lane::Lane;
use slackline_proto::v1::{self, Algorithm, stream_response};
use std::collections::BTreeMap;
use std::time::Duration;
use tonic::Code;

pub fn code(reply: &v1::StreamResponse) -> Code {
    match reply.result.as_ref().unwrap() {
        stream_response::Result::Response(_) => Code::Ok,
        stream_response::Result::Error(error) => error.code.into(),
    }
}

pub fn response(reply: &v1::StreamResponse) -> &v1::SolveResponse {
    match reply.result.as_ref().unwrap() {
        stream_response::Result::Response(response) => response,
        stream_response::Result::Error(error) => panic!("{error:?}"),
    }
}

#[tokio::test]
async fn each_request_fails_alone_and_gets_one_last_reply() {
    let server = Fixture::start("--max-message 64KiB").await;
    let (requests, mut replies) = server.stream().await.unwrap();
    let long_id = "x".repeat(2000);
    for (id, request) in [
        ("empty", v1::SolveRequest::default()),
        ("panic", quick("panic")),
        ("huge", request(chain("", 50_000), Algorithm::Auto, LONG)),
        (&long_id, quick("")),
        ("good", quick("")),
    ] {
        requests.send(tagged(id, request)).unwrap();
    }
    drop(requests);
    let mut codes = BTreeMap::new();
    while let Some(reply) = replies.message().await.unwrap() {
        assert!(reply.last);
        assert_eq!(codes.insert(reply.id.clone(), code(&reply)), None);
    }
    let expected = [
        ("empty", Code::InvalidArgument),
        ("panic", Code::Internal),
        ("huge", Code::InvalidArgument),
        (&long_id[..1024], Code::InvalidArgument),
        ("good", Code::Ok),
    ];
    assert_eq!(codes, expected.map(|(id, code)| (id.to_owned(), code)).into());
}

#[tokio::test]
async fn a_refusal_on_a_stream_carries_its_hint_and_closing_cancels_the_rest() {
    let server = Fixture::start("--workers 1 --queue 0").await;
    let (requests, mut replies) = server.stream().await.unwrap();
    requests.send(tagged("first", ilp("search", LONG))).unwrap();
    requests.send(tagged("second", ilp("search", LONG))).unwrap();
    let reply = replies.message().await.unwrap().unwrap();
    assert_eq!((reply.id.as_str(), code(&reply)), ("second", Code::ResourceExhausted));
    let Some(stream_response::Result::Error(error)) = reply.result else { unreachable!() };
    assert!(error.retry_after.is_some());

    server.reaches(Lane::Ilp, [0, 1, 0]).await;
    drop((requests, replies));
    server.reaches(Lane::Ilp, [0, 0, 0]).await;
}

#[tokio::test]
async fn a_slow_reader_skips_to_the_newest_plan_and_never_stalls_the_worker() {
    let server = Fixture::start("--workers 1").await;
    let (requests, mut replies) = server.stream().await.unwrap();
    let improving = request(chain("improve", 3000), Algorithm::Auto, LONG);
    requests.send(v1::StreamRequest { improvements: true, ..tagged("a", improving) }).unwrap();
    drop(requests);
    eventually(|| server.metric(r#"slackline_requests_total{method="Stream",code="OK"}"#) == 1.0)
        .await;

    let (mut energies, mut lasts) = (Vec::new(), Vec::new());
    while let Some(reply) = replies.message().await.unwrap() {
        energies.push(response(&reply).plan.as_ref().unwrap().energy);
        lasts.push(reply.last);
    }
    assert!((2..REPORTS as usize / 10).contains(&energies.len()), "{}", energies.len());
    assert!(energies.is_sorted_by(|a, b| a >= b));
    assert_eq!(lasts.iter().position(|&last| last), Some(lasts.len() - 1));
}

#[tokio::test]
async fn a_stream_that_is_not_read_is_held_back_and_loses_nothing() {
    const SENT: usize = 400;
    let server = Fixture::start("--workers 2").await;
    let (requests, mut replies) = server.stream().await.unwrap();
    for _ in 0..SENT {
        requests.send(tagged("", request(chain("", 1000), Algorithm::Auto, LONG))).unwrap();
    }
    drop(requests);
    let answered = || server.metric(r#"slackline_requests_total{method="Stream",code="OK"}"#);
    eventually(|| answered() >= 64.0).await;
    server.reaches(Lane::Long, [0, 0, 0]).await;
    tokio::time::sleep(Duration::from_millis(500)).await;
    assert!(answered() < SENT as f64 / 2.0, "{}", answered());
    assert!(server.solve(quick("")).await.is_ok(), "its connection must still serve other calls");

    for _ in 0..SENT {
        assert_eq!(code(&replies.message().await.unwrap().unwrap()), Code::Ok);
    }
    assert_eq!(replies.message().await.unwrap(), None);
}

#[tokio::test]
async fn open_streams_are_limited() {
    let server = Fixture::start("--max-streams 1").await;
    let first = server.stream().await.unwrap();
    assert_eq!(server.stream().await.unwrap_err().code(), Code::ResourceExhausted);
    drop(first);
    eventually(|| server.shared.streams.available_permits() == 1).await;
    server.stream().await.unwrap();
}

#[tokio::test]
async fn a_stream_ends_at_its_deadline() {
    let server = Fixture::start("--workers 1").await;
    let mut call = tonic::Request::new(tokio_stream::pending());
    call.set_timeout(Duration::from_secs(1));
    let mut replies = server.client.clone().stream(call).await.unwrap().into_inner();
    assert_eq!(replies.message().await.unwrap_err().code(), Code::DeadlineExceeded);
}
