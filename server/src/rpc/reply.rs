//! Frames replies, with each counted against the memory allowance until it has been sent.

use super::offload::offload;
use super::reader::PREFIX_BYTES;
use crate::memory::{Memory, Reservation};
use bytes::Bytes;
use http::HeaderMap;
use slackline_proto::v1::SolveResponse;
use std::sync::Arc;
use tonic::Status;

const BYTES_PER_SLOT: usize = 36;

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

/// What ends a call that has sent its headers.
pub(super) fn trailers(status: &Status) -> HeaderMap {
    let mut trailers = HeaderMap::new();
    if status.add_header(&mut trailers).is_err() {
        trailers.insert(Status::GRPC_STATUS, (status.code() as i32).into());
    }
    trailers
}
