//! One admitted request, and what a worker does with it.

use super::Class;
use super::progress::Progress;
use crate::memory::Reservation;
use crate::metrics::Metrics;
use crate::refusal::Failure;
use crate::survey::Method;
use bytes::Bytes;
use slackline_proto::{Answer, Control, convert, v1};
use slackline_solver::Algorithm;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};
use tonic::Status;

/// [`slackline_proto::answer`], or in tests one that misbehaves.
pub(crate) type Solver = fn(v1::SolveRequest, Control<'_>) -> Result<Answer, Status>;

pub(crate) struct Job {
    pub method: Method,
    pub message: Bytes,
    /// Held until the solver returns, which may be after the answer has gone out.
    pub memory: Reservation,
    pub class: Class,
    pub algorithm: Algorithm,
    pub improvements: bool,
    /// When its first byte came. The budget counts from here.
    pub arrived: Instant,
    pub budget: Duration,
    pub span: tracing::Span,
}

impl Job {
    /// Whether it has a plan early on, and so can be cut short without losing its answer.
    pub(super) fn is_search(&self) -> bool {
        self.algorithm == Algorithm::Auto || self.class == Class::Ilp
    }

    /// Whether its plans are wanted as they appear: by the caller, or in case HiGHS overruns.
    pub(super) fn reports(&self) -> bool {
        self.improvements || matches!(self.class, Class::Long | Class::Ilp)
    }

    /// Decodes and answers the request by `end`. A panic costs this request alone.
    pub(super) fn run(
        self,
        solver: Solver,
        end: Instant,
        waited: Duration,
        progress: &Progress,
        metrics: &Metrics,
    ) -> Result<v1::SolveResponse, Failure> {
        let reports = self.reports();
        let Self { method, message, memory: _memory, span, .. } = self;
        let _span = span.enter();
        let queue_time = Some(convert::duration(waited));
        let answer = AssertUnwindSafe(|| {
            let request = method.decode(&message)?;
            drop(message);
            let mut report =
                |response| progress.report(v1::SolveResponse { queue_time, ..response });
            let mut control = Control::default();
            control.max_budget = Some(end.saturating_duration_since(Instant::now()));
            control.interrupt = progress.interrupt.clone();
            if reports {
                control.on_improvement = Some(&mut report);
            }
            let answer = solver(request, control)?;
            metrics.fallbacks.increment(answer.fallbacks.into());
            Ok(v1::SolveResponse { queue_time, ..answer.response })
        });
        catch_unwind(answer).unwrap_or_else(|_| {
            metrics.panics.increment(1);
            Err(Status::internal("the solver panicked on this request: see the server's log")
                .into())
        })
    }
}
