//! The attributes of a graph's nodes or edges, kept as a column for each name.

use crate::error::{Error, Result};
use crate::quantity::{Quantity, is_time, parse_quantity, parse_signed, split_unit};
use crate::tree::{Node, Value};
use crate::words::quoted;
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

/// The value of an attribute.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Attribute {
    /// A number without a unit.
    Number(f64),
    /// Any text. It may be a number with a unit, such as `3ms`.
    Text(Arc<str>),
    /// Several values, as of `cores` and `work_by_cluster`.
    List(Arc<[Attribute]>),
}

impl From<f64> for Attribute {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Attribute {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Vec<Attribute>> for Attribute {
    fn from(items: Vec<Attribute>) -> Self {
        Self::List(items.into())
    }
}

impl Attribute {
    /// A value of JSON, YAML or GML, unless it holds keys.
    pub(crate) fn of_tree(node: &Node) -> Option<Self> {
        match &node.value {
            Value::Bare(text) | Value::Quoted(text) => Some(text.as_ref().into()),
            Value::List(items) => {
                items.iter().map(Self::of_tree).collect::<Option<Vec<_>>>().map(Into::into)
            }
            Value::Null => Some(f64::NAN.into()),
            Value::Map(_) => None,
        }
    }

    /// Whether it says nothing, as DOT's `weight=""` does.
    fn is_empty(&self) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Text(text) => text.trim().is_empty(),
            Self::List(items) => items.is_empty(),
        }
    }

    /// Whether it is what tools write for a number that is not known.
    fn is_missing(&self) -> bool {
        match self {
            Self::Number(number) => number.is_nan(),
            Self::Text(text) => ["nan", ".nan"].iter().any(|w| w.eq_ignore_ascii_case(text.trim())),
            Self::List(_) => false,
        }
    }

    /// Whether it is a number, bare or with a unit of time, work or data.
    pub(crate) fn is_numeric(&self) -> bool {
        let reads = |text: &str| {
            [Quantity::Time, Quantity::Work, Quantity::Data]
                .iter()
                .any(|&q| parse_signed(text, q).is_ok())
        };
        match self {
            Self::Number(_) => true,
            Self::Text(text) => {
                text.trim_start().starts_with(|c: char| !c.is_alphabetic()) && reads(text)
            }
            Self::List(items) => items.iter().all(Self::is_numeric),
        }
    }

    /// Whether it is meant as a number, though it may be a malformed one.
    pub(crate) fn opens_with_digit(&self) -> bool {
        self.is_numeric()
            || matches!(self, Self::Text(text) if text.starts_with(|c: char| c.is_ascii_digit()))
    }

    pub(crate) fn is_time(&self) -> bool {
        matches!(self, Self::Text(text) if is_time(text))
    }

    /// A single value as text, with `unit` if it is a number that has none of its own.
    pub(crate) fn text(&self, unit: &str) -> Result<Cow<'_, str>> {
        match self {
            Self::Number(number) => Ok(format!("{number}{unit}").into()),
            Self::Text(text)
                if unit.is_empty() || !split_unit(text).1.is_empty() || is_time(text) =>
            {
                Ok(Cow::Borrowed(text))
            }
            Self::Text(text) => Ok(format!("{text}{unit}").into()),
            Self::List(_) => Err(Error::new("found a list, but expected a single value")),
        }
    }

    /// The number, if it needs no reading: it is valid, and no unit applies.
    pub(crate) fn bare(&self, unit: &str) -> Option<f64> {
        match *self {
            Self::Number(number) if unit.is_empty() && number.is_finite() && number >= 0.0 => {
                Some(number + 0.0)
            }
            _ => None,
        }
    }

    pub(crate) fn time(&self, unit: &str) -> Result<f64> {
        self.bare(unit).map_or_else(|| parse_quantity(&self.text(unit)?, Quantity::Time), Ok)
    }

    /// The items of a list, or of a text such as `[1, 2]`, which is how DOT and GraphML hold one.
    pub(crate) fn items(&self) -> Option<Arc<[Self]>> {
        match self {
            Self::List(items) => Some(Arc::clone(items)),
            Self::Text(text) => {
                let inner = text.trim().strip_prefix('[')?.strip_suffix(']')?;
                let items = inner.split(',').map(|item| item.trim().trim_matches(['\'', '"']));
                Some(items.filter(|item| !item.is_empty()).map(Self::from).collect())
            }
            Self::Number(_) => None,
        }
    }
}

/// One value, and the line that it stands on.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub value: Attribute,
    pub line: usize,
}

/// Names that differ only in letter case share a column.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    /// As each was first written.
    pub titles: Vec<String>,
    /// For each title, the items that have it. A later value replaces an earlier one.
    cells: Vec<Vec<(u32, Cell)>>,
    /// By each spelling so far, and by the lower-case one.
    places: HashMap<String, usize>,
    /// The column that was set last, which most often is the next one too.
    latest: usize,
    pub count: usize,
}

impl Columns {
    pub fn set(&mut self, item: u32, title: &str, cell: Cell) {
        if cell.value.is_empty() {
            return;
        }
        if self.titles.get(self.latest).is_none_or(|latest| latest != title) {
            self.latest = self.places.get(title).copied().unwrap_or_else(|| self.add(title));
        }
        self.count += 1;
        // The column stays, so that work which is missing everywhere is not taken for unstated.
        if !cell.value.is_missing() {
            self.cells[self.latest].push((item, cell));
        }
    }

    fn add(&mut self, title: &str) -> usize {
        let place = *self.places.entry(title.to_lowercase()).or_insert(self.titles.len());
        if place == self.titles.len() {
            self.titles.push(title.to_owned());
            self.cells.push(Vec::new());
        }
        self.places.insert(title.to_owned(), place);
        place
    }

    /// The column of a title in lower case.
    pub fn place(&self, title: &str) -> Option<usize> {
        self.places.get(title).copied()
    }

    pub fn cells(&self, place: usize) -> &[(u32, Cell)] {
        &self.cells[place]
    }

    /// Each of so many items' value in a column, if there is one.
    pub fn by_item(&self, place: Option<usize>, items: usize) -> Vec<Option<&Cell>> {
        let mut values = vec![None; items];
        for (item, cell) in place.map_or(&[][..], |place| self.cells(place)) {
            if let Some(value) = values.get_mut(*item as usize) {
                *value = Some(cell);
            }
        }
        values
    }

    /// Reads a cell with `read`, whose errors get its line and its column's title.
    pub fn read<T>(
        &self,
        place: usize,
        cell: &Cell,
        read: impl FnOnce(&Attribute) -> Result<T>,
    ) -> Result<T> {
        read(&cell.value).map_err(|error| {
            let title = quoted(&self.titles[place]);
            Error::at(cell.line, error.message).within(title.trim_matches('"'))
        })
    }
}
