//! `slackline.v1.SchedulerService`, as a tower service.
//!
//! It frames messages itself where generated code would use tonic's codec, which buffers and
//! decodes a whole message on the network thread before a handler may refuse it, and ends a stream
//! over one message that is too large.

mod call;
mod frames;
mod outbox;
mod record;
mod stream;

use crate::server::Shared;
use crate::survey::Method;
use call::Call;
use frames::Reader;
use http::{HeaderMap, HeaderValue, Request, Response};
use http_body_util::{BodyExt, Full};
use record::Record;
use slackline_proto::v1::scheduler_service_server::SERVICE_NAME;
use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use tonic::Status;
use tonic::body::Body;
use tracing::Instrument;

/// Messages over this size are surveyed and encoded off the network threads.
const INLINE_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub(crate) struct Scheduler(pub Arc<Shared>);

impl tonic::server::NamedService for Scheduler {
    const NAME: &'static str = SERVICE_NAME;
}

impl tower::Service<Request<Body>> for Scheduler {
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<Response<Body>, Infallible>> + Send>>;

    /// Always ready: what cannot be admitted is refused, and never waits here unseen.
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        let (head, body) = request.into_parts();
        let name = head.uri.path().rsplit('/').next();
        let Some(method) = Method::ALL.into_iter().find(|method| Some(method.name()) == name)
        else {
            let status = Status::unimplemented("the methods are Solve and Stream");
            return Box::pin(std::future::ready(Ok(status.into_http())));
        };
        let call = Call::new(self.0.clone(), method, &head.headers);
        let span = call.span.clone();
        let respond = async move {
            let body = match method {
                Method::Solve => solve(&call, body).await,
                Method::Stream => stream::open(call, body),
            };
            let mut response = body.map_or_else(Status::into_http, Response::new);
            let headers = response.headers_mut();
            headers.insert(http::header::CONTENT_TYPE, tonic::metadata::GRPC_CONTENT_TYPE);
            if head.headers.contains_key("grpc-encoding") {
                headers.insert("grpc-accept-encoding", HeaderValue::from_static("identity"));
            }
            Ok(response)
        };
        Box::pin(respond.instrument(span))
    }
}

async fn solve(call: &Call, body: Body) -> Result<Body, Status> {
    let mut record = Record::new(call, call.began);
    let answer = async {
        let message = Reader::new(body, call.shared.clone()).only().await?;
        call.admit(message, &mut record).await?.answer().await
    };
    let result = tokio::select! {
        biased;
        result = answer => result,
        status = call.expired() => Err(status.into()),
    };
    let response = record.finish(result)?;
    let size = frames::estimate(&response);
    let frame = frames::encode(response, size, &call.shared.memory).await?;
    let trailers = std::future::ready(Some(Ok(trailers(&Status::ok("")))));
    Ok(Body::new(Full::new(frame).with_trailers(trailers)))
}

fn trailers(status: &Status) -> HeaderMap {
    let mut trailers = HeaderMap::new();
    if status.add_header(&mut trailers).is_err() {
        trailers.insert(Status::GRPC_STATUS, (status.code() as i32).into());
    }
    trailers
}

/// Does work on `bytes` bytes where it does not hold up other calls.
async fn offload<T: Send + 'static>(
    bytes: usize,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Status> {
    if bytes <= INLINE_BYTES {
        return Ok(work());
    }
    tokio::task::spawn_blocking(work).await.map_err(|error| Status::internal(error.to_string()))
}
