//! The two halves of a stream, as its user holds them.

mod driver;
mod improvements;
mod leg;

use crate::caller::Caller;
use slackline_proto::{std_duration, v1};
use tokio::sync::mpsc;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

/// Sends requests on a stream. Once every clone is dropped, the stream ends after the last reply.
#[derive(Clone, Debug)]
pub struct Requests(mpsc::Sender<v1::StreamRequest>);

/// Reads a stream's replies. Dropping it cancels the requests that are unanswered.
#[derive(Debug)]
pub struct Replies(mpsc::Receiver<Result<v1::StreamResponse, Status>>);

pub(crate) async fn open(caller: Caller) -> Result<(Requests, Replies), Status> {
    let (requests, incoming) = mpsc::channel(1);
    // Replies stay with the server until they are wanted, where newer plans replace older ones.
    let (outgoing, replies) = mpsc::channel(1);
    tokio::spawn(driver::Driver::connect(caller).await?.run(incoming, outgoing));
    Ok((Requests(requests), Replies(replies)))
}

impl Requests {
    /// Sends a request. It waits while 1,024 others have a last reply that is yet to be read.
    ///
    /// # Errors
    ///
    /// If the stream has ended. [`Replies::next`] says why.
    pub async fn send(&self, request: v1::StreamRequest) -> Result<(), Status> {
        self.0.send(request).await.map_err(|_| Status::unavailable("the stream has ended"))
    }
}

impl Replies {
    /// The next reply, or `None` when the stream has ended with every request answered. It is safe
    /// to drop this future and call again.
    ///
    /// # Errors
    ///
    /// If the stream broke and no replica took it over. One request's failure is a reply: see
    /// [`into_result`].
    pub async fn next(&mut self) -> Result<Option<v1::StreamResponse>, Status> {
        self.0.recv().await.transpose()
    }
}

/// What [`Client::solve`](crate::Client::solve) would have given in place of a reply on a stream.
///
/// # Errors
///
/// The request's failure, with its retry hint as `google.rpc.RetryInfo`.
pub fn into_result(reply: v1::StreamResponse) -> Result<v1::SolveResponse, Status> {
    match reply.result {
        Some(v1::stream_response::Result::Response(response)) => Ok(response),
        Some(v1::stream_response::Result::Error(error)) => {
            let code = Code::from(error.code);
            Err(match error.retry_after.and_then(std_duration) {
                None => Status::new(code, error.message),
                hint => Status::with_error_details(
                    code,
                    error.message,
                    ErrorDetails::with_retry_info(hint),
                ),
            })
        }
        None => Err(Status::internal("the reply has neither a response nor an error")),
    }
}
