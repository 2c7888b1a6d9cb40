//! Keeps work on large messages off the network threads.

use crate::memory::Claim;
use tonic::Status;

/// Messages over this size are inflated, surveyed and encoded off the network threads.
pub(super) const INLINE_BYTES: usize = 256 << 10;

/// A message that is handled inline may belong to a quick request, and may use their memory.
pub(super) fn claim(bytes: usize) -> Claim {
    if bytes <= INLINE_BYTES { Claim::Quick } else { Claim::Bulk }
}

/// Does work on `bytes` bytes where it does not hold up other calls.
pub(super) async fn offload<T: Send + 'static>(
    bytes: usize,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Status> {
    if bytes <= INLINE_BYTES {
        return Ok(work());
    }
    tokio::task::spawn_blocking(work).await.map_err(|error| Status::internal(error.to_string()))
}
