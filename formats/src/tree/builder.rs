//! Assembles a parser's events into a tree, within the limits and without recursion.

use super::node::{Node, Value};
use crate::error::{Error, Result};
use crate::limits::{MAX_DEPTH, MAX_REPEATED_VALUES, MAX_VALUES};
use crate::words::quoted;
use slackline_solver::limits::MAX_TASKS;
use std::collections::{HashMap, HashSet};

/// A long scalar that an alias repeats counts as one value for each so many bytes.
const BYTES_PER_VALUE: usize = 64;
/// Up to so many keys, comparing each pair is quicker than hashing them.
const FEW_KEYS: usize = 16;

/// How much of a tree a node is, with its aliases written out.
#[derive(Clone, Copy, Default)]
struct Extent {
    values: usize,
    depth: usize,
}

/// A list or map that has not ended yet. A map's items are keys and values in turn.
struct Open<'a> {
    line: usize,
    is_map: bool,
    anchor: usize,
    items: Vec<Node<'a>>,
    extent: Extent,
}

/// An anchor of 0 is none.
#[derive(Default)]
pub(super) struct Builder<'a> {
    open: Vec<Open<'a>>,
    root: Option<Node<'a>>,
    anchors: HashMap<usize, (Node<'a>, Extent)>,
    values: usize,
    repeated: usize,
}

impl<'a> Builder<'a> {
    pub fn scalar(&mut self, line: usize, value: Value<'a>, anchor: usize) -> Result<()> {
        let bytes =
            if let Value::Bare(text) | Value::Quoted(text) = &value { text.len() } else { 0 };
        let extent = Extent { values: 1 + bytes / BYTES_PER_VALUE, depth: 0 };
        self.add(Node { line, value }, extent, anchor)
    }

    pub fn start(&mut self, line: usize, is_map: bool, anchor: usize) -> Result<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(Error::too_deep(line));
        }
        let extent = Extent { values: 1, depth: 1 };
        self.open.push(Open { line, is_map, anchor, items: Vec::new(), extent });
        Ok(())
    }

    pub fn end(&mut self) -> Result<()> {
        let Some(Open { line, is_map, anchor, items, extent }) = self.open.pop() else {
            return Ok(());
        };
        let value = if is_map { map(items)? } else { Value::List(items.into()) };
        self.add(Node { line, value }, extent, anchor)
    }

    pub fn alias(&mut self, line: usize, anchor: usize) -> Result<()> {
        let Some((node, extent)) = self.anchors.get(&anchor).cloned() else {
            return Err(Error::at(line, "this alias stands inside its own anchor; move it out"));
        };
        self.repeated += extent.values;
        if self.repeated > MAX_REPEATED_VALUES {
            return Err(Error::too_many(line, MAX_REPEATED_VALUES, "values repeated by aliases"));
        }
        if self.open.len() + extent.depth > MAX_DEPTH {
            return Err(Error::too_deep(line));
        }
        self.add(node, extent, 0)
    }

    fn add(&mut self, node: Node<'a>, extent: Extent, anchor: usize) -> Result<()> {
        self.values += 1;
        if self.values > MAX_VALUES {
            return Err(Error::too_many(node.line, MAX_VALUES, "values"));
        }
        // The readers would refuse so many tasks too, but only after all of them were parsed.
        if let [.., map, list] = &self.open[..]
            && list.items.len() == MAX_TASKS
            && !list.is_map
            && map.items.last().is_some_and(|key| key.text().is_ok_and(|key| key == "tasks"))
        {
            return Err(Error::too_many(node.line, MAX_TASKS, "tasks"));
        }
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), extent));
        }
        match self.open.last_mut() {
            Some(parent) => {
                parent.extent.values += extent.values;
                parent.extent.depth = parent.extent.depth.max(extent.depth + 1);
                parent.items.push(node);
            }
            None if node.is_blank() => {}
            None if self.root.is_some() => {
                return Err(node.error("a second document starts here; keep one in a file"));
            }
            None => self.root = Some(node),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Node<'a>> {
        self.root.ok_or_else(|| Error::new("the file holds no data"))
    }
}

/// Pairs keys with values, refuses a repeated key, and applies YAML's `<<`.
fn map(items: Vec<Node<'_>>) -> Result<Value<'_>> {
    let (mut entries, mut merged) = (Vec::with_capacity(items.len() / 2), Vec::new());
    let mut items = items.into_iter();
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        if matches!(&key.value, Value::Bare(text) if text == "<<") {
            for source in value.one_or_many() {
                merged.extend_from_slice(source.entries()?);
            }
        } else {
            entries.push((key, value));
        }
    }
    if let Some(key) = repeated_key(&entries)? {
        return Err(key.error(format!("{} is given twice; keep one", quoted(key.text()?))));
    }
    if !merged.is_empty() {
        let mut seen: HashSet<_> = entries.iter().filter_map(|(key, _)| key.text().ok()).collect();
        let inherited: Vec<_> = merged
            .iter()
            .filter(|(key, _)| key.text().is_ok_and(|key| seen.insert(key)))
            .cloned()
            .collect();
        entries.extend(inherited);
    }
    Ok(Value::Map(entries.into()))
}

fn repeated_key<'n, 'a>(entries: &'n [(Node<'a>, Node<'a>)]) -> Result<Option<&'n Node<'a>>> {
    let mut seen = (entries.len() > FEW_KEYS).then(|| HashSet::with_capacity(entries.len()));
    for (at, (key, _)) in entries.iter().enumerate() {
        let text = key.text()?;
        let is_repeat = match &mut seen {
            Some(seen) => !seen.insert(text),
            None => entries[..at].iter().any(|(earlier, _)| earlier.text() == Ok(text)),
        };
        if is_repeat {
            return Ok(Some(key));
        }
    }
    Ok(None)
}
