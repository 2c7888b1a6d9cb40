//! One admitted request, and what a worker does with it.

use super::progress::Progress;
use crate::lane::Lane;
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

/// How long a tiny job may hold up a network thread: no longer than reading a large message does.
const TRIAL: Duration = Duration::from_micros(250);

pub(crate) struct Job {
    pub method: Method,
    pub message: Bytes,
    /// Held until the solver returns, which may be after the answer has gone out.
    pub _memory: Reservation,
    pub lane: Lane,
    /// Whether solving it is likely to take less time than waking a worker and being woken by it.
    pub is_tiny: bool,
    pub algorithm: Algorithm,
    pub objective: v1::Objective,
    pub improvements: bool,
    /// When its first byte came. The budget counts from here.
    pub arrived: Instant,
    pub budget: Duration,
    pub span: tracing::Span,
}

impl Job {
    /// Whether it has a plan early on, and so can be cut short without losing its answer.
    pub(super) fn is_search(&self) -> bool {
        self.algorithm == Algorithm::Auto || self.lane == Lane::Ilp
    }

    /// Whether its plans are wanted as they appear: by the caller, or in case HiGHS overruns.
    pub(super) fn reports(&self) -> bool {
        self.improvements || matches!(self.lane, Lane::Long | Lane::Ilp)
    }

    /// Tries it on this thread. A search that ends by itself gives what a worker would have.
    pub(super) fn try_here(
        &self,
        solver: Solver,
        metrics: &Metrics,
    ) -> Option<Result<v1::SolveResponse, Failure>> {
        let end = Instant::now() + TRIAL.min(self.budget);
        let result = self.run(solver, end, Duration::ZERO, &Progress::new(end), metrics);
        let is_cut =
            result.as_ref().is_ok_and(|answer| answer.stop_reason() == v1::StopReason::Budget);
        (!is_cut).then_some(result)
    }

    /// Decodes and answers the request by `end`. A panic costs this request alone.
    pub(super) fn run(
        &self,
        solver: Solver,
        end: Instant,
        waited: Duration,
        progress: &Progress,
        metrics: &Metrics,
    ) -> Result<v1::SolveResponse, Failure> {
        let _span = self.span.enter();
        let queue_time = Some(convert::duration(waited));
        let answer = AssertUnwindSafe(|| {
            let request = self.method.decode(&self.message)?;
            let mut report =
                |response| progress.report(v1::SolveResponse { queue_time, ..response });
            let mut control = Control::default();
            control.max_budget = Some(end.saturating_duration_since(Instant::now()));
            control.interrupt = progress.interrupt.clone();
            if self.reports() {
                control.on_improvement = Some(&mut report);
            }
            let answer = solver(request, control)?;
            metrics.fallbacks.increment(answer.fallbacks.into());
            if answer.false_bounds > 0 {
                metrics.false_bounds.increment(answer.false_bounds.into());
                tracing::error!(
                    algorithm = self.algorithm.name(),
                    count = answer.false_bounds,
                    "the solver dropped a lower bound that a valid plan beat: please report this",
                );
            }
            Ok(v1::SolveResponse { queue_time, ..answer.response })
        });
        catch_unwind(answer).unwrap_or_else(|_| {
            metrics.panics.increment(1);
            Err(Status::internal("the solver panicked on this request: see the server's log")
                .into())
        })
    }
}
