//! Which failures are worth another try, and when. The server keeps no state, so all are safe.

use crate::error::root_cause;
use crate::replicas::{Lease, REST};
use slackline_proto::{duration, std_duration, v1};
use std::error::Error;
use std::net::SocketAddr;
use std::time::Duration;
use tonic::{Code, Status};
use tonic_types::StatusExt;

/// The first pause once every replica has failed without a hint. Each further one is twice as long.
const FIRST_PAUSE: Duration = Duration::from_millis(25);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

/// The failures of one request so far.
#[derive(Debug, Default)]
pub(crate) struct Attempts {
    pub tried: Vec<SocketAddr>,
    pauses: u32,
    /// A server's own refusal, which tells more than a later failure to reach another.
    refusal: Option<Status>,
}

impl Attempts {
    /// Whether another replica would be tried if this one failed.
    pub fn have_alternative(&self, lease: &Lease, retries: u32) -> bool {
        self.tried.len() < (retries as usize).min(lease.choices - 1)
    }

    /// Notes a failure. Gives the pause before the next try, or else the status to end with.
    pub fn failed(
        &mut self,
        lease: &Lease,
        status: Status,
        retries: u32,
    ) -> Result<Duration, Status> {
        // A connection that its server has retired fails one call, and a new one is made at once.
        let reconnect = self.tried.is_empty() && status.source().is_some();
        let status = explain(status, lease.address());
        match status.code() {
            Code::Unavailable => lease.rest(REST),
            Code::ResourceExhausted => self.refusal = Some(status.clone()),
            _ => return Err(status),
        }
        self.tried.push(lease.address());
        if self.tried.len() > retries as usize {
            return Err(self.refusal.take().unwrap_or(status));
        }
        if reconnect || !self.tried.len().is_multiple_of(lease.choices) {
            return Ok(Duration::ZERO);
        }
        let backoff = FIRST_PAUSE.saturating_mul(2u32.saturating_pow(self.pauses));
        self.pauses += 1;
        let hint = self.refusal.as_ref().and_then(|r| r.get_details_retry_info()?.retry_delay);
        Ok(hint.unwrap_or_default().max(backoff.min(LONGEST_PAUSE)))
    }
}

/// tonic gives a broken connection one of several codes, but only a status made on this side has a
/// source. Each of those becomes UNAVAILABLE, with the address and the cause.
fn explain(status: Status, address: SocketAddr) -> Status {
    match status.source() {
        Some(source) => {
            Status::unavailable(format!("cannot reach {address}: {}", root_cause(source)))
        }
        None => status,
    }
}

/// Takes the time that earlier tries used out of a request's budget, if it sets one.
pub(crate) fn spend(request: &mut v1::SolveRequest, used: Duration) {
    if let Some(budget) = request.options.as_mut().and_then(|options| options.budget.as_mut())
        && let Some(whole) = std_duration(*budget)
    {
        *budget = duration(whole.saturating_sub(used));
    }
}

/// tokio rounds even a sleep of no time up to a millisecond.
pub(crate) async fn pause_for(pause: Duration) {
    if !pause.is_zero() {
        tokio::time::sleep(pause).await;
    }
}
