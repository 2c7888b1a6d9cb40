//! The outline of a TGFF file: blocks of the form `@LABEL NUMBER { ... }`.

use crate::error::{Error, Result};
use crate::graph::Choice;
use crate::limits::MAX_VALUES;
use crate::quantity::{Quantity, parse_quantity};
use crate::words::quoted;

pub(super) struct Outline<'a> {
    pub blocks: Vec<Block<'a>>,
    /// What `@HYPERPERIOD` says.
    pub hyperperiod: Option<f64>,
}

pub(super) struct Block<'a> {
    pub label: &'a str,
    pub number: &'a str,
    pub line: usize,
    /// Its lines, trimmed, with their numbers. Comments stay, since they name the columns.
    pub body: Vec<(usize, &'a str)>,
}

impl Block<'_> {
    pub fn title(&self) -> String {
        format!("@{} {}", self.label, self.number)
    }

    pub fn choice(&self) -> Choice {
        Choice { label: self.label.to_owned(), number: self.number.to_owned() }
    }
}

/// The words of a line before its comment.
pub(super) fn words(line: &str) -> Vec<&str> {
    line.split('#').next().unwrap_or(line).split_whitespace().collect()
}

pub(super) fn outline(text: &str) -> Result<Outline<'_>> {
    let (mut blocks, mut hyperperiod) = (Vec::new(), None);
    let mut heading = None;
    let mut open: Option<Block> = None;
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, text)| !text.is_empty());
    for (count, (line, text)) in lines.enumerate() {
        if count >= MAX_VALUES {
            return Err(Error::too_many(line, MAX_VALUES, "lines"));
        }
        let code = text.split('#').next().unwrap_or(text).trim_end();
        match &mut open {
            Some(_) if code == "}" => blocks.extend(open.take()),
            Some(block) if code.starts_with('@') => return Err(unclosed(block)),
            Some(block) => block.body.push((line, text)),
            None if code.is_empty() => {}
            None => {
                if let Some(rest) = code.strip_prefix('@') {
                    let mut words = rest.trim_end_matches('{').split_whitespace();
                    let (label, number) = (words.next().unwrap_or(""), words.next().unwrap_or("0"));
                    if label.eq_ignore_ascii_case("HYPERPERIOD") {
                        hyperperiod =
                            parse_quantity(number, Quantity::Time).ok().filter(|&time| time > 0.0);
                    }
                    heading = Some(Block { label, number, line, body: Vec::new() });
                } else if code != "{" || heading.is_none() {
                    let message = "stands outside every @BLOCK { }; move it, or start it with #";
                    return Err(Error::at(line, format!("{} {message}", quoted(code))));
                }
                if code.ends_with('{') {
                    open = heading.take();
                }
            }
        }
    }
    open.map_or(Ok(Outline { blocks, hyperperiod }), |block| Err(unclosed(&block)))
}

fn unclosed(block: &Block) -> Error {
    Error::at(block.line, format!("{} is never closed; add its }}", block.title()))
}
