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

/// A message of the API in protobuf's JSON form.
pub fn json(message: &impl serde::Serialize) -> String {
    // Only an enum value that a later server has added can fail, and the error then says so.
    let text = serde_json::to_string_pretty(message);
    text.unwrap_or_else(|error| serde_json::json!({ "error": error.to_string() }).to_string())
        + "\n"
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
