//! What only single HTTP/2 frames show.

use super::fixture::{Fixture, Gate, quick};
use super::raw::{SOLVE, framed};
use crate::lane::Lane;
use prost::Message;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

const MAGIC: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const DATA: u8 = 0;
const HEADERS: u8 = 1;
const RST_STREAM: u8 = 3;
const SETTINGS: u8 = 4;
const PING: u8 = 6;
const GOAWAY: u8 = 7;
const WINDOW_UPDATE: u8 = 8;

fn frame(kind: u8, flags: u8, stream: u32, payload: &[u8]) -> Vec<u8> {
    let length = (payload.len() as u32).to_be_bytes();
    [&length[1..], &[kind, flags], &stream.to_be_bytes(), payload].concat()
}

/// The frame that opens a `Solve` call.
fn open(stream: u32) -> Vec<u8> {
    let path = SOLVE.as_bytes();
    // In HPACK: POST, http, an authority, a path and a content type.
    let start = [0x83, 0x86, 1, 1, b'a', 4, path.len() as u8];
    let headers = [&start[..], path, &[15, 16, 16], b"application/grpc"].concat();
    frame(HEADERS, 4, stream, &headers)
}

/// A whole `Solve` call, opened as gRPC's C core opens one.
fn call(stream: u32, script: &str) -> Vec<u8> {
    let framed = framed(0, &quick(script).encode_to_vec());
    let update = frame(WINDOW_UPDATE, 0, stream, &5u32.to_be_bytes());
    [open(stream), update, frame(DATA, 1, stream, &framed)].concat()
}

/// The payload of the next frame of this kind. No frame on the way may reset a stream, or carry an
/// error.
async fn next(socket: &mut TcpStream, kind: u8) -> Vec<u8> {
    loop {
        let mut header = [0; 9];
        socket.read_exact(&mut header).await.unwrap();
        let mut payload =
            vec![0; u32::from_be_bytes([0, header[0], header[1], header[2]]) as usize];
        socket.read_exact(&mut payload).await.unwrap();
        assert!(header[3] != GOAWAY || payload[4..8] == [0; 4], "{payload:?}");
        assert_ne!(header[3], RST_STREAM);
        if header[3] == kind {
            return payload;
        }
    }
}

#[tokio::test]
async fn a_call_opened_too_late_does_not_cost_the_others() {
    let (mut server, gate) = (Fixture::start("--shutdown-grace 50s").await, Gate::new());
    let mut socket = TcpStream::connect(server.address).await.unwrap();
    let opening = [MAGIC.to_vec(), frame(SETTINGS, 0, 0, &[]), call(1, gate.name())];
    socket.write_all(&opening.concat()).await.unwrap();
    server.reaches(Lane::Quick, [0, 1, 0]).await;

    server.shut_down();
    let ping = next(&mut socket, PING).await;
    let late = [frame(PING, 1, 0, &ping), call(3, ""), frame(PING, 0, 0, &[0; 8])];
    socket.write_all(&late.concat()).await.unwrap();
    next(&mut socket, PING).await;
    drop(gate);
    let reply = next(&mut socket, DATA).await;
    assert!(slackline_proto::v1::SolveResponse::decode(&reply[5..]).unwrap().plan.is_some());
}

#[tokio::test]
async fn a_refusal_before_the_requests_end_is_not_followed_by_a_reset() {
    let server = Fixture::start("--max-message 1KiB").await;
    let mut socket = TcpStream::connect(server.address).await.unwrap();
    let head = frame(DATA, 0, 1, &framed(0, &[0; 2000])[..100]);
    let opening = [MAGIC.to_vec(), frame(SETTINGS, 0, 0, &[]), open(1), head];
    socket.write_all(&opening.concat()).await.unwrap();
    next(&mut socket, HEADERS).await;
    socket.write_all(&frame(PING, 0, 0, &[0; 8])).await.unwrap();
    next(&mut socket, PING).await;
}
