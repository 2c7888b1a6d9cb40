//! The outline of a TGFF file: blocks of the form `@LABEL NUMBER { ... }`.

use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::words::{quoted, same_key};

/// The most blocks that a message lists.
const LISTED: usize = 20;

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

    /// Whether `wish` is this block's number, or its label and its number.
    fn answers(&self, wish: &str) -> bool {
        let label = wish.trim_start_matches('@').strip_suffix(self.number);
        label.is_some_and(|l| l.is_empty() || same_key(l.trim_end_matches(':'), self.label))
    }
}

/// The words of a line before its comment.
pub(super) fn words(line: &str) -> Vec<&str> {
    line.split('#').next().unwrap_or(line).split_whitespace().collect()
}

pub(super) fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let mut blocks = Vec::new();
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
    open.map_or(Ok(blocks), |block| Err(unclosed(&block)))
}

fn unclosed(block: &Block) -> Error {
    Error::at(block.line, format!("{} is never closed; add its }}", block.title()))
}

/// The block that the user asked for with `flag`, or else the first.
pub(super) fn choose<'b, 'a>(
    blocks: &[&'b Block<'a>],
    wish: Option<&str>,
    flag: &str,
) -> Result<&'b Block<'a>> {
    let mut fitting = blocks.iter().filter(|block| wish.is_none_or(|wish| block.answers(wish)));
    let fault = match (fitting.next(), fitting.next()) {
        (Some(block), None) => return Ok(block),
        (Some(block), _) if wish.is_none() => return Ok(block),
        (Some(_), _) => "fits several",
        (None, _) => "fits nothing",
    };
    let name = |block: &&Block| format!("{}:{}", block.label, block.number);
    let choices = blocks.iter().take(LISTED).map(name).collect::<Vec<_>>().join(", ");
    let wish = quoted(wish.unwrap_or(""));
    Err(Error::new(format!("{flag} {wish} {fault}; choose from {choices}")))
}
