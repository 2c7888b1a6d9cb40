//! Counts and logs each request exactly once, however it ends.

use super::call::Call;
use crate::metrics::{Metrics, code_name};
use crate::refusal::Failure;
use crate::summary::Summary;
use crate::survey::Method;
use slackline_proto::v1::Objective;
use slackline_solver::Algorithm;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tonic::{Code, Status};

/// An answer is late if it is over its budget by this and by a tenth.
const LATE: Duration = Duration::from_millis(2);

/// A record that is dropped unfinished belongs to a request whose caller gave up.
pub(super) struct Record {
    metrics: Arc<Metrics>,
    method: Method,
    arrived: Instant,
    deadline: Option<Instant>,
    traced: bool,
    span: tracing::Span,
    /// The caller's tag for a request on a stream.
    pub id: Option<String>,
    algorithm: Option<Algorithm>,
    tasks: Option<usize>,
    budget: Duration,
    finished: bool,
}

impl Record {
    pub fn new(call: &Call, arrived: Instant) -> Self {
        Self {
            metrics: call.shared.metrics.clone(),
            method: call.method,
            arrived,
            deadline: call.deadline,
            traced: call.traced,
            span: call.span.clone(),
            id: None,
            algorithm: None,
            tasks: None,
            budget: Duration::ZERO,
            finished: false,
        }
    }

    pub fn describe(&mut self, algorithm: Algorithm, tasks: usize, budget: Duration) {
        (self.algorithm, self.tasks, self.budget) = (Some(algorithm), Some(tasks), budget);
    }

    pub fn succeed(mut self, answer: &Summary) {
        self.metrics.answer(answer);
        if self.arrived.elapsed() > self.budget + LATE.max(self.budget / 10) {
            self.metrics.late.increment(1);
        }
        self.close(Code::Ok, None, Some(answer));
    }

    pub fn fail(mut self, failure: Failure) -> Status {
        if let Failure::Refused(refusal) = &failure {
            self.metrics.refusal(refusal.reason());
        }
        let status = failure.status();
        self.close(status.code(), Some(status.message()), None);
        status
    }

    fn close(&mut self, code: Code, error: Option<&str>, answer: Option<&Summary>) {
        self.finished = true;
        // A caller's own timer cancels its call just before the server's would end it.
        let expired = || self.deadline.is_some_and(|deadline| deadline <= Instant::now() + LATE);
        let code = if code == Code::Cancelled && expired() { Code::DeadlineExceeded } else { code };
        let took = self.arrived.elapsed();
        self.metrics.request(self.method, code, took);
        let plan = answer.and_then(|answer| answer.plan);
        let is_makespan = answer.is_some_and(|answer| answer.objective == Objective::Makespan);
        let _span = self.span.enter();
        macro_rules! log {
            ($level:ident) => {
                tracing::$level!(
                    id = self.id.as_deref(),
                    code = code_name(code),
                    algorithm = self.algorithm.map(Algorithm::name),
                    tasks = self.tasks,
                    outcome = answer.map(|answer| answer.outcome.as_str_name()),
                    energy = plan.map(|plan| plan.energy),
                    makespan = plan.filter(|_| is_makespan).map(|plan| plan.makespan),
                    gap = plan.map(|plan| plan.gap),
                    seconds = took.as_secs_f64(),
                    error,
                    "request",
                )
            };
        }
        // Answers and refusals come by the thousand each second, and the metrics count them.
        match code {
            Code::Internal => log!(error),
            Code::Ok | Code::ResourceExhausted if !self.traced => log!(debug),
            _ => log!(info),
        }
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        if !self.finished {
            self.close(Code::Cancelled, None, None);
        }
    }
}
