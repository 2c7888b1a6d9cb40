//! The client, and its unary call.

use crate::replicas::Replicas;
use crate::retry::Attempts;
use crate::{Builder, ConfigError, Replies, Requests, stream, v1};
use slackline_proto::convert;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tonic::metadata::AsciiMetadataValue;
use tonic::{Request, Status};

/// A client of one or more replicas, for use on a tokio runtime. Clones share its connections.
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) replicas: Arc<Replicas>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) retries: u32,
    pub(crate) traceparent: Option<AsciiMetadataValue>,
}

impl Client {
    /// Starts a client of these endpoints: `HOST:PORT`, `http://HOST:PORT` or `https://HOST:PORT`.
    /// Every address of a host counts as a replica, and names are looked up again every 10 s.
    pub fn builder(endpoints: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        Builder::new(endpoints.into_iter().map(Into::into).collect())
    }

    /// A clone whose calls carry this W3C `traceparent`, which the server puts in its log.
    ///
    /// # Errors
    ///
    /// If it is not fit for a header.
    pub fn with_traceparent(&self, traceparent: &str) -> Result<Self, ConfigError> {
        let malformed = |_| ConfigError(format!("{traceparent:?} is not a traceparent"));
        Ok(Self { traceparent: Some(traceparent.parse().map_err(malformed)?), ..self.clone() })
    }

    /// Plans one problem. Dropping the future stops the solve.
    ///
    /// If a replica is down or busy, another is tried at once. When all have been, the client waits
    /// as long as they hinted. A budget that the request sets counts from this call, through every try.
    ///
    /// # Errors
    ///
    /// The server's status, UNAVAILABLE if no replica can be reached, or DEADLINE_EXCEEDED.
    pub async fn solve(&self, request: v1::SolveRequest) -> Result<v1::SolveResponse, Status> {
        let tries = self.try_replicas(request);
        let Some(timeout) = self.timeout else { return tries.await };
        tokio::time::timeout(timeout, tries).await.unwrap_or_else(|_| Err(expired(timeout)))
    }

    async fn try_replicas(&self, request: v1::SolveRequest) -> Result<v1::SolveResponse, Status> {
        let began = Instant::now();
        let left = || self.timeout.map(|timeout| timeout.saturating_sub(began.elapsed()));
        let mut attempts = Attempts::default();
        loop {
            let lease = self.replicas.choose(&attempts.tried).await?;
            let mut call = self.call(request.clone());
            if !attempts.tried.is_empty() {
                spend(call.get_mut(), began.elapsed());
            }
            if let Some(left) = left() {
                call.set_timeout(left.min(LONGEST_TIMEOUT));
            }
            let status = match lease.stub().solve(call).await {
                Ok(response) => return Ok(response.into_inner()),
                Err(_) if left() == Some(Duration::ZERO) => return Err(expired(began.elapsed())),
                Err(status) => status,
            };
            let pause = attempts.failed(&lease, status.clone(), self.retries)?;
            drop(lease);
            if left().is_some_and(|left| left <= pause) {
                return Err(status);
            }
            pause_for(pause).await;
        }
    }

    /// Opens a stream: send requests on the first half, and read their replies from the second.
    ///
    /// It outlives its replica. When that one shuts down or is lost, the requests that have no last
    /// reply yet are sent to another.
    ///
    /// # Errors
    ///
    /// If no replica takes the stream.
    pub async fn stream(&self) -> Result<(Requests, Replies), Status> {
        stream::open(self.clone()).await
    }

    pub(crate) fn call<T>(&self, message: T) -> Request<T> {
        let mut call = Request::new(message);
        if let Some(traceparent) = &self.traceparent {
            call.metadata_mut().insert("traceparent", traceparent.clone());
        }
        call
    }
}

/// A year. tonic panics on a timeout that its header cannot hold.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 3600);

fn expired(after: Duration) -> Status {
    Status::deadline_exceeded(format!("no answer came within {after:?}"))
}

/// Takes the time that earlier tries used out of a request's budget, if it sets one.
pub(crate) fn spend(request: &mut v1::SolveRequest, used: Duration) {
    if let Some(budget) = request.options.as_mut().and_then(|options| options.budget.as_mut())
        && let Some(whole) = convert::std_duration(*budget)
    {
        *budget = convert::duration(whole.saturating_sub(used));
    }
}

/// tokio rounds even a sleep of no time up to a millisecond.
pub(crate) async fn pause_for(pause: Duration) {
    if !pause.is_zero() {
        tokio::time::sleep(pause).await;
    }
}
