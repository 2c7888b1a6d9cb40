//! Parses XML within the limits, and finds the lines of its nodes.

use crate::error::{Error, Result};
use crate::limits::{MAX_ATTRIBUTES, MAX_DEPTH, MAX_VALUES};
use crate::words::{near_miss, unknown};
use roxmltree::{Node, ParsingOptions};

/// What holds no tags, by how it starts and ends.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// A parsed file.
pub(crate) struct Xml<'a> {
    document: roxmltree::Document<'a>,
    lines: Lines,
}

impl<'a> Xml<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        // The declaration must open the text, but pasting leaves blank lines above it.
        let body = text.trim_start();
        let lines = Lines::new(text, text.len() - body.len());
        Ok(Self { document: parse(body, &lines)?, lines })
    }

    pub fn root(&self) -> Node<'_, 'a> {
        self.document.root_element()
    }

    pub fn line(&self, node: Node) -> usize {
        self.lines.at(node.range().start)
    }

    pub fn error(&self, node: Node, message: impl Into<String>) -> Error {
        Error::at(self.line(node), message)
    }

    /// An attribute that must be there.
    pub fn attribute<'n>(&self, node: Node<'n, '_>, name: &str) -> Result<&'n str> {
        node.attribute(name).map(str::trim).ok_or_else(|| {
            let tag = node.tag_name().name();
            self.error(node, format!(r#"<{tag}> has no {name}; add {name}="...""#))
        })
    }

    /// Formats have many elements that do not matter here, but a slip in one that does would lose
    /// tasks or edges.
    pub fn refuse_misspelt(&self, parent: Node, known: &[&str]) -> Result<()> {
        for node in parent.children().filter(Node::is_element) {
            let name = node.tag_name().name();
            if near_miss(name, known.iter().copied()).is_some_and(|meant| meant != name) {
                return Err(self.error(node, unknown("element", name, known)));
            }
        }
        Ok(())
    }
}

/// The children that have one of these names, in any namespace.
pub(crate) fn elements<'a, 'x>(
    parent: Node<'a, 'x>,
    names: &'static [&str],
) -> impl Iterator<Item = Node<'a, 'x>> {
    parent.children().filter(|node| names.contains(&node.tag_name().name()))
}

fn parse<'a>(body: &'a str, lines: &Lines) -> Result<roxmltree::Document<'a>> {
    refuse_outsized(body, lines)?;
    let above = lines.at(0) - 1;
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: MAX_VALUES as u32, ..Default::default() };
    roxmltree::Document::parse_with_options(body, options).map_err(|error| {
        use roxmltree::Error::{NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream};
        let last = lines.at(body.trim_end().len());
        match error {
            NodesLimitReached => Error::too_many(last, MAX_VALUES, "XML nodes"),
            UnclosedRootNode | UnexpectedEndOfStream => {
                Error::at(last, "the XML ends before its root is closed; is the file cut short?")
            }
            _ => Error::at(above + error.pos().row as usize, format!("malformed XML: {error}")),
        }
    })
}

/// Skims the tags for what would take the parser more than linear time: entities, deep nesting,
/// and many attributes. Whatever is malformed is left for the parser to name.
fn refuse_outsized(body: &str, lines: &Lines) -> Result<()> {
    let (mut rest, mut depth) = (body, 0_usize);
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let offset = body.len() - rest.len();
        let line = || lines.at(offset);
        if let Some((start, end)) = OPAQUE.iter().find(|(start, _)| rest.starts_with(start)) {
            rest = rest[start.len()..].split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let (length, attributes) = skim_tag(rest);
        match rest.as_bytes()[..length] {
            [_, b'/', ..] => depth = depth.saturating_sub(1),
            [_, b'!', ..] | [.., b'/'] => {}
            _ => depth += 1,
        }
        if depth > MAX_DEPTH {
            return Err(Error::too_deep(line()));
        }
        if attributes > MAX_ATTRIBUTES {
            return Err(Error::too_many(line(), MAX_ATTRIBUTES, "attributes in a tag"));
        }
        rest = &rest[length..];
    }
    match body.find("<!ENTITY").map(|offset| lines.at(offset)) {
        Some(line) => Err(Error::at(line, "entities are not expanded; write their text instead")),
        None => Ok(()),
    }
}

/// The length of the tag that opens a text, less its `>`, and how many attributes it has.
fn skim_tag(text: &str) -> (usize, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (_, b'<') | (None, b'>') => return (at, attributes),
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'=') => attributes += 1,
            _ => quote = quote.filter(|&open| open != byte),
        }
    }
    (text.len(), attributes)
}

/// Finds lines by bisection: the parser would count from the top each time.
struct Lines {
    breaks: Vec<u32>,
    skipped: usize,
}

impl Lines {
    fn new(text: &str, skipped: usize) -> Self {
        Self { breaks: text.match_indices('\n').map(|(at, _)| at as u32).collect(), skipped }
    }

    fn at(&self, offset: usize) -> usize {
        1 + self.breaks.partition_point(|&at| (at as usize) < offset + self.skipped)
    }
}
