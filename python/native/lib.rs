//! `slackline._native`: the command line's own `solve`, `check` and `sweep`, called from Python.
//! The package in `src/slackline` is its only caller, and `_native.pyi` there has its types.

mod answers;
mod call;
mod failure;
mod graph;
mod json;
mod value;

/// A call makes and frees a few small blocks for each task, on two threads. With the C library's
/// allocator, that is a quarter of what it costs beyond the solve.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::{
        answers::{Solved, Swept},
        call::{Call, wait_for_solvers},
        failure::Failure,
        graph::Graph,
        json::encode,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a whole command line, and gives its exit code.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>) -> i32 {
        py.detach(|| slackline::unstable::run(arguments))
    }

    /// The long names of a command's flags that take a value.
    #[pyfunction]
    fn flags(command: &str) -> Vec<String> {
        let program = slackline::unstable::command();
        let flags = program.find_subcommand(command).into_iter().flat_map(|c| c.get_arguments());
        let with_value = flags.filter(|flag| flag.get_action().takes_values());
        with_value.filter_map(|flag| flag.get_long().map(str::to_owned)).collect()
    }
}
