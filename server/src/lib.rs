//! The Slackline gRPC server. [`run`] serves with a [`Config`] until it is told to stop.
//!
//! A request flows one way. `rpc` reads its bytes against the `memory` allowance, `survey` sizes
//! it up without decoding it, and `pool` queues it for a worker, which decodes and answers it.

mod admin;
mod config;
mod error;
mod listen;
mod logging;
mod memory;
mod metrics;
mod pool;
mod refusal;
mod rpc;
mod server;
mod survey;
#[cfg(test)]
mod tests;

pub use config::Config;
pub use error::Error;
pub use server::run;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex. No critical section in this crate leaves its data broken if it panics.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
