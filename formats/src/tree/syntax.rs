//! Drives the JSON and YAML parsers.

use super::builder::Builder;
use super::{Node, Value};
use crate::detect::is_json;
use crate::error::{Error, Result};
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use saphyr_parser::{Event, Parser, ScalarStyle};

pub(crate) fn json_or_yaml(text: &str) -> Result<Node<'_>> {
    if is_json(text) { json(text) } else { yaml(text) }
}

pub(crate) fn json(text: &str) -> Result<Node<'_>> {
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
