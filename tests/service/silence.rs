//! Peers that connect and then say nothing, on either side.

use crate::authority::Authority;
use crate::serve;
use crate::support::{layered, request, verify};
use slackline_client::v1::{self, Algorithm};
use slackline_client::{Client, duration, into_result};
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio::time::timeout;

/// HTTP/2's preface, with one setting.
const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\x06\x04\0\0\0\0\0\0\x02\0\0\0\0";
const HANDSHAKES: &str = r#"slackline_refusals_total{reason="handshake"}"#;
const OPEN: &str = "slackline_open_connections";

fn small() -> v1::SolveRequest {
    request(layered(10, 2, 0), Algorithm::Auto, Duration::from_millis(5))
}

async fn send(address: &str, bytes: &[u8]) -> TcpStream {
    let mut socket = TcpStream::connect(address).await.unwrap();
    socket.write_all(bytes).await.unwrap();
    socket
}

/// Waits for the other side to close. It must do so well before its pings would find a dead peer.
async fn closes(mut socket: impl AsyncReadExt + Unpin) {
    let closed = timeout(Duration::from_secs(25), socket.read_to_end(&mut Vec::new())).await;
    assert!(closed.is_ok(), "the connection stayed open");
}

#[tokio::test]
async fn a_peer_that_stops_anywhere_in_the_preface_loses_its_place() {
    let server = serve("--max-connections 6 --handshake-timeout 2s");
    let _whole = send(&server.address, PREFACE).await;
    let mut silent = Vec::new();
    for length in [0, 1, 24, 33, PREFACE.len() - 1] {
        silent.push(send(&server.address, &PREFACE[..length]).await);
    }
    for socket in silent {
        closes(socket).await;
    }
    server.until(|server| server.metric(HANDSHAKES) == 5.0 && server.metric(OPEN) == 1.0).await;
    verify(&small(), &server.client().solve(small()).await.unwrap());
}

#[tokio::test]
async fn a_peer_that_speaks_another_protocol_is_not_waited_for() {
    let server = serve("--handshake-timeout 1h");
    closes(send(&server.address, b"GET / HTTP/1.0\r\n\r\n").await).await;
}

#[tokio::test]
async fn a_peer_that_is_silent_before_or_after_tls_loses_its_place() {
    let authority = Authority::new("ours");
    let server = serve(&format!("{} --handshake-timeout 2s", authority.flags()));
    let before = send(&server.address, &[]).await;
    closes(authority.connect(&server.address).await).await;
    closes(before).await;
    server.until(|server| server.metric(HANDSHAKES) == 2.0 && server.metric(OPEN) == 0.0).await;
}

#[tokio::test]
async fn the_metrics_port_does_not_wait_for_ever_either() {
    let server = serve("--handshake-timeout 1s");
    for socket in [send(&server.admin, &[]).await, send(&server.admin, b"GET /metr").await] {
        closes(socket).await;
    }
}

/// The documented settings, with each time five times as long, for the sake of a busy machine.
fn client(endpoints: [&str; 2]) -> Client {
    let builder = Client::builder(endpoints).timeout(Duration::from_secs(5));
    builder.connect_timeout(Duration::from_secs(10)).build().unwrap()
}

/// Calls take turns among replicas, so some of these go to each unless it is passed over.
async fn every_call_is_answered(client: &Client) {
    for _ in 0..4 {
        verify(&small(), &client.solve(small()).await.unwrap());
    }
}

#[tokio::test]
async fn a_replica_that_takes_no_connection_is_passed_over_within_the_timeout() {
    // Once a listener's backlog is full, Linux leaves further attempts unanswered.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let listener = socket.listen(0).unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let _backlog = send(&address, &[]).await;
    let sound = serve("");
    every_call_is_answered(&client([&address, &sound.address])).await;
}

#[tokio::test]
async fn a_replica_that_freezes_is_passed_over_within_the_timeout() {
    let (frozen, sound) = (serve(""), serve(""));
    let endpoints = [frozen.address.as_str(), &sound.address];
    let connected = client(endpoints);
    every_call_is_answered(&connected).await;
    frozen.signal("STOP");
    let unconnected = client(endpoints);
    let streams = async {
        let client = Client::builder(endpoints).build().unwrap();
        for _ in 0..2 {
            let (requests, mut replies) = client.stream().await.unwrap();
            let sent = v1::StreamRequest { request: Some(small()), ..Default::default() };
            requests.send(sent).await.unwrap();
            verify(&small(), &into_result(replies.next().await.unwrap().unwrap()).unwrap());
        }
    };
    tokio::join!(every_call_is_answered(&connected), every_call_is_answered(&unconnected), streams);
}

#[tokio::test]
async fn a_long_solve_is_not_taken_for_silence() {
    let servers = [serve(""), serve("")];
    let client = Client::builder(servers.iter().map(|server| &server.address));
    let client = client.connect_timeout(Duration::from_secs(4)).build().unwrap();
    let mut long = crate::lifecycle::endless();
    long.options.as_mut().unwrap().budget = Some(duration(Duration::from_secs(5)));
    verify(&long, &client.solve(long.clone()).await.unwrap());
    let calls = servers.each_ref().map(|server| server.metric("slackline_requests_total"));
    assert_eq!(calls[0] + calls[1], 1.0);
}
