//! Tests that take AUTO apart. They borrow the generators and the brute force of the public tests.
#![allow(dead_code, unreachable_patterns)]

mod alone;
#[path = "../../tests/solver/brute_force.rs"]
mod brute_force;
#[path = "../../tests/solver/build.rs"]
mod build;
mod justify;
#[path = "../../tests/solver/random.rs"]
mod random;
mod windows;
