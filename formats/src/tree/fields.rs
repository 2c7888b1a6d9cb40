//! Reads a map whose keys are all known, so that a misspelt one is an error.

use super::node::Node;
use crate::error::Result;
use crate::quantity::Quantity;
use crate::words::{same_key, unknown};

/// The version of Slackline's own files that this release writes, and the latest that it reads.
const VERSION: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) struct Fields<'n, 'a> {
    pub node: &'n Node<'a>,
}

impl<'n, 'a> Fields<'n, 'a> {
    pub fn new(node: &'n Node<'a>, known: &[&str]) -> Result<Self> {
        debug_assert!(known.len() <= u64::BITS as usize);
        let mut seen = 0_u64;
        for (key, _) in node.entries()? {
            let name = key.text()?;
            let Some(index) = known.iter().position(|known| same_key(known, name)) else {
                return Err(key.error(unknown("key", name, known)));
            };
            if seen & (1 << index) != 0 {
                return Err(key.error(format!("{} is given twice; keep one", known[index])));
            }
            seen |= 1 << index;
        }
        Ok(Self { node })
    }

    /// The top of a file. Its version comes first, since a later one explains unknown keys.
    pub fn of_file(root: &'n Node<'a>, known: &[&str]) -> Result<Self> {
        if let Some(node) = root.get("version") {
            let version = node.whole().map_err(|error| error.within("version"))?;
            if version != VERSION {
                return Err(node.error(format!(
                    "this release reads version {VERSION} of the format, not {version}; \
                     upgrade Slackline, or mend the version"
                )));
            }
        }
        Self::new(root, &[known, &["version"]].concat())
    }

    /// Reads a key's value, if it has one. Errors name the key.
    pub fn read<T>(
        self,
        key: &str,
        read: impl FnOnce(&'n Node<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.node.get(key).map(read).transpose().map_err(|error| error.within(key))
    }

    pub fn require<T>(self, key: &str, read: impl FnOnce(&'n Node<'a>) -> Result<T>) -> Result<T> {
        read(self.node.require(key)?).map_err(|error| error.within(key))
    }

    pub fn quantity(self, key: &str, quantity: Quantity) -> Result<Option<f64>> {
        self.read(key, |node| node.quantity(quantity))
    }

    /// A quantity that protobuf's JSON leaves out when it is 0.
    pub fn or_zero(self, key: &str, quantity: Quantity) -> Result<f64> {
        Ok(self.quantity(key, quantity)?.unwrap_or(0.0))
    }

    pub fn name(self) -> Result<&'n str> {
        Ok(self.read("name", Node::text)?.unwrap_or(""))
    }

    /// Refuses two keys that say the same thing in two ways.
    pub fn either(self, first: &str, second: &str) -> Result<()> {
        match self.node.get(first).and(self.node.get(second)) {
            Some(node) => Err(node.error(format!("give {first} or {second}, not both"))),
            None => Ok(()),
        }
    }
}
