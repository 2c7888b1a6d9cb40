//! One call of a command: its inputs in memory, what it says, and Ctrl-C. It runs without the GIL.

use crate::answers::{Solved, Swept};
use crate::failure::exception;
use crate::graph::Graph;
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use slackline::unstable::{self, Failure, Host};
use slackline_formats::{Document, Error, ReadOptions};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::JoinHandle;

/// The threads of solvers that were told to stop and had not when their call returned.
static LEFT_BEHIND: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

type Command<T> = fn(&[OsString], &dyn Host) -> Result<T, Failure>;
/// A valid plan's energy and makespan, the rules that the plan breaks, and the verdict in words.
type Verdict = (Option<(f64, f64)>, Vec<String>, String);

/// What stands in place of a file.
#[derive(FromPyObject)]
enum Held {
    Graph(Py<Graph>),
    Bytes(PyBackedBytes),
}

#[pyclass(frozen, module = "slackline._native")]
pub struct Call {
    inputs: HashMap<PathBuf, Held>,
    notes: Mutex<Vec<String>>,
    warnings: Mutex<Vec<String>>,
    interruption: OnceLock<Py<PyBaseException>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(inputs: HashMap<PathBuf, Held>) -> Self {
        let (notes, warnings, interruption) = Default::default();
        Self { inputs, notes, warnings, interruption }
    }

    fn solve(&self, py: Python<'_>, arguments: Vec<OsString>) -> PyResult<Solved> {
        self.run(py, unstable::solve, &arguments).map(Solved)
    }

    fn check(&self, py: Python<'_>, arguments: Vec<OsString>) -> PyResult<Verdict> {
        let checked = self.run(py, unstable::check, &arguments)?;
        let totals = checked.verdict.as_ref().ok().map(|totals| (totals.energy, totals.makespan));
        let summary = checked.summary();
        Ok((totals, checked.verdict.err().unwrap_or_default(), summary))
    }

    fn sweep(&self, py: Python<'_>, arguments: Vec<OsString>) -> PyResult<Swept> {
        self.run(py, unstable::sweep, &arguments).map(Swept)
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        lock(&self.notes).clone()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    /// What a signal's handler raised during the call, which then ended early.
    #[getter]
    fn interruption(&self) -> Option<&Py<PyBaseException>> {
        self.interruption.get()
    }
}

impl Call {
    fn run<T: Send>(&self, py: Python, command: Command<T>, arguments: &[OsString]) -> PyResult<T> {
        py.detach(|| command(arguments, self)).map_err(|failure| exception(&failure))
    }
}

impl Host for Call {
    fn note(&self, message: &str) {
        lock(&self.notes).push(message.to_owned());
    }

    fn warning(&self, message: &str) {
        lock(&self.warnings).push(message.to_owned());
    }

    fn is_interrupted(&self) -> bool {
        if self.interruption.get().is_some() {
            return true;
        }
        let check = |py: Python| match py.check_signals() {
            Ok(()) => false,
            Err(raised) => self.interruption.set(raised.into_value(py)).is_ok(),
        };
        // An interpreter that is shutting down no longer wants the answer.
        Python::try_attach(check).unwrap_or(true)
    }

    fn bytes(&self, name: &Path) -> Option<&[u8]> {
        match self.inputs.get(name)? {
            Held::Bytes(bytes) => Some(bytes),
            Held::Graph(_) => None,
        }
    }

    fn document(&self, name: &Path, options: &ReadOptions) -> Option<Result<Document, Error>> {
        match self.inputs.get(name)? {
            Held::Graph(graph) => Some(graph.get().copy.read(options)),
            Held::Bytes(_) => None,
        }
    }

    fn left_behind(&self, solver: JoinHandle<()>) {
        let mut solvers = lock(&LEFT_BEHIND);
        solvers.retain(|solver| !solver.is_finished());
        solvers.push(solver);
    }
}

/// For the interpreter's exit: HiGHS would crash if its static objects were destroyed under it.
#[pyfunction]
pub fn wait_for_solvers(py: Python<'_>) {
    let solvers = std::mem::take(&mut *lock(&LEFT_BEHIND));
    // One that panicked has said so already.
    py.detach(|| solvers.into_iter().for_each(|solver| drop(solver.join())));
}

/// No panic can leave one of these lists half changed.
fn lock<T>(list: &Mutex<Vec<T>>) -> MutexGuard<'_, Vec<T>> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}
