//! Lists of tasks, profiles and graphs, which may be written as maps too.

use crate::error::Result;
use crate::tree::{Node, Value};

/// Things in a list, each with a `name`, or in a map from their names.
#[derive(Default)]
pub(super) struct Items<'n, 'a> {
    pub names: Vec<Option<&'n Node<'a>>>,
    pub nodes: Vec<&'n Node<'a>>,
}

impl<'n, 'a> Items<'n, 'a> {
    pub fn new(node: &'n Node<'a>) -> Result<Self> {
        let (names, nodes) = if let Value::Map(entries) = &node.value {
            if let Some(name) = entries.iter().find_map(|(_, item)| item.get("name")) {
                return Err(name.error("the key above is already the name; remove this one"));
            }
            entries.iter().map(|(name, item)| (Some(name), item)).unzip()
        } else {
            node.list()?.iter().map(|item| (item.get("name"), item)).unzip()
        };
        Ok(Self { names, nodes })
    }

    pub fn name(&self, position: usize) -> Result<&'n str> {
        self.names[position].map_or(Ok(""), Node::text).map_err(|error| error.within("name"))
    }
}
