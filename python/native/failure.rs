//! A command's failure as an exception, which the package turns into one of its public ones.

use pyo3::PyErr;
use pyo3::exceptions::PyException;
use slackline::unstable;

pyo3::create_exception!(
    slackline._native,
    Failure,
    PyException,
    "Its arguments are the exit code, the message, and the file and line if they are known."
);

pub fn exception(failure: &unstable::Failure) -> PyErr {
    let file = failure.place.as_ref().map(|place| place.file.clone());
    let line = failure.place.as_ref().and_then(|place| place.line);
    Failure::new_err((failure.exit as i32, failure.message.clone(), file, line))
}

pub fn bad_input(message: impl std::fmt::Display) -> PyErr {
    exception(&unstable::Failure::bad_input(message))
}
