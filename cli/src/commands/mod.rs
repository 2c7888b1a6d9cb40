//! One module for each command. `execute` does a command's work and writes its files, and `run`
//! then shows the result on the console.

pub mod check;
pub mod compare;
pub mod convert;
mod no_plan;
pub mod platform;
pub mod solve;
pub mod solved;
pub mod sweep;
