//! Tells a file's format from its content.

use crate::error::{Error, Result};
use crate::words::uncommented;
use crate::{Format, dot, pipeline, sheet, task_list};

pub(crate) fn detect(text: &str) -> Result<Format> {
    let start = text.trim_start();
    if is_json(text) {
        return Ok(Format::Json);
    }
    if ["<?", "<!", "<adag"].iter().any(|mark| start.starts_with(mark)) {
        return Ok(Format::Dax);
    }
    if dot::starts_graph(text) {
        return Ok(Format::Dot);
    }
    // A sheet's title may look like anything, so its header is sought before the weaker signs.
    let (steps, tasks) =
        (sheet::likeness(text, pipeline::COLUMNS), sheet::likeness(text, task_list::COLUMNS));
    let sheet = if steps > tasks { Format::Pipeline } else { Format::Csv };
    let first = uncommented(text).next().map_or("", |(_, line)| line);
    let opens_with = |marks: &[&str]| marks.iter().any(|mark| first.starts_with(mark));
    if steps.max(tasks) == 1.0 {
        Ok(sheet)
    } else if opens_with(&["<"]) {
        Ok(Format::Dax)
    } else if opens_with(&["@"]) {
        Ok(Format::Tgff)
    } else if first.parse::<u64>().is_ok() {
        Ok(Format::Stg)
    } else if opens_with(&["---", "%YAML", "{"]) || opens_with_key(first) {
        Ok(Format::Yaml)
    } else if steps.max(tasks) > 0.0 {
        Ok(sheet)
    } else {
        let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        Err(Error::new(format!(
            "cannot tell the format; name it with --format ({}), or, for CSV, add a header with \
             the columns name, work and predecessors",
            names.join(", ")
        )))
    }
}

fn opens_with_key(line: &str) -> bool {
    line.split_once(':').is_some_and(|(key, _)| !key.contains(sheet::DELIMITERS))
}

/// Whether a text opens as JSON does. YAML may open with a brace too, but not with a quoted key.
pub(crate) fn is_json(text: &str) -> bool {
    let start = text.trim_start();
    let inner = start.get(1..).unwrap_or("").trim_start();
    match start.chars().next() {
        Some('{') => inner.is_empty() || inner.starts_with(['"', '}', '/']),
        Some('[') => inner.is_empty() || inner.starts_with(['"', '{', '[', ']']),
        _ => start.starts_with("//") && !dot::starts_graph(text) && text.contains("\":"),
    }
}
