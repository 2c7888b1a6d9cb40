//! The Slackline gRPC server. [`run`] serves with a [`Config`] until it is told to stop.
//!
//! A request flows one way. `listen` accepts its connection, `rpc` reads its bytes against the
//! `memory` allowance, `survey` sizes it up without decoding it, and `pool` queues it in its `lane`
//! for a worker, which decodes and answers it.

mod admin;
mod config;
mod error;
mod lane;
mod listen;
mod logging;
mod memory;
mod metrics;
mod pool;
mod refusal;
mod rpc;
mod server;
mod shared;
mod summary;
mod survey;
mod sync;
#[cfg(test)]
mod tests;
mod wire;

pub use config::Config;
pub use error::Error;
pub use server::run;
