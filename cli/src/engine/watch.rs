//! Follows a running solve: keeps its best answer so far, and tells the host.

use crate::host::{Host, Progress};
use crate::units::Units;
use slackline_client::Status;
use slackline_proto::convert;
use slackline_proto::v1::{Options, Outcome, SolveResponse, StopReason};
use slackline_solver::Algorithm;
use std::time::{Duration, Instant};

/// How often a solve is looked in on.
pub const TICK: Duration = Duration::from_millis(25);

pub struct Watch<'a> {
    pub algorithm: Algorithm,
    pub budget: Duration,
    pub host: &'a dyn Host,
    label: &'a str,
    units: Units,
    started: Instant,
    latest: Option<SolveResponse>,
}

impl<'a> Watch<'a> {
    pub fn new(options: &Options, label: &'a str, units: Units, host: &'a dyn Host) -> Self {
        let algorithm = convert::algorithm(options.algorithm());
        let budget = options.budget.and_then(convert::std_duration);
        let budget = budget.unwrap_or(algorithm.default_budget());
        Self { algorithm, budget, host, label, units, started: Instant::now(), latest: None }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn report(&mut self, response: SolveResponse) {
        self.latest = Some(response);
    }

    pub fn tick(&self) {
        let Self { label, budget, units, .. } = *self;
        let (elapsed, latest) = (self.elapsed(), self.latest.as_ref());
        self.host.progress(Some(&Progress { label, elapsed, budget, latest, units }));
    }

    /// Stops waiting, and answers with the best so far.
    pub fn settle(mut self, reason: StopReason) -> Result<SolveResponse, Status> {
        let mut response = match self.latest.take() {
            Some(latest) => latest,
            None if reason == StopReason::Budget => SolveResponse {
                outcome: Outcome::NoPlanFound.into(),
                algorithm: convert::algorithm_message(self.algorithm).into(),
                ..SolveResponse::default()
            },
            None => return Err(Status::aborted("interrupted before the first")),
        };
        response.set_stop_reason(reason);
        response.solve_time = Some(convert::duration(self.elapsed()));
        let cause = if reason == StopReason::Budget { "the budget ran out" } else { "interrupted" };
        response.detail = cause.to_owned();
        Ok(response)
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        self.host.progress(None);
    }
}
