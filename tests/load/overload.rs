//! The rate of plans when far more are asked for than the server can make.

use crate::raw::RawClient;
use crate::support::{layered, request, verify};
use crate::{Setup, quantile};
use prost::Message;
use prost::bytes::Bytes;
use slackline_client::Code;
use slackline_client::v1::{self, Algorithm};
use std::time::{Duration, Instant};
use tokio::task::JoinSet;

const OVERLOAD: f64 = 10.0;
/// Load and overload take turns, since a shared machine's speed drifts.
const ROUNDS: usize = 7;

struct Reply {
    bytes: Bytes,
    sent: Instant,
    received: Instant,
}

/// What one period of load gave.
struct Phase {
    offered: f64,
    /// Plans a second, not counting those that came after the period.
    delivered: f64,
    median: Duration,
}

pub async fn run(setup: &Setup) {
    let (server, period) = (setup.serve(""), Duration::from_secs(2) / setup.shorten);
    let convex = request(layered(1000, 0, 0), Algorithm::CvxSpeed, Duration::from_secs(5));
    let auto = request(layered(1000, 12, 10), Algorithm::Auto, Duration::from_millis(100));
    let queue = server.metric(r#"slackline_queue_capacity{lane="quick"}"#) as usize;
    let workers = server.metric(r#"slackline_workers{lane="quick"}"#) as usize;
    // AUTO's rate rises with pressure, so its peak is with the queue all but full.
    for (name, request, callers) in [
        ("CVX-speed", &convex, 4 * workers),
        ("AUTO with its whole budget", &auto, workers),
        ("AUTO at its peak", &auto, queue),
    ] {
        let client = RawClient::new(server.channel().await, request);
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let usual = closed_loop(&client, request, callers, period).await;
            rounds.push((usual, open_loop(&client, request, OVERLOAD * usual, period).await));
        }
        let share = |(usual, phase): &(f64, Phase)| phase.delivered / usual;
        rounds.sort_by(|a, b| share(a).total_cmp(&share(b)));
        let (usual, Phase { offered, delivered, median }) = &rounds[ROUNDS / 2];
        let [least, middle, most] = [0, ROUNDS / 2, ROUNDS - 1].map(|i| share(&rounds[i]));
        println!(
            "overload: {name}: {usual:.0} plans/s sustained; of {offered:.0}/s it delivers {delivered:.0}/s \
             in a median of {median:.0?}: {middle:.2} times the sustained rate \
             ({least:.2} to {most:.2} over {ROUNDS} rounds)"
        );
    }
}

/// `None` for a clear refusal.
async fn call(client: RawClient) -> Option<Reply> {
    let sent = Instant::now();
    match client.solve().await {
        Ok(bytes) => Some(Reply { bytes, sent, received: Instant::now() }),
        Err(status) => {
            assert_eq!(status.code(), Code::ResourceExhausted, "{status}");
            None
        }
    }
}

/// Plans are checked only once the load has ended, which checking would slow.
fn check(request: &v1::SolveRequest, replies: &[Reply]) {
    for reply in replies {
        verify(request, &v1::SolveResponse::decode(&reply.bytes[..]).unwrap());
    }
}

/// Plans a second, with each caller sending its next request when it has an answer.
async fn closed_loop(
    client: &RawClient,
    request: &v1::SolveRequest,
    callers: usize,
    period: Duration,
) -> f64 {
    let (began, mut calls, mut replies) = (Instant::now(), JoinSet::new(), Vec::new());
    loop {
        while calls.len() < callers && began.elapsed() < period {
            calls.spawn(call(client.clone()));
        }
        let Some(ended) = calls.join_next().await else { break };
        replies.extend(ended.unwrap());
    }
    let rate = replies.len() as f64 / began.elapsed().as_secs_f64();
    check(request, &replies);
    rate
}

/// Sends at a fixed rate, whatever becomes of earlier calls.
async fn open_loop(
    client: &RawClient,
    request: &v1::SolveRequest,
    rate: f64,
    period: Duration,
) -> Phase {
    let (began, mut calls, mut sent) = (Instant::now(), JoinSet::new(), 0.0);
    while began.elapsed() < period {
        // In small bursts, so that a generator that cannot keep up shows as a lower offered rate.
        let due = (rate * began.elapsed().as_secs_f64()).min(sent + 64.0);
        while sent < due {
            calls.spawn(call(client.clone()));
            sent += 1.0;
        }
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    let (ended, seconds) = (Instant::now(), began.elapsed().as_secs_f64());
    let replies: Vec<Reply> = calls.join_all().await.into_iter().flatten().collect();
    check(request, &replies);
    let in_period = replies.iter().filter(|reply| reply.received <= ended).count();
    let mut times: Vec<_> = replies.iter().map(|reply| reply.received - reply.sent).collect();
    let median = if times.is_empty() { Duration::ZERO } else { quantile(&mut times, 0.5) };
    Phase { offered: sent / seconds, delivered: in_period as f64 / seconds, median }
}
