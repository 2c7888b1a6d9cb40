//! `Stream`: many requests over one call, each admitted, answered and failed on its own.

use super::admission::admit;
use super::call::Call;
use super::offload::offload;
use super::outbox::Outbox;
use super::reader::Reader;
use super::record::Record;
use super::reply::{self, trailers};
use crate::memory::Memory;
use crate::pool::{Ticket, Update};
use crate::refusal::{Failure, Refusal};
use crate::shared::Phase;
use crate::summary::Summary;
use crate::survey::stream_id;
use bytes::Bytes;
use http_body::Frame;
use slackline_proto::convert;
use slackline_proto::v1::{self, stream_response};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;
use tokio::sync::OwnedSemaphorePermit;
use tokio::task::{JoinHandle, JoinSet, yield_now};
use tonic::Status;
use tonic::body::Body;
use tonic_types::StatusExt;
use tracing::Instrument;

/// A stream whose replies go unread for this long is ended, and gives their memory back.
const UNREAD_PATIENCE: Duration = Duration::from_secs(60);

pub(super) fn open(call: Call, requests: Body) -> Result<Body, Status> {
    let place = match call.shared.streams.clone().try_acquire_owned() {
        _ if call.shared.phase() == Phase::Draining => Err(Refusal::ShuttingDown),
        place => place.map_err(|_| Refusal::TooManyStreams),
    };
    let place = place.map_err(|refusal| Record::new(&call, call.began).fail(refusal.into()))?;
    let outbox = Arc::new(Outbox::default());
    let span = call.span.clone();
    let driver = tokio::spawn(drive(call, requests, outbox.clone()).instrument(span));
    Ok(Body::new(Replies { outbox, driver, ended: false, _place: place }))
}

async fn drive(call: Call, requests: Body, outbox: Arc<Outbox>) {
    let drained = async {
        call.shared.reached(Phase::Draining).await;
        outbox.answered().await;
    };
    let unread = async || {
        while !outbox.discard_if_unread(UNREAD_PATIENCE) {
            tokio::time::sleep(UNREAD_PATIENCE / 4).await;
        }
    };
    let status = tokio::select! {
        biased;
        read = read(&call, requests, &outbox) => read.map_or_else(Failure::status, |()| Status::ok("")),
        status = call.expired() => status,
        () = drained => Refusal::ShuttingDown.status(),
        () = unread() => return outbox.end(never_read()),
    };
    outbox.end(status);
    // The reader's leaving ends this task. One that stays and does not read is waited for no longer.
    unread().await;
    outbox.end(never_read());
}

fn never_read() -> Status {
    Status::resource_exhausted(format!("no reply on this stream was read for {UNREAD_PATIENCE:?}"))
}

/// Admits requests until the caller has sent its last, and waits for their answers. Dropping this
/// future cancels them all.
async fn read(call: &Call, requests: Body, outbox: &Arc<Outbox>) -> Result<(), Failure> {
    let mut reader = Reader::new(requests, call);
    let mut answering = JoinSet::new();
    for number in 0.. {
        outbox.room().await;
        while answering.try_join_next().is_some() {}
        let Some(message) = reader.next().await? else { break };
        outbox.expect();
        let mut record = Record::new(call, message.arrived);
        let bytes = message.bytes.clone();
        let id = offload(bytes.len(), move || stream_id(&bytes)).await?;
        record.id = Some(id.clone());
        let ticket = admit(call, message, &mut record).await;
        let sender =
            Sender { outbox: outbox.clone(), memory: call.shared.memory.clone(), number, id };
        answering.spawn(sender.answer(ticket, record));
        // One read can bring many requests, which must not hold up other calls.
        yield_now().await;
    }
    outbox.answered().await;
    Ok(())
}

/// Sends the replies to one request.
struct Sender {
    outbox: Arc<Outbox>,
    memory: Arc<Memory>,
    number: u64,
    id: String,
}

impl Sender {
    async fn answer(self, ticket: Result<Ticket, Failure>, record: Record) {
        let result = match ticket {
            Ok(mut ticket) => loop {
                match ticket.next().await {
                    Update::Improvement(response) => self.send(Ok(response), false).await,
                    Update::Last(result) => break result,
                }
                // The next plan may be ready already, and the connection needs this thread too.
                yield_now().await;
            },
            Err(failure) => Err(failure),
        };
        let result = match result {
            Ok(response) => {
                record.succeed(&Summary::of(&response));
                Ok(response)
            }
            Err(failure) => Err(record.fail(failure)),
        };
        self.send(result, true).await;
    }

    async fn send(&self, result: Result<v1::SolveResponse, Status>, last: bool) {
        let size = result.as_ref().map_or(0, reply::estimate);
        let result = match result {
            Ok(response) => stream_response::Result::Response(response),
            Err(status) => {
                let retry_after = status.get_details_retry_info().and_then(|info| info.retry_delay);
                stream_response::Result::Error(v1::Error {
                    code: status.code().into(),
                    message: status.message().into(),
                    retry_after: retry_after.map(convert::duration),
                })
            }
        };
        let reply = v1::StreamResponse { id: self.id.clone(), last, result: Some(result) };
        match reply::encode(reply, size, &self.memory).await {
            Ok(frame) => self.outbox.put(self.number, last, frame),
            Err(status) => self.outbox.end(status),
        }
    }
}

/// The body of the response. It is dropped when the caller cancels or disconnects.
struct Replies {
    outbox: Arc<Outbox>,
    driver: JoinHandle<()>,
    ended: bool,
    _place: OwnedSemaphorePermit,
}

impl http_body::Body for Replies {
    type Data = Bytes;
    type Error = Status;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Status>>> {
        if self.ended {
            return Poll::Ready(None);
        }
        let taken = ready!(self.outbox.poll_take(cx));
        self.ended = taken.is_err();
        let frame = taken.map_or_else(|status| Frame::trailers(trailers(&status)), Frame::data);
        Poll::Ready(Some(Ok(frame)))
    }
}

impl Drop for Replies {
    fn drop(&mut self) {
        self.driver.abort();
    }
}
