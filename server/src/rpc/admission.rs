//! Decides whether a request is taken, in which lane, and with how much time.

use super::call::Call;
use super::offload::{INLINE_BYTES, offload};
use super::reader::Message;
use super::record::Record;
use crate::lane::Lane;
use crate::pool::{Job, Ticket};
use crate::refusal::{Failure, Refusal};
use crate::shared::Phase;
use crate::survey::Survey;
use slackline_proto::convert;
use slackline_solver::Algorithm;
use std::time::{Duration, Instant};

/// A solve ends this share of the way to the call's deadline, less [`REPLY_TIME`]. The rest is for
/// a solver that is slow to stop, and for the reply to arrive while it is still wanted.
const DEADLINE_SHARE: f64 = 0.85;
const REPLY_TIME: Duration = Duration::from_millis(2);

/// Checks a request against the limits, reserves its memory, and queues it.
pub(super) async fn admit(
    call: &Call,
    message: Message,
    record: &mut Record,
) -> Result<Ticket, Failure> {
    let Message { bytes, memory, arrived } = message;
    let mut memory = memory?;
    if call.shared.phase() == Phase::Draining {
        return Err(Refusal::ShuttingDown.into());
    }
    // Under overload most requests are refused, which must not take the CPU from the others.
    if bytes.len() <= INLINE_BYTES
        && let Some(refusal) = call.shared.pool.refusal(Lane::Quick)
    {
        let glance = Survey::glance(call.method, &bytes)?;
        let (algorithm, budget) = terms(call, &glance, arrived)?;
        if Lane::of(algorithm, glance.size(), budget) == Lane::Quick {
            return Err(refusal.into());
        }
    }
    let (method, surveyed) = (call.method, bytes.clone());
    let survey = offload(bytes.len(), move || Survey::of(method, &surveyed)).await??;
    let (algorithm, budget) = terms(call, &survey, arrived)?;
    record.describe(algorithm, survey.tasks, budget);

    let lane = Lane::of(algorithm, survey.size(), budget);
    let (needed, most) = (survey.memory(), call.shared.memory.ceiling(lane.claim()));
    if needed > most {
        return Err(Refusal::over_size("solving it takes", needed, most, "--max-memory").into());
    }
    if !memory.grow_to(needed, lane.claim()) {
        return Err(Refusal::MemoryFull.into());
    }
    Ok(call.shared.pool.submit(Job {
        method,
        message: bytes,
        _memory: memory,
        lane,
        is_tiny: lane == Lane::Quick && algorithm == Algorithm::Auto && survey.is_tiny(),
        algorithm,
        objective: survey.objective,
        improvements: survey.improvements,
        arrived,
        budget,
        span: call.span.clone(),
    })?)
}

/// A request's algorithm, and the time that it may take.
fn terms(call: &Call, survey: &Survey, arrived: Instant) -> Result<(Algorithm, Duration), Failure> {
    let options = convert::options(&survey.options).map_err(convert::status)?;
    let algorithm = options.algorithm;

    let mut budget = options.budget.unwrap_or(algorithm.default_budget());
    budget = budget.min(call.shared.config.max_budget);
    call.check_deadline()?;
    if let Some(deadline) = call.deadline {
        let left = deadline.saturating_duration_since(arrived).mul_f64(DEADLINE_SHARE);
        budget = budget.min(left.saturating_sub(REPLY_TIME));
    }
    Ok((algorithm, budget))
}
