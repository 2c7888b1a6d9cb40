//! One `Stream` call to one replica. A stream is a series of these.

use crate::caller::Caller;
use crate::replicas::Lease;
use crate::retry::{Attempts, pause_for};
use slackline_proto::v1;
use std::pin::Pin;
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_stream::{Stream, StreamExt};
use tonic::Status;

/// A leg's replies. They always end in an error, which matters only to requests still unanswered.
pub(super) type LegReplies = Pin<Box<dyn Stream<Item = Result<v1::StreamResponse, Status>> + Send>>;

pub(super) struct Leg {
    pub lease: Lease,
    /// `None` once its replica is shutting down. The stream's window bounds what is queued here.
    pub requests: Option<mpsc::UnboundedSender<v1::StreamRequest>>,
}

pub(super) async fn open(caller: &Caller) -> Result<(Leg, LegReplies), Status> {
    let mut attempts = Attempts::default();
    loop {
        let lease = caller.replicas.choose(&attempts.tried).await?;
        let (requests, queued) = mpsc::unbounded_channel();
        let (mut stub, call) = (lease.stub(), caller.request(UnboundedReceiverStream::new(queued)));
        let patience = caller.connect_timeout;
        match caller.unless_silent(stub.stream(call), &lease, &attempts, patience).await {
            Ok(response) => {
                let end =
                    tokio_stream::once(Err(Status::unavailable("the server ended the stream")));
                let replies = Box::pin(response.into_inner().chain(end));
                return Ok((Leg { lease, requests: Some(requests) }, replies));
            }
            Err(status) => pause_for(attempts.failed(&lease, status, caller.retries)?).await,
        }
    }
}
