//! Steady load, in which every call must end in a valid plan.

use super::verify;
use slackline_client::{Client, into_result, v1};
use std::time::{Duration, Instant};
use tokio::sync::watch;
use tokio::task::JoinSet;

pub struct Callers {
    running: watch::Sender<()>,
    tasks: JoinSet<Vec<Duration>>,
}

impl Callers {
    /// Half of the callers use `Solve`, and half a stream each.
    pub fn start(client: &Client, request: &v1::SolveRequest, count: u32) -> Self {
        let (running, _) = watch::channel(());
        let caller =
            |number| call(client.clone(), request.clone(), number % 2 == 0, running.subscribe());
        Self { tasks: (0..count).map(caller).collect(), running }
    }

    /// The time of every call. Panics if one failed.
    pub async fn stop(self) -> Vec<Duration> {
        drop(self.running);
        self.tasks.join_all().await.concat()
    }
}

async fn call(
    client: Client,
    request: v1::SolveRequest,
    unary: bool,
    running: watch::Receiver<()>,
) -> Vec<Duration> {
    let mut stream = if unary { None } else { Some(client.stream().await.unwrap()) };
    let mut times = Vec::new();
    while running.has_changed().is_ok() {
        let began = Instant::now();
        let response = match &mut stream {
            None => client.solve(request.clone()).await,
            Some((requests, replies)) => {
                let sent =
                    v1::StreamRequest { request: Some(request.clone()), ..Default::default() };
                requests.send(sent).await.unwrap();
                into_result(replies.next().await.unwrap().unwrap())
            }
        };
        times.push(began.elapsed());
        verify(&request, &response.unwrap());
    }
    times
}
