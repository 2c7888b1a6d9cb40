//! The largest requests that are promised, and hostile ones, under a memory cap.

use crate::support::{Server, layered, request, verify};
use crate::{BINARY, serve};
use slackline_client::Code;
use slackline_client::v1::{self, Algorithm};
use slackline_proto::v1::scheduler_service_client::SchedulerServiceClient;
use std::process::Command;
use std::time::Duration;
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio_stream::StreamExt;

/// A server whose allocations fail, and abort it, beyond `mebibytes`.
fn capped(mebibytes: u32, flags: &str) -> Server {
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"ulimit -d {} && exec "$0" "$@""#, mebibytes << 10), BINARY]);
    Server::start(command, flags)
}

fn small() -> v1::SolveRequest {
    request(layered(10, 2, 0), Algorithm::Auto, Duration::from_millis(100))
}

#[tokio::test]
async fn the_promised_sizes_are_answered_within_the_default_memory() {
    let mut problem = layered(200_000, 64, 0);
    for (j, task) in (0u32..).zip(&mut problem.tasks) {
        task.name = "n".repeat(300);
        task.predecessors.extend((1..=9).filter_map(|k| j.checked_sub(50 * k)));
    }
    problem.deadline = problem.tasks.iter().map(|task| task.work).sum();
    assert!(problem.tasks.iter().map(|task| task.predecessors.len()).sum::<usize>() > 2_000_000);
    let request = request(problem, Algorithm::Auto, Duration::from_secs(1));
    assert!(prost::Message::encoded_len(&request) > 64 << 20);
    let server = capped(1536, "--workers 1");
    verify(&request, &server.client().solve(request.clone()).await.unwrap());
}

#[tokio::test]
async fn unlike_tasks_are_answered_or_refused_within_the_memory_that_is_allowed() {
    const CLUSTERS: usize = 32;
    let unlike = |tasks| {
        let mut problem = layered(tasks, 4, 2);
        let platform = problem.platform.as_mut().unwrap();
        platform.clusters = vec![platform.clusters[0].clone(); CLUSTERS];
        for task in &mut problem.tasks {
            task.work_by_cluster = (1..=CLUSTERS).map(|c| task.work / c as f64).collect();
        }
        request(problem, Algorithm::Auto, Duration::ZERO)
    };
    let server = capped(256, "--workers 1 --max-memory 128MiB");
    verify(&unlike(3000), &server.client().solve(unlike(3000)).await.unwrap());
    let status = server.client().solve(unlike(10_000)).await.unwrap_err();
    assert!(status.message().contains("--max-memory"), "{status}");
}

#[tokio::test]
async fn a_message_full_of_empty_tasks_is_refused_before_it_is_decoded() {
    /// A `SolveRequest` with its problem left as bytes.
    #[derive(prost::Message)]
    struct Raw {
        #[prost(bytes, tag = "1")]
        problem: Vec<u8>,
    }
    let server = capped(256, "--workers 1");
    let mut client = tonic::client::Grpc::new(server.channel().await);
    client.ready().await.unwrap();
    let request = tonic::Request::new(Raw { problem: [0x0a, 0].repeat(32 << 20) });
    let path = "/slackline.v1.SchedulerService/Solve".parse().unwrap();
    let codec = tonic_prost::ProstCodec::<Raw, v1::SolveResponse>::default();
    let status = client.unary(request, path, codec).await.unwrap_err();
    assert_eq!(status.code(), Code::InvalidArgument);
    assert!(status.message().contains("more than 500000 tasks"), "{status}");
    verify(&small(), &server.client().solve(small()).await.unwrap());
}

#[tokio::test]
async fn a_platform_of_many_cores_takes_little_memory() {
    let server = capped(256, "--workers 1");
    let with_cores = |cores| {
        let mut request = small();
        request.problem.as_mut().unwrap().platform.as_mut().unwrap().clusters[0].cores = cores;
        request
    };
    let status = server.client().solve(with_cores(4_000_000_000)).await.unwrap_err();
    assert_eq!(status.code(), Code::InvalidArgument);
    let most = with_cores(slackline_solver::limits::MAX_CORES as u32);
    verify(&most, &server.client().solve(most.clone()).await.unwrap());
}

#[tokio::test]
async fn a_stream_that_is_never_read_stops_being_served() {
    let server = capped(256, "--workers 1 --max-memory 128MiB");
    let request = Some(request(layered(1000, 0, 0), Algorithm::Auto, Duration::ZERO));
    let request = v1::StreamRequest { request, improvements: true, ..Default::default() };
    let flood = tokio_stream::iter(0..20_000).map(move |_| request.clone());
    let _unread = SchedulerServiceClient::new(server.channel().await).stream(flood).await.unwrap();

    let ended = || server.metric(r#"slackline_requests_total{method="Stream""#);
    server.until(|_| ended() >= 64.0).await;
    let mut before = 0.0;
    while before != ended() {
        before = ended();
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    assert!(before < 1000.0, "{before} requests were answered to nobody");
    verify(&small(), &server.client().solve(small()).await.unwrap());
}

#[tokio::test]
async fn a_connection_over_the_limit_is_closed() {
    let server = serve("--max-connections 1");
    let first = TcpStream::connect(&server.address).await.unwrap();
    server.until(|server| server.metric("slackline_open_connections") == 1.0).await;
    let mut second = TcpStream::connect(&server.address).await.unwrap();
    assert_eq!(second.read(&mut [0]).await.unwrap(), 0);
    drop(first);
    server.until(|server| server.metric("slackline_open_connections") == 0.0).await;
    verify(&small(), &server.client().solve(small()).await.unwrap());
}
