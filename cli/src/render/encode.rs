//! JSON and CSV.

use crate::failure::{Exit, Failure};

/// A message of the API in protobuf's JSON form. It fails on an enum value of a later release.
pub fn json(message: &impl serde::Serialize) -> Result<String, Failure> {
    let text = serde_json::to_string_pretty(message);
    let fault = |error| Failure::new(Exit::Fault, format_args!("cannot write JSON: {error}"));
    text.map(|text| text + "\n").map_err(fault)
}

/// Rows as CSV.
pub fn csv<R: IntoIterator<Item = String>>(
    header: &[&str],
    rows: impl Iterator<Item = R>,
) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = header.iter().map(|title| title.replace(' ', "_"));
    let written = writer
        .write_record(header)
        .and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row)));
    written.expect("rows as wide as their header always fit in memory");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
