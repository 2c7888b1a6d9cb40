//! Tests of the solver through its public API. Random ones are seeded, and print their problem.

mod build;
mod checker;
mod validation;
