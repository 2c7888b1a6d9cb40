//! `Solve`, tried on one replica after another.

use crate::caller::Caller;
use crate::replicas::REST;
use crate::retry::{Attempts, pause_for, spend};
use slackline_proto::v1;
use std::time::{Duration, Instant};
use tokio::time::timeout;
use tonic::Status;

/// As good as none: a year. tonic panics on a timeout that its header cannot hold.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 3600);

pub(crate) async fn solve(
    caller: &Caller,
    request: v1::SolveRequest,
) -> Result<v1::SolveResponse, Status> {
    let (began, whole) = (Instant::now(), caller.timeout.unwrap_or(Duration::MAX));
    let left = || whole.saturating_sub(began.elapsed()).min(LONGEST_TIMEOUT);
    let expired = || Status::deadline_exceeded(format!("no answer came within {whole:?}"));
    let mut attempts = Attempts::default();
    loop {
        let lease = timeout(left(), caller.replicas.choose(&attempts.tried)).await;
        let lease = lease.map_err(|_| expired())??;
        let mut call = caller.request(request.clone());
        if !attempts.tried.is_empty() {
            spend(call.get_mut(), began.elapsed());
        }
        if caller.timeout.is_some() {
            call.set_timeout(left());
        }
        let (mut stub, patience) = (lease.stub(), caller.connect_timeout.min(left() / 2));
        let call = caller.unless_silent(stub.solve(call), &lease, &attempts, patience);
        let status = match timeout(left(), call).await {
            Ok(Ok(response)) => return Ok(response.into_inner()),
            Ok(Err(status)) if !left().is_zero() => status,
            // A sound replica answers before the deadline, however short that is.
            _ => {
                lease.rest(REST);
                return Err(expired());
            }
        };
        let pause = attempts.failed(&lease, status.clone(), caller.retries)?;
        drop(lease);
        if left() <= pause {
            return Err(status);
        }
        pause_for(pause).await;
    }
}
