//! Plans and tables as text, CSV, SVG and JSON. Nothing here reads or writes a file.

pub mod gantt_svg;
mod gantt_text;
mod palette;
pub mod plan_csv;
pub mod plot_svg;
pub mod schedule;
pub mod summary;
mod svg;
pub mod table;
pub mod text;
pub mod trace;
pub mod units;

use crate::failure::{Exit, Failure};

/// A message of the API in protobuf's JSON form. It fails on an enum value of a later release.
pub fn json(message: &impl serde::Serialize) -> Result<String, Failure> {
    let text = serde_json::to_string_pretty(message);
    let fault = |error| Failure::new(Exit::Fault, format_args!("cannot write JSON: {error}"));
    text.map(|text| text + "\n").map_err(fault)
}

/// Rows as CSV.
fn csv<R: IntoIterator<Item = String>>(header: &[&str], rows: impl Iterator<Item = R>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = header.iter().map(|title| title.replace(' ', "_"));
    let written = writer
        .write_record(header)
        .and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row)));
    written.expect("rows as wide as their header always fit in memory");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
