//! Speaks HTTP/2 on one connection, until its peer leaves or it is retired.
//!
//! This is hyper without tonic's transport, whose own timer for `grpc-timeout` races the service's
//! and ends a call with CANCELLED.

use super::connection::Connection;
use crate::rpc::Router;
use crate::shared::{Phase, Shared};
use hyper::server::conn::http2::Builder;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use std::pin::pin;
use std::time::Duration;

/// What a stream that is being held back may have in transit. The connection's window is far
/// larger, so that such a stream does not hold back its neighbours.
const STREAM_WINDOW: u32 = 256 << 10;
const CONNECTION_WINDOW: u32 = 16 << 20;
/// High, so that overload shows as refusals and not as a hidden queue in the client.
const CALLS_PER_CONNECTION: u32 = 2048;
/// Pings find peers that vanished without closing, whose solves would otherwise run on.
const PING_INTERVAL: Duration = Duration::from_secs(30);
const PING_TIMEOUT: Duration = Duration::from_secs(20);

pub(super) async fn serve(connection: Connection, router: Router, shared: &Shared) {
    let mut builder = Builder::new(TokioExecutor::new());
    builder
        .timer(TokioTimer::new())
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_concurrent_streams(CALLS_PER_CONNECTION)
        // Callers who give up together must not be taken for an attack and lose their connection.
        .max_pending_accept_reset_streams(CALLS_PER_CONNECTION as usize)
        .keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(PING_TIMEOUT);
    let service = service_fn(move |request| router.clone().respond(request));
    let mut calls = pin!(builder.serve_connection(TokioIo::new(connection), service));
    let ended = tokio::select! {
        biased;
        ended = &mut calls => ended,
        () = retired(shared) => {
            calls.as_mut().graceful_shutdown();
            calls.await
        }
    };
    if let Err(error) = ended {
        tracing::debug!(?error, "a connection broke");
    }
}

/// Ends when the client should be told to go away. Its calls in progress go on.
async fn retired(shared: &Shared) {
    let (age, leaving) = (shared.config.max_connection_age, shared.reached(Phase::Leaving));
    if age.is_zero() { leaving.await } else { drop(tokio::time::timeout(age, leaving).await) }
}
