//! References to tasks, profiles and clusters, by name or by position.

use crate::error::{Error, Result};
use crate::tree::{Node, Value};
use crate::words::quoted;
use std::cell::Cell;
use std::collections::HashMap;

/// How closely a file follows the API.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// The problem's keys stand at the top.
    Short,
    /// It is laid out as a `SolveRequest`, in YAML.
    Request,
    /// It is a `SolveRequest` in JSON, and so means what protobuf says.
    Protobuf,
}

/// The names of one list of things.
pub(super) struct Names<'n> {
    kind: &'static str,
    count: usize,
    /// `None` for a name that several have.
    positions: HashMap<&'n str, Option<u32>>,
    numbers: Numbers,
    layout: Layout,
    /// The line and the value of a position in quotes that is also something else's name.
    doubtful: Cell<Option<(usize, u32)>>,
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
    pub fn new(kind: &'static str, names: &[Option<&'n Node>], layout: Layout) -> Self {
        let mut numbers =
            if layout == Layout::Short { Numbers::PositionsIfClear } else { Numbers::Positions };
        let mut positions = HashMap::with_capacity(names.len());
        for (position, name) in (0..).zip(names) {
            let Some((name, Ok(text))) = name.map(|name| (name, name.text())) else { continue };
            positions.entry(text).and_modify(|known| *known = None).or_insert(Some(position));
            if is_bare_number(name) {
                numbers = Numbers::Names;
            }
        }
        Self { kind, count: names.len(), positions, numbers, layout, doubtful: Cell::new(None) }
    }

    pub fn numbers_are_names(&self) -> bool {
        self.numbers == Numbers::Names
    }

    /// The warning for a reference that a person may have meant as a name.
    pub fn doubt(&self) -> Option<String> {
        let (line, position) = self.doubtful.get()?;
        Some(format!(
            "line {line}: \"{position}\" counts as a position, as in protobuf's JSON, though \
             another {} has that name; to refer to names, move the keys out of \"problem\"",
            self.kind
        ))
    }

    pub fn resolve(&self, reference: &Node) -> Result<u32> {
        let (kind, text) = (self.kind, reference.text()?);
        if is_bare_number(reference) && self.numbers != Numbers::Names {
            return self.at_position(reference);
        }
        // Protobuf's JSON may put a number in quotes.
        let position = text.parse::<u32>().ok().filter(|_| self.numbers == Numbers::Positions);
        let named = self.positions.get(text);
        if let Some(position) =
            position.filter(|_| self.layout == Layout::Protobuf || named.is_none())
        {
            if named.is_some_and(|&named| named != Some(position)) && self.doubtful.get().is_none()
            {
                self.doubtful.set(Some((reference.line, position)));
            }
            return self.at_position(reference);
        }
        match named {
            Some(&Some(position)) => Ok(position),
            Some(None) => Err(reference.error(format!(
                "more than one {kind} is named {}; give each its own name",
                quoted(text)
            ))),
            None => Err(Error::missing(kind, text, self.positions.keys().copied(), reference.line)),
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
}

fn is_bare_number(node: &Node) -> bool {
    let is_number = |text: &str| !text.contains(char::is_alphabetic) && text.parse::<f64>().is_ok();
    matches!(&node.value, Value::Bare(text) if is_number(text))
}
