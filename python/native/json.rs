//! Dicts as JSON, for the readers of problems, platforms and plans.

use crate::failure::bad_input;
use crate::value::{Value, text};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use slackline_formats::limits::{MAX_DEPTH, MAX_FILE_BYTES};

/// Unlike `json.dumps`, it takes any key and NumPy's values, and writes what JSON has no place
/// for as text, so that the reader refuses it with the task and the field.
#[pyfunction]
pub fn encode<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
    let mut json = Vec::new();
    write(object, 0, &mut json)?;
    Ok(PyBytes::new(object.py(), &json))
}

fn write(object: &Bound<'_, PyAny>, depth: usize, json: &mut Vec<u8>) -> PyResult<()> {
    if depth > MAX_DEPTH {
        return Err(bad_input(format_args!(
            "a dict is nested more than {MAX_DEPTH} deep, which is the limit; does it hold itself?"
        )));
    }
    if json.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(bad_input(format_args!("a dict takes over {limit} MiB, which is the limit")));
    }
    let written = match Value::of(object)? {
        Value::None => serde_json::to_writer(json, &()),
        Value::Flag(flag) => serde_json::to_writer(json, &flag),
        Value::Whole(number) => serde_json::to_writer(json, &number),
        Value::Number(number) if number.is_finite() => serde_json::to_writer(json, &number),
        Value::Number(number) => serde_json::to_writer(json, &number.to_string()),
        Value::Text(text) => serde_json::to_writer(json, &text.to_string_lossy()),
        Value::Other(name) => serde_json::to_writer(json, &format!("<{name}>")),
        Value::List(items) => {
            return enclose(*b"[]", items.try_iter()?, json, |item, json| {
                write(&item?, depth + 1, json)
            });
        }
        Value::Map(entries) => {
            return enclose(*b"{}", entries, json, |(key, value), json| {
                serde_json::to_writer(&mut *json, &text(&key)?.to_string_lossy())
                    .map_err(bad_input)?;
                json.push(b':');
                write(&value, depth + 1, json)
            });
        }
    };
    written.map_err(bad_input)
}

fn enclose<T>(
    [opening, closing]: [u8; 2],
    items: impl IntoIterator<Item = T>,
    json: &mut Vec<u8>,
    write_item: impl Fn(T, &mut Vec<u8>) -> PyResult<()>,
) -> PyResult<()> {
    json.push(opening);
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            json.push(b',');
        }
        write_item(item, json)?;
    }
    json.push(closing);
    Ok(())
}
