//! The caller's side of a job: it waits for the answer, and sees that one comes on time.

use super::job::Job;
use super::progress::Progress;
use super::queue::{Key, Place, Queue};
use crate::lane::Lane;
use crate::refusal::{Failure, Refusal};
use crate::sync::lock;
use slackline_proto::convert;
use slackline_proto::v1::{Objective, Outcome, SolveResponse, StopReason};
use slackline_solver::Algorithm;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A solver may end this much, or a twentieth of its budget, late before it counts as overrunning.
const LEEWAY: Duration = Duration::from_millis(1);
/// However small its budget, one of the paper's algorithms has this long to come up with something.
const LEAST_WAIT: Duration = Duration::from_secs(1);

pub(crate) enum Update {
    Improvement(SolveResponse),
    Last(Result<SolveResponse, Failure>),
}

/// Dropping a ticket before its last update cancels the job.
pub(crate) struct Ticket {
    queue: Arc<Queue>,
    key: Key,
    progress: Arc<Progress>,
    arrived: Instant,
    budget: Duration,
    improvements: bool,
    reports: bool,
    /// Whether no worker was free when it came.
    had_to_wait: bool,
    /// When to make room for it, if it is still waiting.
    patience: Option<Instant>,
    /// When to give up on it, if it is still waiting. AUTO always gets to make its first plan.
    expiry: Option<Instant>,
    /// From when a solver that has reported nothing is waited for no longer than its cutoff.
    silence: Option<Instant>,
    algorithm: Algorithm,
    objective: Objective,
    /// The newest report, and when it was taken.
    best: Option<(SolveResponse, Instant)>,
    finished: bool,
}

impl Ticket {
    pub(super) fn submit(queue: Arc<Queue>, job: Job) -> Result<Self, Refusal> {
        let Job { lane, algorithm, objective, improvements, arrived, budget, .. } = job;
        let (due, reports) = (arrived + budget, job.reports());
        let progress = Arc::new(Progress::new(due + LEEWAY.max(budget / 20)));
        let Place { key, had_to_wait } = queue.submit(job, progress.clone())?;
        let is_auto = algorithm == Algorithm::Auto;
        Ok(Self {
            queue,
            key,
            progress,
            arrived,
            budget,
            improvements,
            reports,
            had_to_wait,
            patience: had_to_wait.then(|| arrived + budget / 4),
            expiry: (had_to_wait && !is_auto).then_some(due),
            silence: (lane != Lane::Quick && !is_auto).then(|| arrived + LEAST_WAIT),
            algorithm,
            objective,
            best: None,
            finished: false,
        })
    }

    /// Waits for the last update.
    pub async fn answer(mut self) -> Result<SolveResponse, Failure> {
        loop {
            if let Update::Last(result) = self.next().await {
                return result;
            }
        }
    }

    /// Waits for the next update. Improvements that were overtaken meanwhile are skipped.
    pub async fn next(&mut self) -> Update {
        loop {
            let (result, report, cutoff, shortened) = {
                let mut state = lock(&self.progress.state);
                (state.result.take(), state.report.take(), state.cutoff, state.shortened)
            };
            if let Some(result) = result {
                self.finished = true;
                return Update::Last(
                    result.and_then(|response| self.conclude(response, shortened)),
                );
            }
            let now = Instant::now();
            if let Some(report) = report {
                let wanted = self.improvements && report.plan.is_some() && now < cutoff;
                let improvement = wanted.then(|| report.clone());
                self.best = Some((report, now));
                if let Some(improvement) = improvement {
                    return Update::Improvement(improvement);
                }
            }
            if self.patience.take_if(|time| now >= *time).is_some() {
                self.queue.make_room(self.key, self.arrived + self.budget / 2);
            }
            if self.expiry.take_if(|time| now >= *time).is_some() && self.queue.unqueue(self.key) {
                return Update::Last(Err(Refusal::NoTime.into()));
            }
            let silence = self.silence.map(|time| time.max(cutoff));
            if self.best.is_none() && silence.is_some_and(|time| now >= time) {
                self.best = Some((self.no_plan(), self.arrived));
            }
            if let Some((best, since)) = self.best.take_if(|_| now >= cutoff) {
                let response = self.overrun(best, now - since);
                return Update::Last(self.conclude(response, shortened));
            }

            // The common request needs no timer at all.
            let cutoff = (self.reports && now < cutoff).then_some(cutoff);
            let changed = self.progress.changed.notified();
            match [cutoff, silence, self.patience, self.expiry].into_iter().flatten().min() {
                Some(time) => drop(tokio::time::timeout_at(time.into(), changed).await),
                None => changed.await,
            }
        }
    }

    fn no_plan(&self) -> SolveResponse {
        SolveResponse {
            outcome: Outcome::NoPlanFound.into(),
            algorithm: convert::algorithm_message(self.algorithm).into(),
            objective: self.objective.max(Objective::Energy).into(),
            ..SolveResponse::default()
        }
    }

    /// Makes the answer out of the last report of a solver that is still running.
    fn overrun(&self, mut best: SolveResponse, since_report: Duration) -> SolveResponse {
        self.queue.metrics.overruns.increment(1);
        let until_report = best.solve_time.and_then(convert::std_duration).unwrap_or_default();
        best.solve_time = Some(convert::duration(until_report + since_report));
        best.set_stop_reason(StopReason::Budget);
        best.detail = match best.plan {
            Some(_) => "the budget ended: this is the best plan found by then".into(),
            None => "the budget ended before a plan was found".into(),
        };
        best
    }

    /// Owns up where the server, and not the problem, is why a search ended early.
    fn conclude(
        &self,
        mut response: SolveResponse,
        shortened: bool,
    ) -> Result<SolveResponse, Failure> {
        if !matches!(response.stop_reason(), StopReason::Budget | StopReason::Interrupted) {
            return Ok(response);
        }
        let closing = self.queue.is_closing();
        if response.outcome() == Outcome::NoPlanFound {
            let waited = response.queue_time.and_then(convert::std_duration).unwrap_or_default();
            if shortened || (self.had_to_wait && waited > self.budget / 2) {
                return Err(if closing { Refusal::ShuttingDown } else { Refusal::NoTime }.into());
            }
        } else if shortened && response.plan.is_some() {
            self.queue.metrics.shortened.increment(1);
            response.set_stop_reason(StopReason::Interrupted);
            let why = if closing { "shutting down" } else { "busy" };
            response.detail =
                format!("the server is {why}, and ended the search before its budget");
        }
        Ok(response)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        if !self.finished {
            self.queue.write_off(self.key);
        }
    }
}
