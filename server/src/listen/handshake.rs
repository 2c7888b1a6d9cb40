//! What a peer must send before it is served: TLS if that is on, and HTTP/2's whole preface.

use super::connection::Socket;
use bytes::Bytes;
use std::io;
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;

/// The preface is these bytes and then a SETTINGS frame (RFC 9113, section 3.4).
const MAGIC: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const FRAME_HEADER_BYTES: usize = 9;
const SETTINGS: u8 = 4;
/// No frame is longer until the server has allowed it.
const MAX_FRAME_BYTES: usize = 16 << 10;

/// The socket, and the bytes that have been read from it.
pub(super) async fn handshake(
    socket: TcpStream,
    tls: Option<TlsAcceptor>,
) -> io::Result<(Box<dyn Socket>, Bytes)> {
    socket.set_nodelay(true)?;
    let mut socket: Box<dyn Socket> = match tls {
        Some(tls) => Box::new(tls.accept(socket).await?),
        None => Box::new(socket),
    };
    let mut read = Vec::new();
    while !holds_preface(&read)? {
        if socket.read_buf(&mut read).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok((socket, read.into()))
}

/// Whether `bytes` start with a whole preface. It is an error if no more bytes could make them.
fn holds_preface(bytes: &[u8]) -> io::Result<bool> {
    let foreign = || io::Error::new(io::ErrorKind::InvalidData, "the peer does not speak HTTP/2");
    let (magic, frame) = bytes.split_at(bytes.len().min(MAGIC.len()));
    if !MAGIC.starts_with(magic) {
        return Err(foreign());
    }
    let Some((header, payload)) = frame.split_first_chunk::<FRAME_HEADER_BYTES>() else {
        return Ok(false);
    };
    let [l0, l1, l2, kind, ..] = *header;
    let length = u32::from_be_bytes([0, l0, l1, l2]) as usize;
    if kind != SETTINGS || length > MAX_FRAME_BYTES {
        return Err(foreign());
    }
    Ok(payload.len() >= length)
}
