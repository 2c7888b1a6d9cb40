//! What release 0.1.0 offered is still there: its flags, its metrics and its Rust items.
//!
//! `tests/stored/0.1.0` is frozen. `.ci/compatibility` holds the .proto against it, and the command
//! tests open the stored files.
#![cfg(target_os = "linux")]

mod flags;
mod metrics;
mod rust;
#[allow(dead_code)]
#[path = "../service/support/server.rs"]
mod server;

const BINARY: &str = env!("CARGO_BIN_EXE_slackline");
