//! Inflates a message under the limits that hold for one that was never compressed.

use super::offload::{INLINE_BYTES, claim, offload};
use crate::memory::Reservation;
use crate::refusal::{Failure, Refusal};
use crate::shared::Shared;
use bytes::{Buf, Bytes};
use bytesize::ByteSize;
use flate2::bufread::MultiGzDecoder;
use std::io::{self, Read};
use std::sync::Arc;

/// The message, and the memory that it holds.
pub(super) async fn inflate(
    compressed: Bytes,
    shared: Arc<Shared>,
) -> Result<(Vec<u8>, Reservation), Failure> {
    // A few bytes can inflate to many, so only the attempt tells whether this is quick.
    let small = compressed.len() <= INLINE_BYTES;
    let length = match small.then(|| measure(&compressed, INLINE_BYTES)).transpose()? {
        Some(length) if length <= INLINE_BYTES => length,
        _ => {
            let (compressed, most) = (compressed.clone(), shared.config.max_message);
            offload(usize::MAX, move || measure(&compressed, most)).await??
        }
    };
    let (limit, flag) = shared.size_limit(claim(length));
    if length > limit {
        let limit = ByteSize(limit as u64);
        return Err(Refusal::OverLimit(format!(
            "the request is too large: it inflates to more than this server's limit of {limit} \
             ({flag})"
        ))
        .into());
    }
    let mut memory = shared.memory.take(0);
    if !memory.grow_to(length, claim(length)) {
        return Err(Refusal::MemoryFull.into());
    }
    offload(length.max(compressed.len()), move || {
        let mut bytes = vec![0; length];
        MultiGzDecoder::new(compressed.reader()).read_exact(&mut bytes).map_err(broken)?;
        Ok((bytes, memory))
    })
    .await?
}

/// The inflated length, or one more than `most` if it is longer. Measuring first means that no
/// memory is taken for a message that is then refused.
fn measure(compressed: &[u8], most: usize) -> Result<usize, Failure> {
    let mut inflated = MultiGzDecoder::new(compressed).take(most as u64 + 1);
    Ok(io::copy(&mut inflated, &mut io::sink()).map_err(broken)? as usize)
}

/// Up to `most` bytes, from the first `most` of a message that may be cut or broken.
pub(super) fn head(compressed: &[u8], most: usize) -> Vec<u8> {
    let mut head = Vec::new();
    let compressed = &compressed[..compressed.len().min(most)];
    // What came before the error is all that is wanted.
    let _ = MultiGzDecoder::new(compressed).take(most as u64).read_to_end(&mut head);
    head
}

fn broken(error: io::Error) -> Failure {
    Failure::malformed(format!("its gzip data is broken: {error}"))
}
