//! Reads gRPC's framing (a flag byte, a length of four bytes, the message), with every buffer
//! counted against the memory allowance.

use super::call::{Call, Encoding};
use super::gzip;
use super::offload::claim;
use crate::memory::Reservation;
use crate::refusal::{Failure, Refusal};
use crate::survey::{MAX_ID_BYTES, Method};
use bytes::{Buf, Bytes};
use http_body_util::BodyExt;
use std::time::{Duration, Instant};
use tonic::Status;
use tonic::body::Body;

pub(super) const PREFIX_BYTES: usize = 5;
/// How much of a refused message is kept: enough for the id that leads a request on a stream, even
/// if compression has made it longer.
const HEAD_BYTES: usize = 4 * MAX_ID_BYTES;
/// A sender that stops for this long in the middle of a message loses its call and its memory.
const STALL: Duration = Duration::from_secs(30);

/// A request, inflated if it was compressed, or the head of one that failed while it came.
pub(super) struct Message {
    pub bytes: Bytes,
    pub memory: Result<Reservation, Failure>,
    pub arrived: Instant,
}

pub(super) struct Reader<'a> {
    body: Body,
    /// Received and not yet consumed.
    chunk: Bytes,
    call: &'a Call,
}

impl<'a> Reader<'a> {
    pub fn new(body: Body, call: &'a Call) -> Self {
        Self { body, chunk: Bytes::new(), call }
    }

    /// The one message of a unary call.
    pub async fn only(mut self) -> Result<Message, Failure> {
        let message = self.next().await?;
        let message = message.ok_or_else(|| Failure::malformed("the call has no message"))?;
        if message.memory.is_ok() && self.fill_soon().await? {
            return Err(Failure::malformed("Solve takes one message, and the call has more"));
        }
        Ok(message)
    }

    /// The next message. An error ends the call.
    pub async fn next(&mut self) -> Result<Option<Message>, Failure> {
        if !self.fill().await? {
            return Ok(None);
        }
        let arrived = Instant::now();
        let (is_compressed, length) = self.prefix().await?;
        let (bytes, memory) = self.payload(length).await?;
        let (bytes, memory) = match (is_compressed, memory) {
            (false, memory) => (bytes, memory),
            (true, Err(failure)) => (gzip::head(&bytes, HEAD_BYTES), Err(failure)),
            (true, Ok(_compressed)) => {
                let bytes = Bytes::from(bytes);
                match gzip::inflate(bytes.clone(), self.call.shared.clone()).await {
                    Ok((inflated, memory)) => (inflated, Ok(memory)),
                    Err(failure) => (gzip::head(&bytes, HEAD_BYTES), Err(failure)),
                }
            }
        };
        Ok(Some(Message { bytes: bytes.into(), memory, arrived }))
    }

    /// Whether the next message is compressed, and its length.
    async fn prefix(&mut self) -> Result<(bool, usize), Failure> {
        let mut prefix = [0; PREFIX_BYTES];
        let mut filled = 0;
        while filled < PREFIX_BYTES {
            let part = self.part(PREFIX_BYTES - filled).await?;
            prefix[filled..][..part.len()].copy_from_slice(&part);
            filled += part.len();
        }
        let length = (&prefix[1..]).get_u32() as usize;
        match (prefix[0], self.call.encoding) {
            (0, _) => Ok((false, length)),
            (1, Encoding::Gzip) => Ok((true, length)),
            (1, Encoding::Unknown) => {
                Err(Status::unimplemented("the only compression that this server takes is gzip")
                    .into())
            }
            (1, Encoding::Identity) => {
                Err(Failure::malformed("it is compressed, and the call names no grpc-encoding"))
            }
            _ => Err(Failure::malformed("it does not start with gRPC's prefix")),
        }
    }

    /// The next `length` bytes and their memory, or else their head and why they were refused.
    async fn payload(
        &mut self,
        length: usize,
    ) -> Result<(Vec<u8>, Result<Reservation, Failure>), Failure> {
        let claim = claim(length);
        let mut memory = match self.call.shared.size_limit(claim) {
            (limit, _) if length <= limit => Ok(self.call.shared.memory.take(0)),
            (limit, flag) => Err(Refusal::over_size("its message is", length, limit, flag)),
        };
        // A stream goes on, so it must get past a message that is refused.
        let mut left =
            if memory.is_err() && self.call.method == Method::Solve { 0 } else { length };
        let mut bytes = Vec::new();
        while left > 0 {
            let part = self.part(left).await?;
            left -= part.len();
            // Memory is reserved as bytes come: announcing a length holds none.
            let needed = bytes.len() + part.len();
            if let Ok(reservation) = &mut memory
                && needed > bytes.capacity()
            {
                let capacity = length.min(4 * needed);
                if reservation.grow_to(capacity, claim) {
                    bytes.reserve_exact(capacity - bytes.len());
                } else {
                    memory = Err(Refusal::MemoryFull);
                    bytes = bytes[..bytes.len().min(HEAD_BYTES)].to_vec();
                }
            }
            let room = if memory.is_ok() { part.len() } else { HEAD_BYTES - bytes.len() };
            bytes.extend_from_slice(&part[..room.min(part.len())]);
        }
        Ok((bytes, memory.map_err(Failure::from)))
    }

    /// At least one and at most `most` bytes, which must come.
    async fn part(&mut self, most: usize) -> Result<Bytes, Failure> {
        if !self.fill_soon().await? {
            return Err(Failure::malformed("the call ends in the middle of it"));
        }
        Ok(self.chunk.split_to(most.min(self.chunk.len())))
    }

    async fn fill_soon(&mut self) -> Result<bool, Status> {
        let stalled = |_| Status::deadline_exceeded("the request stopped arriving");
        tokio::time::timeout(STALL, self.fill()).await.map_err(stalled)?
    }

    /// Waits until there are bytes, or else the call's end.
    async fn fill(&mut self) -> Result<bool, Status> {
        while self.chunk.is_empty() {
            // An empty view would keep the connection's read buffer alive.
            self.chunk = Bytes::new();
            let Some(frame) = self.body.frame().await else { return Ok(false) };
            let frame = frame.map_err(|_| Status::cancelled("the caller went away"))?;
            self.chunk = frame.into_data().unwrap_or_default();
        }
        Ok(true)
    }
}
