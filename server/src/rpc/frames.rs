//! gRPC's framing (a flag byte, a length of four bytes, the message), with every buffer counted
//! against the memory allowance.

use super::{INLINE_BYTES, offload};
use crate::memory::{Claim, Memory, Reservation};
use crate::refusal::{Failure, Refusal};
use crate::server::Shared;
use crate::survey::{MAX_ID_BYTES, Method};
use bytes::{Buf, Bytes};
use http_body_util::BodyExt;
use slackline_proto::v1::SolveResponse;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tonic::Status;
use tonic::body::Body;

const PREFIX_BYTES: usize = 5;
/// How much of a refused message is kept: enough for the id that leads a request on a stream.
const HEAD_BYTES: usize = MAX_ID_BYTES + 8;
const BYTES_PER_SLOT: usize = 36;
/// A sender that stops for this long in the middle of a message loses its call and its memory.
const STALL: Duration = Duration::from_secs(30);

/// A request as it came, or the head of one that was refused while it came.
pub(super) struct Message {
    pub bytes: Bytes,
    pub memory: Result<Reservation, Refusal>,
    pub arrived: Instant,
}

pub(super) struct Reader {
    body: Body,
    /// Received and not yet consumed.
    chunk: Bytes,
    shared: Arc<Shared>,
}

impl Reader {
    pub fn new(body: Body, shared: Arc<Shared>) -> Self {
        Self { body, chunk: Bytes::new(), shared }
    }

    /// The one message of a unary call.
    pub async fn only(mut self) -> Result<Message, Failure> {
        let message = self.next(Method::Solve).await?;
        let message = message.ok_or_else(|| Failure::malformed("the call has no message"))?;
        if message.memory.is_ok() && self.fill_soon().await? {
            return Err(Failure::malformed("Solve takes one message, and the call has more"));
        }
        Ok(message)
    }

    /// The next message. An error ends the call.
    pub async fn next(&mut self, method: Method) -> Result<Option<Message>, Failure> {
        if !self.fill().await? {
            return Ok(None);
        }
        let arrived = Instant::now();
        let mut prefix = [0; PREFIX_BYTES];
        let mut filled = 0;
        while filled < PREFIX_BYTES {
            let part = self.part(PREFIX_BYTES - filled).await?;
            prefix[filled..][..part.len()].copy_from_slice(&part);
            filled += part.len();
        }
        if prefix[0] != 0 {
            return Err(Status::unimplemented("this server takes no compressed messages").into());
        }
        let length = (&prefix[1..]).get_u32() as usize;

        let claim = if length <= INLINE_BYTES { Claim::Quick } else { Claim::Bulk };
        let mut memory = match self.over_limit(length, claim) {
            // A stream goes on, so it must get past the message.
            Some(refusal) if method == Method::Solve => return Err(refusal.into()),
            Some(refusal) => Err(refusal),
            None => Ok(self.shared.memory.take(0)),
        };
        let (mut bytes, mut left) = (Vec::new(), length);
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
        Ok(Some(Message { bytes: bytes.into(), memory, arrived }))
    }

    fn over_limit(&self, length: usize, claim: Claim) -> Option<Refusal> {
        let limits = [
            (self.shared.config.max_message, "--max-message"),
            (self.shared.memory.ceiling(claim), "--max-memory"),
        ];
        let (limit, flag) = limits.into_iter().find(|&(limit, _)| length > limit)?;
        Some(Refusal::over_size("its message is", length, limit, flag))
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

/// About how many bytes a response takes.
pub(super) fn estimate(response: &SolveResponse) -> usize {
    response.plan.as_ref().map_or(0, |plan| plan.slots.len() * BYTES_PER_SLOT)
}

/// Frames a reply of about `size` bytes. They stay reserved until they have been sent.
pub(super) async fn encode(
    message: impl prost::Message + 'static,
    size: usize,
    memory: &Arc<Memory>,
) -> Result<Bytes, Status> {
    let (memory, meanwhile) = (memory.clone(), memory.take(size));
    offload(size, move || {
        let length = message.encoded_len();
        let mut bytes = Vec::with_capacity(PREFIX_BYTES + length);
        bytes.push(0);
        bytes.extend((length as u32).to_be_bytes());
        message.encode_raw(&mut bytes);
        let frame = Reserved { _memory: memory.take(bytes.len()), bytes };
        drop(meanwhile);
        Bytes::from_owner(frame)
    })
    .await
}

struct Reserved {
    bytes: Vec<u8>,
    _memory: Reservation,
}

impl AsRef<[u8]> for Reserved {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}
