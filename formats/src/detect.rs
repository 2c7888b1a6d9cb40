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
    if sheet::has_header(text, pipeline::COLUMNS) {
        return Ok(Format::Pipeline);
    }
    if sheet::has_header(text, task_list::COLUMNS) {
        return Ok(Format::Csv);
    }
    let first = uncommented(text).next().map_or("", |(_, line)| line);
    let is_key = |line: &str| line.contains(": ") || line.ends_with(':');
    if first.starts_with('<') {
        Ok(Format::Dax)
    } else if first.starts_with('@') {
        Ok(Format::Tgff)
    } else if first.parse::<u64>().is_ok() {
        Ok(Format::Stg)
    } else if is_key(first) || ["---", "%YAML", "{"].iter().any(|mark| first.starts_with(mark)) {
        Ok(Format::Yaml)
    } else if uncommented(text).take(20).any(|(_, line)| line.contains(sheet::DELIMITERS)) {
        Ok(Format::Csv)
    } else {
        let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        let names = names.join(", ");
        Err(Error::new(format!("cannot tell the format; name it with --format ({names})")))
    }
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
