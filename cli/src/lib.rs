//! The `slackline` command: schedules a task graph to meet its deadline on the least energy.
//!
//! This library holds the command's code and has no stable interface. To plan from Rust, use
//! `slackline-solver` in your own process, or `slackline-client` against a server.

// Each module imports only those in the groups above its own.
mod failure;
mod text;

mod units;

mod host;
mod objective;

mod console;
mod engine;
mod input;
mod output;

mod render;

mod commands;

mod program;

#[doc(hidden)]
pub mod unstable;
