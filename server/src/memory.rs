//! The allowance of memory that all requests in progress and all unread replies share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Who asks for memory. The last eighth is kept for quick requests, so that bulk cannot starve them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    Quick,
    Bulk,
}

#[derive(Debug)]
pub(crate) struct Memory {
    limit: usize,
    used: AtomicUsize,
}

impl Memory {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, used: AtomicUsize::new(0) })
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// How much may be in use once a claim of this kind has been met.
    pub fn ceiling(&self, claim: Claim) -> usize {
        match claim {
            Claim::Quick => self.limit,
            Claim::Bulk => self.limit - self.limit / 8,
        }
    }

    /// Reserves bytes whether or not they fit: for a final reply, which is smaller than what its
    /// request gives back.
    pub fn take(self: &Arc<Self>, bytes: usize) -> Reservation {
        self.used.fetch_add(bytes, Relaxed);
        Reservation { memory: self.clone(), bytes }
    }
}

/// A part of the allowance, given back when it is dropped.
#[derive(Debug)]
pub(crate) struct Reservation {
    memory: Arc<Memory>,
    bytes: usize,
}

impl Reservation {
    /// Grows to at least `bytes`, if they fit.
    #[must_use]
    pub fn grow_to(&mut self, bytes: usize, claim: Claim) -> bool {
        let more = bytes.saturating_sub(self.bytes);
        let ceiling = self.memory.ceiling(claim);
        let add = |used: usize| used.checked_add(more).filter(|&total| total <= ceiling);
        let fits = self.memory.used.fetch_update(Relaxed, Relaxed, add).is_ok();
        if fits {
            self.bytes += more;
        }
        fits
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.bytes, Relaxed);
    }
}
