//! What a call's headers say, and the admission of its requests.

use super::frames::Message;
use super::record::Record;
use super::{INLINE_BYTES, offload};
use crate::pool::{Class, Job, Ticket};
use crate::refusal::{Failure, Refusal};
use crate::server::{Phase, Shared};
use crate::survey::{Method, Survey};
use http::HeaderMap;
use slackline_proto::convert;
use slackline_solver::Algorithm;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tonic::Status;

/// A solve ends this share of the way to the call's deadline, less [`REPLY_TIME`]. The rest is for
/// a solver that is slow to stop, and for the reply to arrive while it is still wanted.
const DEADLINE_SHARE: f64 = 0.85;
const REPLY_TIME: Duration = Duration::from_millis(2);

pub(super) struct Call {
    pub shared: Arc<Shared>,
    pub method: Method,
    pub began: Instant,
    pub deadline: Option<Instant>,
    pub traced: bool,
    pub span: tracing::Span,
}

impl Call {
    pub fn new(shared: Arc<Shared>, method: Method, headers: &HeaderMap) -> Self {
        let began = Instant::now();
        let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
        let deadline = header("grpc-timeout").and_then(timeout).and_then(|t| began.checked_add(t));
        let traceparent = header("traceparent").filter(|text| is_traceparent(text));
        // At the highest level, so that every line that is logged carries it.
        let span = tracing::error_span!("call", method = method.name(), traceparent);
        Self { shared, method, began, deadline, traced: traceparent.is_some(), span }
    }

    /// Ends when the caller's deadline passes, if it has one.
    pub async fn expired(&self) -> Status {
        match self.deadline {
            Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
            None => std::future::pending().await,
        }
        deadline_passed()
    }

    /// Checks a request against the limits, reserves its memory, and queues it.
    pub async fn admit(&self, message: Message, record: &mut Record) -> Result<Ticket, Failure> {
        let Message { bytes, memory, arrived } = message;
        let mut memory = memory?;
        if self.shared.phase() == Phase::Draining {
            return Err(Refusal::ShuttingDown.into());
        }
        // Under overload most requests are refused, which must not take the CPU from the others.
        if bytes.len() <= INLINE_BYTES
            && let Some(refusal) = self.shared.pool.refusal(Class::Quick)
        {
            let glance = Survey::glance(self.method, &bytes)?;
            let (algorithm, budget) = self.terms(&glance, arrived)?;
            if Class::of(algorithm, glance.size(), budget) == Class::Quick {
                return Err(refusal.into());
            }
        }
        let (method, surveyed) = (self.method, bytes.clone());
        let survey = offload(bytes.len(), move || Survey::of(method, &surveyed)).await??;
        let (algorithm, budget) = self.terms(&survey, arrived)?;
        record.describe(algorithm, survey.tasks, budget);

        let class = Class::of(algorithm, survey.size(), budget);
        let (needed, most) = (survey.memory(), self.shared.memory.ceiling(class.claim()));
        if needed > most {
            return Err(Refusal::over_size("solving it takes", needed, most, "--max-memory").into());
        }
        if !memory.grow_to(needed, class.claim()) {
            return Err(Refusal::MemoryFull.into());
        }
        Ok(self.shared.pool.submit(Job {
            method,
            message: bytes,
            _memory: memory,
            class,
            is_tiny: class == Class::Quick && algorithm == Algorithm::Auto && survey.is_tiny(),
            algorithm,
            improvements: survey.improvements,
            arrived,
            budget,
            span: self.span.clone(),
        })?)
    }

    /// A request's algorithm, and the time that it may take.
    fn terms(&self, survey: &Survey, arrived: Instant) -> Result<(Algorithm, Duration), Failure> {
        let options = convert::options(&survey.options).map_err(convert::status)?;
        let algorithm = options.algorithm;

        let mut budget = options.budget.unwrap_or(algorithm.default_budget());
        budget = budget.min(self.shared.config.max_budget);
        if let Some(deadline) = self.deadline {
            if deadline <= Instant::now() {
                return Err(deadline_passed().into());
            }
            let left = deadline.saturating_duration_since(arrived).mul_f64(DEADLINE_SHARE);
            budget = budget.min(left.saturating_sub(REPLY_TIME));
        }
        Ok((algorithm, budget))
    }
}

fn deadline_passed() -> Status {
    Status::deadline_exceeded("the call's deadline passed")
}

/// Reads `grpc-timeout`: up to eight digits and a unit.
fn timeout(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}

/// Whether a header has the shape that W3C Trace Context gives it, and so is safe to log.
fn is_traceparent(text: &str) -> bool {
    text.split('-').map(str::len).eq([2, 32, 16, 2])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}
