//! Accepts connections, up to a limit, and takes them through TLS.

mod connection;
mod late_streams;
pub(crate) mod tls;

use crate::Error;
use crate::server::Shared;
use connection::{Connection, Socket};
use std::io;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio_rustls::TlsAcceptor;
use tokio_stream::Stream;
use tokio_stream::wrappers::UnboundedReceiverStream;

/// Accepting fails again at once while the process is out of file descriptors.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);
/// A peer that has not spoken by then, or finished its TLS handshake, loses its place.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);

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

/// The connections that are ready for HTTP/2. Dropping the stream closes the port. A connection
/// over the limit is closed at once, so that its client tries another server.
pub(crate) fn connections(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    shared: Arc<Shared>,
) -> impl Stream<Item = io::Result<Connection>> {
    let (ready, connections) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        loop {
            let accepted = tokio::select! {
                accepted = listener.accept() => accepted,
                () = ready.closed() => return,
            };
            let (socket, peer) = match accepted {
                Ok(accepted) => accepted,
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                    continue;
                }
            };
            let Ok(place) = shared.connections.clone().try_acquire_owned() else {
                shared.metrics.refusal("connections");
                continue;
            };
            let (ready, handshake) = (ready.clone(), handshake(socket, tls.clone()));
            tokio::spawn(async move {
                match tokio::time::timeout(HANDSHAKE_TIMEOUT, handshake).await {
                    Ok(Ok(socket)) => drop(ready.send(Ok(Connection::new(socket, place)))),
                    Ok(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                        tracing::info!(%peer, %error, "TLS handshake failed");
                    }
                    _ => tracing::debug!(%peer, "a connection ended before it began"),
                }
            });
        }
    });
    UnboundedReceiverStream::new(connections)
}

async fn handshake(socket: TcpStream, tls: Option<TlsAcceptor>) -> io::Result<Box<dyn Socket>> {
    socket.set_nodelay(true)?;
    socket.readable().await?;
    Ok(match tls {
        Some(tls) => Box::new(tls.accept(socket).await?),
        None => Box::new(socket),
    })
}
