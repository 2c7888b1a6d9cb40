//! Balancing, retries and the ageing of connections.

use crate::lifecycle::endless;
use crate::serve;
use crate::support::{Callers, Server, layered, request, verify};
use slackline_client::v1::{self, Algorithm};
use slackline_client::{Client, Code, into_result};
use std::time::Duration;

const ANSWERS: &str = "slackline_answers_total";

fn small() -> v1::SolveRequest {
    request(layered(30, 4, 0), Algorithm::Auto, Duration::from_millis(5))
}

fn client_of(servers: &[Server]) -> Client {
    Client::builder(servers.iter().map(|server| &server.address)).build().unwrap()
}

/// Waits until a server has answered some more requests.
async fn is_used(server: &Server) {
    let before = server.metric(ANSWERS);
    server.until(|server| server.metric(ANSWERS) >= before + 20.0).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn restarting_or_killing_replicas_loses_no_call() {
    let mut servers = [serve("--workers 1"), serve("--workers 1")];
    let callers = Callers::start(&client_of(&servers), &small(), 6);
    for (index, signal) in [(0, "TERM"), (1, "TERM"), (0, "KILL"), (1, "KILL")] {
        is_used(&servers[index]).await;
        servers[index].signal(signal);
        assert_eq!(servers[index].exit().await.success(), signal == "TERM");
        is_used(&servers[1 - index]).await;
        servers[index] = serve(&format!("--workers 1 --listen {}", servers[index].address));
    }
    assert!(callers.stop().await.len() >= 160);
}

#[tokio::test]
async fn a_stream_takes_its_unanswered_requests_to_another_replica() {
    let servers = [serve(""), serve("")];
    let (requests, mut replies) = client_of(&servers).stream().await.unwrap();
    let mut request = endless();
    request.options.as_mut().unwrap().budget =
        Some(slackline_client::duration(Duration::from_secs(5)));
    let sent =
        v1::StreamRequest { id: "a".into(), request: Some(request.clone()), improvements: true };
    requests.send(sent).await.unwrap();
    drop(requests);

    let mut energies = Vec::new();
    let mut lasts = 0;
    while let Some(reply) = replies.next().await.unwrap() {
        if energies.is_empty() {
            let chosen =
                servers.iter().find(|server| server.metric("slackline_open_streams") == 1.0);
            chosen.unwrap().signal("KILL");
        }
        assert_eq!(reply.id, "a");
        lasts += u32::from(reply.last);
        let response = into_result(reply).unwrap();
        verify(&request, &response);
        energies.push(response.plan.unwrap().energy);
    }
    assert!(lasts == 1 && energies.is_sorted_by(|a, b| a >= b), "{energies:?}");
}

#[tokio::test]
async fn a_busy_replica_is_passed_over_but_a_bad_request_is_not_repeated() {
    let servers = [serve("--workers 1 --queue 0"), serve("")];
    let direct = servers[0].client();
    let _occupant = tokio::spawn(async move { direct.solve(endless()).await });
    servers[0].until(|server| server.metric("slackline_busy_workers") == 1.0).await;

    let client = client_of(&servers);
    let algorithm = endless().options.unwrap().algorithm();
    let same_lane = request(layered(3, 0, 2), algorithm, Duration::from_secs(10));
    for _ in 0..4 {
        verify(&same_lane, &client.solve(same_lane.clone()).await.unwrap());
    }
    assert!(servers[0].metric("slackline_refusals_total") > 0.0);

    client.solve(v1::SolveRequest::default()).await.unwrap_err();
    let invalid = r#"slackline_requests_total{method="Solve",code="INVALID_ARGUMENT"}"#;
    assert_eq!(servers[0].metric(invalid) + servers[1].metric(invalid), 1.0);
}

#[tokio::test]
async fn old_connections_are_closed_without_harming_calls() {
    let server = serve("--max-connection-age 100ms");
    let client = client_of(std::slice::from_ref(&server));
    let (requests, mut replies) = client.stream().await.unwrap();
    tokio::time::sleep(Duration::from_millis(300)).await;
    requests
        .send(v1::StreamRequest { request: Some(small()), ..Default::default() })
        .await
        .unwrap();
    verify(&small(), &into_result(replies.next().await.unwrap().unwrap()).unwrap());
    drop((requests, replies));
    verify(&small(), &client.solve(small()).await.unwrap());
    server.until(|server| server.metric("slackline_open_connections") == 0.0).await;
    verify(&small(), &client.solve(small()).await.unwrap());
}

#[tokio::test]
async fn a_client_says_what_it_cannot_reach_or_use() {
    let mut server = serve("");
    server.signal("STOP");
    let hasty =
        Client::builder([&server.address]).timeout(Duration::from_millis(50)).build().unwrap();
    assert_eq!(hasty.solve(small()).await.unwrap_err().code(), Code::DeadlineExceeded);

    server.signal("KILL");
    server.exit().await;
    let status = server.client().solve(small()).await.unwrap_err();
    assert_eq!(status.code(), Code::Unavailable);
    assert!(status.message().contains(&server.address), "{status}");

    for endpoint in ["", ":1", "ftp://host", "host:port", "host:99999", "host:1/path", "a b:1"] {
        assert!(Client::builder([endpoint]).build().is_err(), "{endpoint}");
    }
    assert!(Client::builder(["[::1]:1", "localhost", "http://localhost:1/"]).build().is_ok());
}
