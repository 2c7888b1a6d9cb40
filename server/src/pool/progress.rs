//! What a worker and the call that waits for it share. The worker never waits here for the call.

use crate::refusal::Failure;
use crate::sync::lock;
use slackline_proto::v1::SolveResponse;
use slackline_solver::Interrupt;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use tokio::sync::Notify;

/// How long an interrupted solver has to answer before its last report goes out instead.
const NOTICE: Duration = Duration::from_millis(50);

pub(super) struct Progress {
    pub interrupt: Interrupt,
    pub state: Mutex<State>,
    pub changed: Notify,
}

pub(super) struct State {
    /// The newest report that the call has not taken.
    pub report: Option<SolveResponse>,
    pub result: Option<Result<SolveResponse, Failure>>,
    /// When the call stops waiting for a solver that has reported.
    pub cutoff: Instant,
    /// Whether the server gave it less time than its budget, for the sake of other requests.
    pub shortened: bool,
}

impl Progress {
    pub fn new(cutoff: Instant) -> Self {
        let state = State { report: None, result: None, cutoff, shortened: false };
        Self { interrupt: Interrupt::default(), state: Mutex::new(state), changed: Notify::new() }
    }

    pub fn report(&self, response: SolveResponse) {
        let _stale = lock(&self.state).report.replace(response);
        self.changed.notify_one();
    }

    pub fn finish(&self, result: Result<SolveResponse, Failure>) {
        lock(&self.state).result = Some(result);
        self.changed.notify_one();
    }

    /// Notes that the solve must end at `end`, before its budget does.
    pub fn shorten(&self, end: Instant) {
        let mut state = lock(&self.state);
        state.shortened = true;
        state.cutoff = state.cutoff.min(end + NOTICE);
        drop(state);
        self.changed.notify_one();
    }

    /// Asks for the best plan now.
    pub fn hurry(&self) {
        self.shorten(Instant::now());
        self.interrupt.raise();
    }
}
