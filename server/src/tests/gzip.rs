//! Compressed requests.

use super::fixture::{Fixture, LONG, chain, eventually, quick, request, tagged};
use super::raw::{self, SOLVE, STREAM, framed};
use super::streams::code;
use flate2::Compression;
use flate2::read::GzEncoder;
use prost::Message;
use rand::{RngCore, SeedableRng};
use slackline_proto::v1::{self, Algorithm};
use std::collections::BTreeMap;
use std::io::Read;
use tonic::Code;

const GZIP: &[(&str, &str)] = &[("grpc-encoding", "gzip")];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut compressed = Vec::new();
    GzEncoder::new(bytes, Compression::fast()).read_to_end(&mut compressed).unwrap();
    compressed
}

/// A message, and then a field that no release knows.
fn padded(message: &impl Message, padding: Vec<u8>) -> Vec<u8> {
    let mut bytes = message.encode_to_vec();
    prost::encoding::bytes::encode(1000, &padding, &mut bytes);
    bytes
}

#[tokio::test]
async fn a_compressed_request_gets_the_same_plan() {
    let server = Fixture::start("--workers 1").await;
    let request = request(chain("", 30), Algorithm::Auto, LONG);
    let plain = server.solve(request.clone()).await.unwrap();
    for padding in [0, 1 << 20] {
        let body = framed(1, &gzip(&padded(&request, vec![0; padding])));
        let reply = raw::call(&server, SOLVE, GZIP, body).await;
        assert_eq!(reply.messages::<v1::SolveResponse>()[0].plan, plain.plan);
    }
    let health = raw::call(&server, "/grpc.health.v1.Health/Check", GZIP, framed(1, &gzip(&[])));
    assert_eq!(health.await.status.code(), Code::Ok);
    eventually(|| server.shared.memory.used() == 0).await;
}

#[tokio::test]
async fn the_limits_hold_for_the_inflated_message() {
    let overhead = padded(&quick(""), vec![0; 50_000]).len() - 50_000;
    let body = |bytes: usize| framed(1, &gzip(&padded(&quick(""), vec![0; bytes - overhead])));
    for (flags, limit) in [("--max-message 64KiB", 64 << 10), ("--max-message 1MiB", 1 << 20)] {
        let server = Fixture::start(flags).await;
        assert_eq!(raw::call(&server, SOLVE, GZIP, body(limit)).await.status.code(), Code::Ok);
        let status = raw::call(&server, SOLVE, GZIP, body(limit + 1)).await.status;
        assert_eq!(status.code(), Code::InvalidArgument);
        assert!(status.message().contains("--max-message"), "{status}");
        assert_eq!(server.metric(r#"slackline_refusals_total{reason="limit"}"#), 1.0);
    }
    let server = Fixture::start("--max-memory 1MiB").await;
    let status = raw::call(&server, SOLVE, GZIP, body(1 << 20)).await.status;
    assert!(status.message().contains("--max-memory"), "{status}");
    let _taken = server.shared.memory.take(900 << 10);
    let status = raw::call(&server, SOLVE, GZIP, body(200 << 10)).await.status;
    assert_eq!(status.code(), Code::ResourceExhausted);
}

#[tokio::test]
async fn on_a_stream_each_compressed_request_fails_alone_under_its_id() {
    let server = Fixture::start("--max-message 64KiB").await;
    let with = |id, padding| gzip(&padded(&tagged(id, quick("")), padding));
    let mut noise = vec![0; 100_000];
    rand_pcg::Pcg64::seed_from_u64(0).fill_bytes(&mut noise);
    let cut = with("cut", vec![]);
    let body = [
        framed(1, &with("inflates", vec![0; 100_000])),
        framed(1, &with("long", noise)),
        framed(1, &cut[..cut.len() - 4]),
        framed(1, &with("compressed", vec![])),
        framed(0, &tagged("plain", quick("")).encode_to_vec()),
    ];
    let reply = raw::call(&server, STREAM, GZIP, body.concat()).await;
    assert_eq!(reply.status.code(), Code::Ok);
    let replies = reply.messages::<v1::StreamResponse>();
    let codes: BTreeMap<_, _> = replies.iter().map(|r| (r.id.as_str(), code(r))).collect();
    let failed = ["inflates", "long", "cut"].map(|id| (id, Code::InvalidArgument));
    let answered = ["compressed", "plain"].map(|id| (id, Code::Ok));
    assert_eq!(codes, failed.into_iter().chain(answered).collect());
}

#[tokio::test]
async fn another_compression_is_refused_with_the_ones_that_are_taken() {
    let server = Fixture::start("--workers 1").await;
    let (message, zstd) = (quick("").encode_to_vec(), [("grpc-encoding", "zstd")]);
    let reply = raw::call(&server, SOLVE, &zstd, framed(1, &message)).await;
    assert_eq!(reply.status.code(), Code::Unimplemented);
    assert_eq!(reply.headers["grpc-accept-encoding"], "identity,gzip");
    assert_eq!(raw::call(&server, SOLVE, &zstd, framed(0, &message)).await.status.code(), Code::Ok);
    for (headers, words) in [(&[][..], "grpc-encoding"), (GZIP, "gzip data is broken")] {
        let status = raw::call(&server, SOLVE, headers, framed(1, &message)).await.status;
        assert_eq!(status.code(), Code::InvalidArgument);
        assert!(status.message().contains(words), "{status}");
    }
}
