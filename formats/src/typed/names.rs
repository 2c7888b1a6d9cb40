//! References to tasks, profiles and clusters, by name or by position.

use crate::error::Result;
use crate::graph::missing;
use crate::tree::{Node, Value};
use crate::words::quoted;
use std::collections::HashMap;

/// The names of one list of things.
pub(super) struct Names<'n> {
    kind: &'static str,
    count: usize,
    /// `None` for a name that several have.
    positions: HashMap<&'n str, Option<u32>>,
    numbers: Numbers,
}

/// What a number without quotes refers to.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    /// The file follows the API.
    Positions,
    /// A position, unless it is also the name of something else.
    PositionsIfClear,
    /// Some things are named by such numbers, and so are referred to by them.
    Names,
}

impl<'n> Names<'n> {
    /// `is_request`: the file is laid out as the API's `SolveRequest`.
    pub fn new(kind: &'static str, names: &[Option<&'n Node>], is_request: bool) -> Self {
        let mut numbers = if is_request { Numbers::Positions } else { Numbers::PositionsIfClear };
        let mut positions = HashMap::new();
        for (position, name) in (0..).zip(names) {
            let Some((name, Ok(text))) = name.map(|name| (name, name.text())) else { continue };
            positions.entry(text).and_modify(|known| *known = None).or_insert(Some(position));
            if is_bare_number(name) {
                numbers = Numbers::Names;
            }
        }
        Self { kind, count: names.len(), positions, numbers }
    }

    pub fn numbers_are_names(&self) -> bool {
        self.numbers == Numbers::Names
    }

    pub fn resolve(&self, reference: &Node) -> Result<u32> {
        let (kind, text) = (self.kind, reference.text()?);
        if is_bare_number(reference) && self.numbers != Numbers::Names {
            return self.at_position(reference);
        }
        match self.positions.get(text) {
            Some(&Some(position)) => Ok(position),
            Some(None) => Err(reference.error(format!(
                "more than one {kind} is named {}; give each its own name",
                quoted(text)
            ))),
            // Protobuf's JSON may put a number in quotes.
            None if self.numbers == Numbers::Positions && text.parse::<u32>().is_ok() => {
                self.at_position(reference)
            }
            None => Err(missing(kind, text, self.positions.keys().copied(), reference.line)),
        }
    }

    fn at_position(&self, reference: &Node) -> Result<u32> {
        let (kind, count, position) = (self.kind, self.count, reference.whole()?);
        let is_clear = || {
            let named = self.positions.get(position.to_string().as_str());
            named.is_none_or(|&named| named == Some(position))
        };
        if self.numbers == Numbers::PositionsIfClear && !is_clear() {
            return Err(reference.error(format!(
                "{position} is one {kind}'s name and another's position; write the name in quotes"
            )));
        }
        if position as usize >= count {
            return Err(reference.error(format!(
                "there is no {kind} at position {position}: there are {count}, counted from 0"
            )));
        }
        Ok(position)
    }

    /// A list of references, or a single one.
    pub fn resolve_all(&self, references: &Node) -> Result<Vec<u32>> {
        let references = references.list().unwrap_or(std::slice::from_ref(references));
        references.iter().map(|reference| self.resolve(reference)).collect()
    }
}

fn is_bare_number(node: &Node) -> bool {
    let is_number = |text: &str| !text.contains(char::is_alphabetic) && text.parse::<f64>().is_ok();
    matches!(&node.value, Value::Bare(text) if is_number(text))
}
