//! A server in this process, on loopback, whose solver does what a request's first task is named.

use crate::lane::Lane;
use crate::pool::Load;
use crate::shared::Shared;
use crate::sync::lock;
use crate::{Config, server};
use clap::Parser;
use slackline_proto::v1::scheduler_service_client::SchedulerServiceClient;
use slackline_proto::{Answer, Control, convert, v1};
use std::net::SocketAddr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Status, Streaming};

/// A budget that no test waits out.
pub const LONG: Duration = Duration::from_secs(50);
/// How many plans the "improve" solver reports.
pub const REPORTS: u32 = 2000;
const TICK: Duration = Duration::from_millis(1);

static CLOSED_GATES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Solves of a task with this gate's name ignore their budget and interrupt until it is dropped.
pub struct Gate(String);

impl Gate {
    pub fn new() -> Self {
        static GATES: AtomicUsize = AtomicUsize::new(0);
        let name = format!("gate {}", GATES.fetch_add(1, Ordering::Relaxed));
        lock(&CLOSED_GATES).push(name.clone());
        Self(name)
    }

    pub fn name(&self) -> &str {
        &self.0
    }
}

impl Drop for Gate {
    fn drop(&mut self) {
        lock(&CLOSED_GATES).retain(|name| *name != self.0);
    }
}

/// Finds a real plan and reports it. Then "panic" panics, "search" uses all the time that it is
/// given, "improve" reports many plans, "false bound" owns up to two, and a gate's name waits for that gate.
fn scripted(request: v1::SolveRequest, mut control: Control<'_>) -> Result<Answer, Status> {
    let end = Instant::now() + control.max_budget.unwrap();
    let first = request.problem.as_ref().and_then(|problem| problem.tasks.first());
    let script = first.map(|task| task.name.clone()).unwrap_or_default();
    let request = v1::SolveRequest { options: None, ..request };
    let mut answer = slackline_proto::answer(request, Control::default())?;
    let mut report = |response: &v1::SolveResponse| {
        if let Some(report) = &mut control.on_improvement {
            report(v1::SolveResponse { stop_reason: 0, ..response.clone() });
        }
    };
    if script == "improve" {
        for left in (1..=REPORTS).rev() {
            let mut worse = answer.response.clone();
            worse.plan.as_mut().unwrap().energy += f64::from(left);
            report(&worse);
            std::thread::sleep(TICK / 10);
        }
    }
    report(&answer.response);
    assert_ne!(script, "panic");
    if script == "false bound" {
        answer.false_bounds = 2;
    }
    if script == "search" {
        while Instant::now() < end && !control.interrupt.is_raised() {
            std::thread::sleep(TICK);
        }
        answer.response.set_stop_reason(v1::StopReason::Budget);
    }
    while lock(&CLOSED_GATES).contains(&script) {
        std::thread::sleep(TICK);
    }
    Ok(answer)
}

/// A chain of `tasks` tasks, the first named `script`.
pub fn chain(script: &str, tasks: u32) -> v1::Problem {
    let task = |j: u32| v1::Task {
        name: if j == 0 { script.into() } else { String::new() },
        work: 1.0,
        predecessors: j.checked_sub(1).into_iter().collect(),
        ..Default::default()
    };
    let range = Some(v1::SpeedRange { min: 0.1, max: 1.0 });
    v1::Problem {
        tasks: (0..tasks).map(task).collect(),
        platform: Some(v1::Platform {
            clusters: vec![v1::Cluster { range, ..Default::default() }],
            ..Default::default()
        }),
        deadline: 2.0 * f64::from(tasks),
        ..Default::default()
    }
}

pub fn request(
    problem: v1::Problem,
    algorithm: v1::Algorithm,
    budget: Duration,
) -> v1::SolveRequest {
    let budget = Some(convert::duration(budget));
    let options = v1::Options { algorithm: algorithm.into(), budget, ..Default::default() };
    v1::SolveRequest { problem: Some(problem), options: Some(options) }
}

/// Too large to be tried on the network thread.
pub fn quick(script: &str) -> v1::SolveRequest {
    request(chain(script, 30), v1::Algorithm::Auto, Duration::from_millis(100))
}

pub fn ilp(script: &str, budget: Duration) -> v1::SolveRequest {
    request(chain(script, 3), v1::Algorithm::IlpDSpeed, budget)
}

pub fn tagged(id: &str, request: v1::SolveRequest) -> v1::StreamRequest {
    v1::StreamRequest { id: id.into(), request: Some(request), improvements: false }
}

pub struct Fixture {
    pub address: SocketAddr,
    pub shared: Arc<Shared>,
    pub client: SchedulerServiceClient<Channel>,
    stop: Option<oneshot::Sender<()>>,
    pub serving: JoinHandle<()>,
}

pub type Call = JoinHandle<Result<v1::SolveResponse, Status>>;

impl Fixture {
    pub async fn start(flags: &str) -> Self {
        #[derive(Parser)]
        struct Command {
            #[command(flatten)]
            config: Config,
        }
        let Command { config } = Command::parse_from(["serve"].into_iter().chain(flags.split(' ')));
        let shared = Shared::new(config, scripted).unwrap();
        let listener = crate::listen::bind("", "127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let (stop, stopped) = oneshot::channel();
        let serve = server::serve(listener, None, shared.clone(), async { drop(stopped.await) });
        let serving = tokio::spawn(async { serve.await.unwrap() });
        let client = SchedulerServiceClient::connect(format!("http://{address}")).await.unwrap();
        Self { address, shared, client, stop: Some(stop), serving }
    }

    pub fn call(
        &self,
        request: impl tonic::IntoRequest<v1::SolveRequest> + Send + 'static,
    ) -> Call {
        let mut client = self.client.clone();
        tokio::spawn(async move { client.solve(request).await.map(tonic::Response::into_inner) })
    }

    pub async fn solve(&self, request: v1::SolveRequest) -> Result<v1::SolveResponse, Status> {
        self.call(request).await.unwrap()
    }

    pub async fn stream(
        &self,
    ) -> Result<(mpsc::UnboundedSender<v1::StreamRequest>, Streaming<v1::StreamResponse>), Status>
    {
        let (requests, queued) = mpsc::unbounded_channel();
        let replies = self.client.clone().stream(UnboundedReceiverStream::new(queued)).await?;
        Ok((requests, replies.into_inner()))
    }

    pub fn shut_down(&mut self) {
        self.stop = None;
    }

    pub fn load(&self, lane: Lane) -> Load {
        self.shared.pool.loads().find(|(other, _)| *other == lane).unwrap().1
    }

    /// Waits until a lane has these numbers of waiting, busy and overrunning jobs.
    pub async fn reaches(&self, lane: Lane, [waiting, busy, overrunning]: [usize; 3]) {
        eventually(|| self.load(lane) == Load { waiting, busy, overrunning }).await;
    }

    pub fn metric(&self, series: &str) -> f64 {
        let text = self.shared.metrics.exporter().render();
        let value = text.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' '));
        value.unwrap().parse().unwrap()
    }
}

pub async fn eventually(holds: impl Fn() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < LONG / 2, "the condition never held");
        tokio::time::sleep(TICK).await;
    }
}
