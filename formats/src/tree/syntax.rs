//! Drives the JSON and YAML parsers.

use super::builder::Builder;
use super::node::{Node, Value};
use crate::error::{Error, Result};
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use saphyr_parser::{Event, Parser, ScalarStyle};

/// Whether a text opens as JSON does. YAML may open with a brace too, but not with a quoted key.
pub(crate) fn is_json(text: &str) -> bool {
    let start = text.trim_start();
    let inner = start.get(1..).unwrap_or("").trim_start();
    match start.chars().next() {
        Some('{') => inner.is_empty() || inner.starts_with(['"', '}', '/']),
        Some('[') => inner.is_empty() || inner.starts_with(['"', '{', '[', ']']),
        _ => start.starts_with("//") && text.contains("\":"),
    }
}

/// The JSON inside a text that is JSON encoded twice. It stays on one line, as it is in the file.
pub(crate) fn unwrapped_json(text: &str) -> Option<String> {
    if !text.trim_start().starts_with("\"{") {
        return None;
    }
    Some(json(text).ok()?.text().ok()?.replace(['\n', '\r'], " "))
}

pub(crate) fn json_or_yaml(text: &str) -> Result<Node<'_>> {
    if is_json(text) { json(text) } else { yaml(text) }
}

pub(crate) fn json(text: &str) -> Result<Node<'_>> {
    strict_json(text).or_else(|error| {
        // Python writes these for floats that JSON lacks. YAML, which includes JSON, takes them.
        let mut values = text.split(':').map(|rest| rest.trim_start_matches([' ', '-']));
        let is_pythons =
            values.any(|value| value.starts_with("NaN") || value.starts_with("Infinity"));
        if is_pythons { yaml(text).or(Err(error)) } else { Err(error) }
    })
}

fn strict_json(text: &str) -> Result<Node<'_>> {
    let mut parser = LowLevelJsonParser::new();
    let mut builder = Builder::default();
    let (mut rest, mut line) = (text.trim_end().as_bytes(), 1);
    loop {
        let step = parser.parse_next(rest, true);
        let (read, unread) = rest.split_at(step.consumed_bytes);
        line += read.iter().filter(|&&byte| byte == b'\n').count();
        rest = unread;
        let Some(event) = step.event else { return builder.finish() };
        let event = event.map_err(|error| {
            let (cause, column) = (error.message(), error.location().start.column + 1);
            let mend = "look for a missing or extra comma, quote or bracket, or a comment";
            Error::at(line, format!("malformed JSON at column {column}: {cause}; {mend}"))
        })?;
        match event {
            JsonEvent::StartArray => builder.start(line, false, 0),
            JsonEvent::StartObject => builder.start(line, true, 0),
            JsonEvent::EndArray | JsonEvent::EndObject => builder.end(),
            JsonEvent::Null => builder.scalar(line, Value::Null, 0),
            JsonEvent::Boolean(b) => builder.scalar(line, Value::Bare(b.to_string().into()), 0),
            JsonEvent::Number(text) => builder.scalar(line, Value::Bare(text), 0),
            JsonEvent::String(text) | JsonEvent::ObjectKey(text) => {
                builder.scalar(line, Value::Quoted(text), 0)
            }
        }?;
    }
}

pub(crate) fn yaml(text: &str) -> Result<Node<'_>> {
    refuse_hard_spaces(text)?;
    let mut builder = Builder::default();
    for step in Parser::new_from_str(text) {
        let (event, span) = step.map_err(|error| {
            let (cause, line) = (error.info(), error.marker().line());
            if cause.contains("recursion limit") {
                return Error::too_deep(line);
            }
            // The parser points at where the value before a tab began.
            let is_tabbed =
                |(_, text): &(usize, &str)| text.trim_start_matches(' ').starts_with('\t');
            let tabbed = (1..).zip(text.lines()).skip(line.saturating_sub(1)).find(is_tabbed);
            if let Some((line, _)) = tabbed.filter(|_| cause.contains("tab")) {
                return Error::at(line, "malformed YAML: a tab indents this line; use spaces");
            }
            let mend = "check the indentation, brackets and quotes";
            Error::at(line, format!("malformed YAML: {cause}; {mend}"))
        })?;
        let line = span.start.line();
        match event {
            Event::SequenceStart(anchor, _) => builder.start(line, false, anchor),
            Event::MappingStart(anchor, _) => builder.start(line, true, anchor),
            Event::SequenceEnd | Event::MappingEnd => builder.end(),
            Event::Alias(anchor) => builder.alias(line, anchor),
            Event::Scalar(text, style, anchor, _) => {
                let value = match (style, text.as_ref()) {
                    // A key with nothing after it is more likely unfinished than meant as null.
                    (ScalarStyle::Plain, "") => Value::Bare("".into()),
                    (ScalarStyle::Plain, "~" | "null" | "Null" | "NULL") => Value::Null,
                    (ScalarStyle::Plain, _) => Value::Bare(text),
                    _ => Value::Quoted(text),
                };
                builder.scalar(line, value, anchor)
            }
            _ => Ok(()),
        }?;
    }
    builder.finish()
}

/// Text copied from a web page holds no-break spaces, which YAML takes for letters.
fn refuse_hard_spaces(text: &str) -> Result<()> {
    for (line, code) in (1..).zip(text.lines()) {
        let code = code.trim_start_matches([' ', '-']);
        if !code.starts_with('#') && (code.starts_with('\u{A0}') || code.contains(":\u{A0}")) {
            return Err(Error::at(line, "there is a no-break space here; type a plain one"));
        }
    }
    Ok(())
}
