//! Cells that refer to other rows, as people type them and as tools export them.

use crate::error::Error;
use crate::sheet::{Row, is_missing};
use crate::words::quoted;
use std::collections::HashMap;

/// What may stand between references, in the order in which a cell is cut.
const CUTS: [&[char]; 3] = [&[';', '|', '\n'], &[','], &[' ', '\t', '\u{A0}']];
/// Project planners' kinds of link: finish or start, to start or finish.
const LINKS: [&str; 4] = ["FS", "SS", "FF", "SF"];

/// What is wrong with a reference.
#[derive(Clone, Copy)]
pub(super) enum Fault<'a> {
    Missing(&'a str),
    Several(&'a str),
    /// It is a row's key, and a list of other rows' keys too.
    AlsoList(&'a str),
    Lag {
        text: &'a str,
        key: &'a str,
    },
}

/// Rows by their cells in one column.
pub(super) struct Keys<'a> {
    /// `None` for a cell that several rows have.
    rows: HashMap<&'a str, Option<usize>>,
}

impl<'a> Keys<'a> {
    pub fn new(rows: &'a [Row], place: usize) -> Self {
        let mut keys = HashMap::new();
        for (position, row) in
            rows.iter().enumerate().filter(|(_, row)| !row.cell(place).is_empty())
        {
            keys.entry(row.cell(place)).and_modify(|row| *row = None).or_insert(Some(position));
        }
        Self { rows: keys }
    }

    /// The rows that a cell names. Names may hold any separator, so a cell is cut only where it
    /// names no row as it stands.
    pub fn resolve(&self, cell: &'a str) -> Result<Vec<usize>, Fault<'a>> {
        if !self.rows.contains_key(cell) {
            if is_missing(cell) {
                return Ok(Vec::new());
            }
            if let Some(items) = list_items(cell) {
                let items = items.into_iter().filter(|&item| self.has(item) || !is_missing(item));
                return items.map(|item| self.one(item)).collect();
            }
        }
        self.cut(cell, &CUTS)
    }

    fn cut(&self, text: &'a str, cuts: &[&[char]]) -> Result<Vec<usize>, Fault<'a>> {
        let Some(level) = cuts.iter().position(|cut| text.contains(*cut)) else {
            return Ok(vec![self.one(text)?]);
        };
        let parts = || text.split(cuts[level]).map(str::trim).filter(|part| !part.is_empty());
        let is_spaced = level + 1 == cuts.len();
        let is_whole = self.has(text);
        if is_whole && !is_spaced && parts().count() > 1 && parts().all(|part| self.has(part)) {
            return Err(Fault::AlsoList(text));
        }
        let is_known = |part: &str| self.has(part) || self.link(part).is_some();
        let is_one_link = || !parts().all(is_known) && self.link(text).is_some();
        if is_whole || (is_spaced && (!parts().any(is_known) || is_one_link())) {
            return Ok(vec![self.one(text)?]);
        }
        let lists = parts().map(|part| self.cut(part, &cuts[level + 1..]));
        Ok(lists.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// pandas turns whole numbers into `1.0` in a column that has gaps. With a decimal comma that
    /// is `1,0`, unless it can be a list of two.
    fn get(&self, text: &str) -> Option<Option<usize>> {
        let is_whole = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
        let with_comma = || text.strip_suffix(",0").filter(|_| !self.rows.contains_key("0"));
        let as_whole =
            || self.rows.get(text.strip_suffix(".0").or_else(with_comma).filter(is_whole)?);
        let as_float = || self.rows.get(format!("{}.0", Some(text).filter(is_whole)?).as_str());
        self.rows.get(text).or_else(as_whole).or_else(as_float).copied()
    }

    fn has(&self, text: &str) -> bool {
        self.get(text).is_some()
    }

    fn one(&self, text: &'a str) -> Result<usize, Fault<'a>> {
        match self.get(text) {
            Some(row) => row.ok_or(Fault::Several(text)),
            None => match self.link(text) {
                Some((key, true)) => self.one(key),
                Some((key, false)) => Err(Fault::Lag { text, key }),
                None => Err(Fault::Missing(text)),
            },
        }
    }

    /// The error for a fault. It searches for a near miss, so it is made only for one that counts.
    pub fn explain(&self, fault: Fault, line: usize) -> Error {
        let message = match fault {
            Fault::Missing(text) => {
                return Error::missing("task", text, self.rows.keys().copied(), line);
            }
            Fault::Several(text) => {
                format!("more than one task is named {}; give each its own name", quoted(text))
            }
            Fault::AlsoList(text) => {
                format!(
                    "{} is one task's name and also a list of others; rename that task",
                    quoted(text)
                )
            }
            Fault::Lag { text, key } => format!(
                "{} has a lag, or is no link from finish to start; lags are not modelled, so write \
                 {} alone, and give the task a release if it must wait",
                quoted(text),
                quoted(key)
            ),
        };
        Error::at(line, message)
    }

    /// The key in a planner's link such as `3FS+2d` or `3-FS=P1D`, and whether the link says no
    /// more than that key would.
    fn link<'t>(&self, text: &'t str) -> Option<(&'t str, bool)> {
        let kinds = LINKS.iter().filter_map(|kind| Some((text.rfind(kind)?, kind.len(), *kind)));
        let signs = text.rfind(['+', '-']).map(|at| (at, 0, LINKS[0]));
        kinds.chain(signs).find_map(|(at, length, kind)| {
            let (key, lag) =
                (text[..at].trim_end_matches([' ', '-', ':']), text[at + length..].trim());
            let amount = lag.trim_start_matches(['+', '-', '=', '>', 'P', ' ']);
            let is_lag =
                amount.len() < lag.len() && amount.starts_with(|c: char| c.is_ascii_digit());
            // Without a kind, `a-2` is more likely a slip for another name.
            let is_link = if length > 0 {
                lag.is_empty() || is_lag
            } else {
                is_lag && (lag.starts_with('+') || lag.ends_with(char::is_alphabetic))
            };
            let is_plain = kind == LINKS[0] && !lag.contains(|c: char| ('1'..='9').contains(&c));
            (is_link && self.has(key)).then_some((key, is_plain))
        })
    }
}

/// The items of a list as Python, NumPy, JSON or R print one: `['a', 'b']`, `(1,)`, `[1 2]`,
/// `set()` or `c("a", "b")`.
pub(super) fn list_items(cell: &str) -> Option<Vec<&str>> {
    if ["set()", "character(0)", "integer(0)"].contains(&cell) {
        return Some(Vec::new());
    }
    let brackets = [("[", ']'), ("(", ')'), ("{", '}'), ("c(", ')')];
    let inner =
        brackets.iter().find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(*close))?;
    let is_gap = |c: char| matches!(c, ',' | ';') || c.is_whitespace();
    let has_commas = inner.contains([',', ';']);
    let (mut items, mut rest) = (Vec::new(), inner.trim_start_matches(is_gap));
    while let Some(first) = rest.chars().next() {
        let (item, after) = match first {
            '\'' | '"' => rest[1..].split_once(first)?,
            _ => rest
                .split_once(|c: char| is_gap(c) && !(has_commas && c == ' '))
                .unwrap_or((rest, "")),
        };
        // NumPy prints its own scalars as np.int64(1).
        let scalar =
            item.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        items.push(scalar.map_or(item.trim(), |scalar| scalar.trim_matches('\'')));
        rest = after.trim_start_matches(is_gap);
    }
    Some(items)
}
