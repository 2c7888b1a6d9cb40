//! Accepts connections, up to a limit, and takes each through its handshake to HTTP/2.

mod certificates;
mod connection;
mod handshake;
mod http2;
mod late_streams;
mod tls;

pub(crate) use certificates::Certificates;

use crate::error::Error;
use crate::rpc::Router;
use crate::shared::{Phase, Shared};
use connection::Connection;
use handshake::handshake;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::timeout;

/// Accepting fails again at once while the process is out of file descriptors.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

pub(crate) async fn bind(flag: &str, address: &str) -> Result<TcpListener, Error> {
    TcpListener::bind(address).await.map_err(|error| {
        let what = format!("cannot listen on {flag} {address}");
        match error.kind() {
            io::ErrorKind::InvalidInput => {
                Error::new(format!("{what}: give a host and a port, such as 0.0.0.0:50051"))
            }
            _ => Error::caused(what, &error),
        }
    })
}

/// The next connection, however often accepting fails.
pub(crate) async fn accept(listener: &TcpListener) -> (TcpStream, SocketAddr) {
    loop {
        match listener.accept().await {
            Ok(accepted) => return accepted,
            Err(error) => tracing::warn!(%error, "cannot accept a connection"),
        }
        tokio::time::sleep(PAUSE_AFTER_ERROR).await;
    }
}

/// Serves until the server is leaving. Then it closes the port, and waits for the connections to
/// end. A connection over the limit is closed at once, so that its client tries another server.
pub(crate) async fn serve(
    listener: TcpListener,
    tls: Option<Arc<Certificates>>,
    router: Router,
    shared: Arc<Shared>,
) {
    // Each connection holds a receiver, so the channel closes with the last of them.
    let (all_open, _) = watch::channel(());
    loop {
        let (socket, peer) = tokio::select! {
            accepted = accept(&listener) => accepted,
            () = shared.reached(Phase::Leaving) => break,
        };
        let Ok(place) = shared.connections.clone().try_acquire_owned() else {
            shared.metrics.refusal("connections");
            continue;
        };
        let handshake = handshake(socket, tls.as_deref().map(Certificates::acceptor));
        let (router, shared, open) = (router.clone(), shared.clone(), all_open.subscribe());
        tokio::spawn(async move {
            match timeout(shared.config.handshake_timeout, handshake).await {
                Ok(Ok((socket, read))) => {
                    http2::serve(Connection::new(socket, read), router, &shared).await;
                }
                Ok(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    tracing::info!(%peer, %error, "handshake failed");
                }
                Ok(Err(error)) => tracing::debug!(%peer, %error, "a peer left before it began"),
                Err(_) => {
                    shared.metrics.refusal("handshake");
                    tracing::debug!(%peer, "a peer did not finish its handshake in time");
                }
            }
            drop((place, open));
        });
    }
    drop(listener);
    all_open.closed().await;
}
