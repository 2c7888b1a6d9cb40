//! A client that sends whatever it is told to, and has no timer of its own.

use super::fixture::Fixture;
use bytes::Bytes;
use http::{HeaderMap, Request, StatusCode};
use http_body_util::{BodyExt, Full};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::net::TcpStream;
use tonic::Status;

pub const SOLVE: &str = "/slackline.v1.SchedulerService/Solve";
pub const STREAM: &str = "/slackline.v1.SchedulerService/Stream";

pub struct Reply {
    pub http: StatusCode,
    pub headers: HeaderMap,
    pub status: Status,
    body: Bytes,
}

/// A message after gRPC's prefix.
pub fn framed(flag: u8, message: &[u8]) -> Vec<u8> {
    [&[flag][..], &(message.len() as u32).to_be_bytes(), message].concat()
}

/// Makes one call. Its content type is gRPC's, unless `headers` has another.
pub async fn call(
    server: &Fixture,
    path: &str,
    headers: &[(&'static str, &str)],
    body: Vec<u8>,
) -> Reply {
    let socket = TokioIo::new(TcpStream::connect(server.address).await.unwrap());
    let handshake = hyper::client::conn::http2::handshake(TokioExecutor::new(), socket);
    let (mut sender, connection) = handshake.await.unwrap();
    tokio::spawn(connection);
    let request = Request::post(format!("http://{}{path}", server.address));
    let mut request = request.body(Full::new(Bytes::from(body))).unwrap();
    for &(name, value) in [("content-type", "application/grpc")].iter().chain(headers) {
        request.headers_mut().insert(name, value.parse().unwrap());
    }
    let (head, body) = sender.send_request(request).await.unwrap().into_parts();
    let body = body.collect().await.unwrap();
    let status = Status::from_header_map(body.trailers().unwrap_or(&head.headers)).unwrap();
    Reply { http: head.status, headers: head.headers, status, body: body.to_bytes() }
}

impl Reply {
    pub fn messages<M: prost::Message + Default>(&self) -> Vec<M> {
        let (mut rest, mut messages) = (&self.body[..], Vec::new());
        while let Some(([_, length @ ..], after)) = rest.split_first_chunk::<5>() {
            let (message, after) = after.split_at(u32::from_be_bytes(*length) as usize);
            messages.push(M::decode(message).unwrap());
            rest = after;
        }
        messages
    }
}
