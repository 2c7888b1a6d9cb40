//! A value of the tree, and the ways to read it.

use crate::error::{Error, Result};
use crate::quantity::{Quantity, parse_quantity};
use crate::words::{near_miss, quoted, same_key, unknown};
use std::borrow::Cow;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub line: usize,
    pub value: Value<'a>,
}

/// Scalars stay text until a reader knows what they are for, so a task may be named `no` or `1e3`.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Null,
    /// A scalar without quotes.
    Bare(Cow<'a, str>),
    Quoted(Cow<'a, str>),
    List(Rc<[Node<'a>]>),
    Map(Rc<[(Node<'a>, Node<'a>)]>),
}

impl<'a> Node<'a> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.line, message)
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.value {
            Value::Bare(text) | Value::Quoted(text) if !text.is_empty() => quoted(text),
            Value::Null | Value::Bare(_) | Value::Quoted(_) => "nothing".to_owned(),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "keys and values".to_owned(),
        };
        self.error(format!("found {found}, but expected {what}"))
    }

    /// Whether nothing was written here.
    pub fn is_blank(&self) -> bool {
        matches!(&self.value, Value::Bare(text) if text.is_empty())
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Bare(text) | Value::Quoted(text) => Ok(text),
            _ => Err(self.expected("a single value")),
        }
    }

    pub fn list(&self) -> Result<&[Self]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ if self.is_blank() => Ok(&[]),
            _ => Err(self.expected("a list, such as [a, b]")),
        }
    }

    pub fn entries(&self) -> Result<&[(Self, Self)]> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            _ => Err(self.expected("keys and values")),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    /// The value of a key, unless it is absent or null.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Value::Map(entries) = &self.value else { return None };
        let (_, node) = entries.iter().find(|(k, _)| k.text().is_ok_and(|k| same_key(k, key)))?;
        (!matches!(node.value, Value::Null)).then_some(node)
    }

    /// The value at the end of a path of keys.
    pub fn at(&self, path: &[&str]) -> Option<&Self> {
        path.iter().try_fold(self, |node, key| node.get(key))
    }

    /// The text at a key, if that holds a single value.
    pub fn text_at(&self, key: &str) -> Option<&str> {
        self.get(key)?.text().ok()
    }

    /// The items of a list, or a single value as a list of one.
    pub fn one_or_many(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ if self.is_blank() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn require(&self, key: &str) -> Result<&Self> {
        self.entries()?;
        self.get(key).ok_or_else(|| self.error(format!("{key} is missing; add it")))
    }

    /// Other tools' files have keys of their own, but a slip in one of `known` would lose it.
    pub fn refuse_misspelt(&self, known: &[&str]) -> Result<()> {
        for (key, _) in self.entries()? {
            let name = key.text()?;
            let is_slip = |meant: &str| !same_key(meant, name) && self.get(meant).is_none();
            if near_miss(name, known.iter().copied()).is_some_and(is_slip) {
                return Err(key.error(unknown("key", name, known)));
            }
        }
        Ok(())
    }

    /// The list at a key, or an empty one.
    pub fn list_at(&self, key: &str) -> Result<&[Self]> {
        self.get(key).map_or(Ok(&[]), |node| node.list().map_err(|error| error.within(key)))
    }

    /// Reads a scalar with `parse`, whose errors get this line.
    pub fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        if self.is_blank() {
            return Err(self.error("the value is missing; add it, or remove the key"));
        }
        parse(self.text()?).map_err(|error| self.error(error.message))
    }

    pub fn quantity(&self, quantity: Quantity) -> Result<f64> {
        self.parse(|text| parse_quantity(text, quantity))
    }

    /// A quantity that 0 makes no sense for.
    pub fn positive(&self, quantity: Quantity) -> Result<f64> {
        let value = self.quantity(quantity)?;
        if value > 0.0 { Ok(value) } else { Err(self.expected("a number above 0")) }
    }

    /// A count or a position. Protobuf's JSON allows `4.0` and `"4"`.
    pub fn whole(&self) -> Result<u32> {
        if let Ok(number) = self.text()?.parse() {
            return Ok(number);
        }
        let number = self.text()?.trim().parse::<f64>().ok();
        let whole = number.filter(|&number| number == f64::from(number as u32));
        whole.map(|number| number as u32).ok_or_else(|| self.expected("a whole number, 0 or more"))
    }

    pub fn flag(&self) -> Result<bool> {
        match self.text()?.to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }
}
