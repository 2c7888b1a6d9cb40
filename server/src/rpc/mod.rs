//! From an HTTP/2 request to its response.
//!
//! `slackline.v1.SchedulerService` frames messages itself where generated code would use tonic's
//! codec, which buffers and decodes a whole message on the network thread before a handler may
//! refuse it, and ends a stream over one message that is too large.

mod admission;
mod call;
mod gzip;
mod linger;
mod offload;
mod outbox;
mod reader;
mod record;
mod reply;
mod router;
mod stream;
mod unary;

pub(crate) use router::Router;
