//! Whether memory grows with the number of requests served.

use crate::Setup;
use crate::support::layered;
use slackline_client::{Client, into_result, v1};
use tokio::task::JoinSet;

const REQUESTS: u32 = 1_000_000;
const SAMPLES: u32 = 10;
const CALLERS: u32 = 10;
/// Each stream carries this many requests, so that streams come and go too.
const PER_STREAM: u32 = 100;

pub async fn run(setup: &Setup) {
    let server = setup.serve("");
    let each = (REQUESTS / setup.shorten / SAMPLES / CALLERS).next_multiple_of(PER_STREAM);
    let mut resident = Vec::new();
    for _ in 0..SAMPLES {
        let callers = (0..CALLERS).map(|number| call(server.client(), each, number % 2 == 0));
        callers.collect::<JoinSet<_>>().join_all().await;
        let bytes = server.metric("process_resident_memory_bytes");
        resident.push(format!("{:.1}", bytes / f64::from(1 << 20)));
    }
    let total = server.metric("slackline_answers_total");
    println!("memory: resident MiB after each tenth of {total} requests: {}", resident.join(" "));
}

async fn call(client: Client, count: u32, unary: bool) {
    let request = v1::SolveRequest { problem: Some(layered(10, 0, 0)), options: None };
    if unary {
        for _ in 0..count {
            assert!(client.solve(request.clone()).await.unwrap().plan.is_some());
        }
        return;
    }
    let request = v1::StreamRequest { request: Some(request), ..Default::default() };
    for _ in 0..count / PER_STREAM {
        let (requests, mut replies) = client.stream().await.unwrap();
        for _ in 0..PER_STREAM {
            requests.send(request.clone()).await.unwrap();
            assert!(into_result(replies.next().await.unwrap().unwrap()).unwrap().plan.is_some());
        }
    }
}
