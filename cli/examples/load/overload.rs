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

/// The replies of one phase and how long each took, and the number of refusals.
#[derive(Default)]
struct Outcome {
    plans: Vec<(Bytes, Duration)>,
    refusals: usize,
    took: Duration,
}

pub async fn run(setup: &Setup) {
    let (server, period) = (setup.serve(""), Duration::from_secs(10) / setup.shorten);
    let workloads = [
        ("CVX-speed", request(layered(1000, 0, 0), Algorithm::CvxSpeed, Duration::from_secs(5))),
        ("AUTO", request(layered(1000, 12, 10), Algorithm::Auto, Duration::from_millis(100))),
    ];
    let queue = server.metric(r#"slackline_queue_capacity{lane="quick"}"#) as usize;
    let workers = server.metric(r#"slackline_workers{lane="quick"}"#) as usize;
    for (name, request) in workloads {
        let client = RawClient::new(server.channel().await, &request);
        let capacity = closed_loop(&client, workers, period / 2).await.rate(&request);
        // AUTO's rate rises with pressure, so its peak is with the queue all but full.
        let peak = closed_loop(&client, queue, period / 2).await.rate(&request).max(capacity);
        println!(
            "overload: {name}, 1000 tasks: {capacity:.0} plans/s with a caller for each worker, \
             {peak:.0} at the peak"
        );
        for rate in (peak > 2.0 * capacity).then_some(capacity).into_iter().chain([peak]) {
            let (offered, outcome) = open_loop(&client, OVERLOAD * rate, period).await;
            let delivered = outcome.rate(&request);
            let mut times: Vec<_> = outcome.plans.iter().map(|(_, took)| *took).collect();
            println!(
                "  offered {offered:.0}/s ({:.1} times {rate:.0}), delivered {delivered:.0}/s ({:.0}%) \
                 in a median of {:.0?}; {} valid plans, {} refusals, nothing else",
                offered / rate,
                100.0 * delivered / rate,
                quantile(&mut times, 0.5),
                times.len(),
                outcome.refusals,
            );
        }
    }
}

impl Outcome {
    fn add(&mut self, reply: Option<(Bytes, Duration)>) {
        self.refusals += usize::from(reply.is_none());
        self.plans.extend(reply);
    }

    /// Plans a second. They are checked only now, so that checking does not slow the load.
    fn rate(&self, request: &v1::SolveRequest) -> f64 {
        for (reply, _) in &self.plans {
            verify(request, &v1::SolveResponse::decode(&reply[..]).unwrap());
        }
        self.plans.len() as f64 / self.took.as_secs_f64()
    }
}

/// A reply and the time that it took, or `None` for a clear refusal.
async fn call(client: RawClient) -> Option<(Bytes, Duration)> {
    let began = Instant::now();
    match client.solve().await {
        Ok(reply) => Some((reply, began.elapsed())),
        Err(status) => {
            assert_eq!(status.code(), Code::ResourceExhausted, "{status}");
            None
        }
    }
}

/// Each caller sends its next request when it has an answer.
async fn closed_loop(client: &RawClient, callers: usize, period: Duration) -> Outcome {
    let (began, mut calls, mut outcome) = (Instant::now(), JoinSet::new(), Outcome::default());
    loop {
        while calls.len() < callers && began.elapsed() < period {
            calls.spawn(call(client.clone()));
        }
        let Some(ended) = calls.join_next().await else { break };
        outcome.add(ended.unwrap());
    }
    Outcome { took: began.elapsed(), ..outcome }
}

/// Sends at a fixed rate, whatever becomes of earlier calls. Also gives the rate that it reached.
async fn open_loop(client: &RawClient, rate: f64, period: Duration) -> (f64, Outcome) {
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
    let (offered, mut outcome) = (sent / began.elapsed().as_secs_f64(), Outcome::default());
    calls.join_all().await.into_iter().for_each(|reply| outcome.add(reply));
    (offered, Outcome { took: began.elapsed(), ..outcome })
}
