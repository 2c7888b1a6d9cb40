//! Python's values as the few kinds that a file could hold.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple,
};

pub enum Value<'py> {
    None,
    Flag(bool),
    Whole(i64),
    Number(f64),
    Text(Bound<'py, PyString>),
    /// Something to iterate over.
    List(Bound<'py, PyAny>),
    Map(Bound<'py, PyDict>),
    /// The name of a type that is none of these.
    Other(String),
}

impl<'py> Value<'py> {
    /// NumPy's and pandas' values count as the plain ones, and a `timedelta` as a time in seconds.
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Some(plain) = Self::plain(object) {
            return Ok(plain);
        }
        let py = object.py();
        if object.cast::<PyMapping>().is_ok() {
            return Ok(Self::Map(dict(object)?));
        }
        if let Some(seconds) = object.getattr_opt(intern!(py, "total_seconds"))? {
            let seconds: f64 = seconds.call0()?.extract()?;
            return Ok(Self::Text(PyString::new(py, &format!("{seconds}s"))));
        }
        // NumPy's own times would turn into bare counts of their unit.
        let name = object.get_type().name()?.to_string();
        if name.ends_with("timedelta64") || name.ends_with("datetime64") {
            return Ok(Self::Other(name));
        }
        if let Some(to_list) = object.getattr_opt(intern!(py, "tolist"))?
            && let Some(plain) = Self::plain(&to_list.call0()?)
        {
            return Ok(plain);
        }
        let is_binary =
            object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>();
        // Only what has a length: an iterator would be used up, and may never end.
        if !is_binary && object.len().is_ok() && object.try_iter().is_ok() {
            return Ok(Self::List(object.clone()));
        }
        Ok(object.extract().map_or(Self::Other(name), Self::Number))
    }

    fn plain(object: &Bound<'py, PyAny>) -> Option<Self> {
        if let Ok(number) = object.cast::<PyFloat>() {
            Some(Self::Number(number.value()))
        } else if let Ok(text) = object.cast::<PyString>() {
            Some(Self::Text(text.clone()))
        } else if let Ok(flag) = object.cast::<PyBool>() {
            Some(Self::Flag(flag.is_true()))
        } else if object.is_instance_of::<PyInt>() {
            let large = |_| Self::Number(object.extract().unwrap_or(f64::INFINITY));
            Some(object.extract().map_or_else(large, Self::Whole))
        } else if let Ok(map) = object.cast::<PyDict>() {
            Some(Self::Map(map.clone()))
        } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
            Some(Self::List(object.clone()))
        } else {
            object.is_none().then_some(Self::None)
        }
    }
}

/// A mapping as a `dict`, which it mostly is already.
pub fn dict<'py>(mapping: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    if let Ok(dict) = mapping.cast::<PyDict>() {
        return Ok(dict.clone());
    }
    let dict = PyDict::new(mapping.py());
    dict.update(mapping.cast::<PyMapping>()?)?;
    Ok(dict)
}

/// A key that is text as it is, and any other as `str` shows it.
pub fn text<'py>(key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyString>> {
    key.cast().cloned().or_else(|_| key.str())
}
