//! The client, as its user holds it.

use crate::caller::Caller;
use crate::error::ConfigError;
use crate::stream::{self, Replies, Requests};
use crate::unary;
use slackline_proto::v1;
use tonic::Status;

/// A client of one or more replicas, for use on a tokio runtime. Clones share its connections.
#[derive(Clone, Debug)]
pub struct Client(pub(crate) Caller);

impl Client {
    /// A clone whose calls carry this W3C `traceparent`, which the server puts in its log.
    ///
    /// # Errors
    ///
    /// If it is not fit for a header.
    pub fn with_traceparent(&self, traceparent: &str) -> Result<Self, ConfigError> {
        let malformed = |_| ConfigError(format!("{traceparent:?} is not a traceparent"));
        let traceparent = Some(traceparent.parse().map_err(malformed)?);
        Ok(Self(Caller { traceparent, ..self.0.clone() }))
    }

    /// Plans one problem. Dropping the future stops the solve.
    ///
    /// If a replica is down, silent or busy, another is tried at once. When all have been, the client waits
    /// as long as they hinted. A budget that the request sets counts from this call, through every try.
    ///
    /// # Errors
    ///
    /// The server's status, UNAVAILABLE if no replica can be reached, or DEADLINE_EXCEEDED.
    pub async fn solve(&self, request: v1::SolveRequest) -> Result<v1::SolveResponse, Status> {
        unary::solve(&self.0, request).await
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
        stream::open(self.0.clone()).await
    }
}
