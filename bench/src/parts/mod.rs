//! The benchmarks, one to a module.

pub mod boards;
pub mod compare;
pub mod convex;
pub mod cores;
pub mod punctuality;
pub mod scale;
pub mod spg;
