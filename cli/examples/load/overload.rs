//! The rate of plans when far more are asked for than the server can make.

use crate::support::{Server, layered, request, verify};
use crate::{Setup, quantile};
use slackline_client::v1::{self, Algorithm};
use slackline_client::{Client, Code};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::task::JoinSet;

const OVERLOAD: f64 = 10.0;

pub async fn run(setup: &Setup) {
    let (server, period) = (setup.serve(""), Duration::from_secs(10) / setup.shorten);
    let workloads = [
        ("CVX-speed", request(layered(1000, 0, 0), Algorithm::CvxSpeed, Duration::from_secs(5))),
        ("AUTO", request(layered(1000, 12, 10), Algorithm::Auto, Duration::from_millis(100))),
    ];
    for (name, request) in workloads {
        let request = Arc::new(request);
        // AUTO's rate rises with pressure, so its peak is with the queue all but full.
        let queue = server.metric(r#"slackline_queue_capacity{lane="quick"}"#) as usize;
        let mut peak = 0f64;
        for callers in [queue / 64, queue / 8, queue] {
            peak = peak.max(closed_loop(&server, &request, callers, period / 4).await);
        }
        print!("overload: {name}, 1000 tasks: peak {peak:.0} plans/s; ");
        open_loop(&server, &request, peak, period).await;
    }
}

/// The time that a plan took, or `None` for a clear refusal.
async fn call(client: Client, request: Arc<v1::SolveRequest>) -> Option<Duration> {
    let began = Instant::now();
    match client.solve((*request).clone()).await {
        Ok(response) => {
            let took = began.elapsed();
            verify(&request, &response);
            Some(took)
        }
        Err(status) => {
            assert_eq!(status.code(), Code::ResourceExhausted, "{status}");
            None
        }
    }
}

/// Plans a second, with each caller sending its next request when it has an answer.
async fn closed_loop(
    server: &Server,
    request: &Arc<v1::SolveRequest>,
    callers: usize,
    period: Duration,
) -> f64 {
    let (client, began, mut calls, mut plans) =
        (server.client(), Instant::now(), JoinSet::new(), 0u32);
    loop {
        while calls.len() < callers && began.elapsed() < period {
            calls.spawn(call(client.clone(), request.clone()));
        }
        let Some(ended) = calls.join_next().await else { break };
        plans += u32::from(ended.unwrap().is_some());
    }
    f64::from(plans) / began.elapsed().as_secs_f64()
}

/// Sends at a fixed rate, whatever becomes of earlier calls.
async fn open_loop(server: &Server, request: &Arc<v1::SolveRequest>, peak: f64, period: Duration) {
    let (client, began, mut calls, mut sent) =
        (server.client(), Instant::now(), JoinSet::new(), 0.0);
    while began.elapsed() < period {
        // In small bursts, so that a generator that cannot keep up shows as a lower offered rate.
        let due = (OVERLOAD * peak * began.elapsed().as_secs_f64()).min(sent + 32.0);
        while sent < due {
            calls.spawn(call(client.clone(), request.clone()));
            sent += 1.0;
        }
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    let offered = sent / began.elapsed().as_secs_f64();
    let mut times: Vec<_> = calls.join_all().await.into_iter().flatten().collect();
    let delivered = times.len() as f64 / began.elapsed().as_secs_f64();
    println!(
        "offered {offered:.0}/s ({:.1} times), delivered {delivered:.0}/s ({:.0}% of peak) in a median \
         of {:.0?}; {} valid plans, {} refusals, nothing else",
        offered / peak,
        100.0 * delivered / peak,
        quantile(&mut times, 0.5),
        times.len(),
        sent as usize - times.len(),
    );
}
