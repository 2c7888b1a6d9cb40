//! The status on the wire is the one that is counted.

use super::fixture::{Fixture, Gate, LONG, chain, quick, request};
use super::raw::{self, SOLVE, STREAM, framed};
use prost::Message;
use slackline_proto::v1::Algorithm;
use tonic::Code;

fn counted(server: &Fixture, code: &str) -> f64 {
    server.metric(&format!(r#"slackline_requests_total{{method="Solve",code="{code}"}}"#))
}

#[tokio::test]
async fn a_deadline_that_passes_in_the_solver_is_deadline_exceeded() {
    let (server, gate) = (Fixture::start("--workers 8").await, Gate::new());
    for _ in 0..8 {
        let body = framed(0, &quick(gate.name()).encode_to_vec());
        let reply = raw::call(&server, SOLVE, &[("grpc-timeout", "10m")], body).await;
        assert_eq!(reply.status.code(), Code::DeadlineExceeded);
    }
    assert_eq!(counted(&server, "DEADLINE_EXCEEDED"), 8.0);
}

/// The deadline grows after each failure and shrinks after each answer, so on any machine it soon
/// falls about where the reply is being encoded.
#[tokio::test]
async fn a_deadline_that_races_a_large_reply_is_counted_as_it_ends() {
    let server = Fixture::start("--workers 1").await;
    let body = framed(0, &request(chain("", 8000), Algorithm::Auto, LONG).encode_to_vec());
    let (mut micros, mut answered, mut expired) = (10_000, 0.0, 0.0);
    while answered < 8.0 {
        let timeout = format!("{micros}u");
        let reply = raw::call(&server, SOLVE, &[("grpc-timeout", &timeout)], body.clone()).await;
        match reply.status.code() {
            Code::Ok => (micros, answered) = (micros * 9 / 10, answered + 1.0),
            Code::DeadlineExceeded => (micros, expired) = (micros * 5 / 4, expired + 1.0),
            _ => panic!("{}", reply.status),
        }
    }
    assert_eq!(counted(&server, "OK"), answered);
    assert_eq!(counted(&server, "DEADLINE_EXCEEDED"), expired);
    assert_eq!(server.metric(r#"slackline_gap_ratio_count{algorithm="AUTO"}"#), answered);
}

#[tokio::test]
async fn a_content_type_that_is_not_grpcs_gets_415() {
    let server = Fixture::start("--workers 1").await;
    let body = framed(0, &quick("").encode_to_vec());
    for path in [SOLVE, STREAM, "/grpc.health.v1.Health/Check", "/"] {
        for foreign in ["", "application/json", "application/grpc-web", "application/grpcx"] {
            let reply = raw::call(&server, path, &[("content-type", foreign)], body.clone()).await;
            assert_eq!(reply.http, 415, "{path} {foreign}");
        }
    }
    for own in ["application/grpc+proto", "application/grpc; charset=utf-8", "Application/GRPC"] {
        let reply = raw::call(&server, SOLVE, &[("content-type", own)], body.clone()).await;
        assert_eq!((reply.http.as_u16(), reply.status.code()), (200, Code::Ok), "{own}");
    }
    for path in ["/slackline.v1.SchedulerService/Other", "/other.Service/Solve"] {
        let reply = raw::call(&server, path, &[], body.clone()).await;
        assert_eq!(reply.status.code(), Code::Unimplemented, "{path}");
    }
}
