//! Finds a sheet's delimiter, and its header below any title.

use super::{Column, DELIMITERS, records};
use crate::error::{Error, Result};
use crate::words::{near_miss, quoted, same_key};

/// The header stands within this many rows, and bytes, of the top.
const SEARCHED_ROWS: usize = 100;
const SEARCHED_BYTES: usize = 1 << 16;

pub(super) struct Header {
    pub delimiter: u8,
    /// How many records there are up to and including it.
    pub rows: usize,
    pub line: usize,
    pub titles: Vec<String>,
    /// For each wanted column, its place among the titles.
    pub places: Vec<Option<usize>>,
}

/// Splits `Work (ms)` or `work [ms]` into the name and the unit.
pub(super) fn name_and_unit(title: &str) -> (&str, &str) {
    let (name, unit) = title.split_once(['(', '[']).unwrap_or((title, ""));
    (name.trim().trim_end_matches([':', '*']), unit.trim_end_matches([')', ']']).trim())
}

impl Header {
    /// The row, under any delimiter, that names most of the required columns.
    pub fn find(text: &str, columns: &[Column]) -> Option<Self> {
        let top = &text[..text.floor_char_boundary(SEARCHED_BYTES)];
        let mut best: Option<(usize, Self)> = None;
        for delimiter in DELIMITERS.into_iter().filter(|&c| top.contains(c)).map(|c| c as u8) {
            for (rows, (line, record)) in (1..=SEARCHED_ROWS).zip(records(top, delimiter)) {
                let titles: Vec<_> = record.iter().map(|title| title.trim().to_owned()).collect();
                if titles.first().is_some_and(|title| title.starts_with("# ")) {
                    continue;
                }
                let place = |name: &&str| {
                    titles.iter().position(|title| same_key(name_and_unit(title).0, name))
                };
                let places = columns.iter().map(|c| c.names.iter().find_map(place)).collect();
                let header = Self { delimiter, rows, line, titles, places };
                let required = columns.iter().filter(|column| column.required).count();
                let found = required - header.missing(columns).count();
                if found > best.as_ref().map_or(0, |(most, _)| *most) {
                    best = Some((found, header));
                }
            }
        }
        best.map(|(_, header)| header)
    }

    pub fn missing<'c>(&self, columns: &'c [Column]) -> impl Iterator<Item = &'c Column> {
        let absent = columns.iter().zip(&self.places).filter(|(_, place)| place.is_none());
        absent.map(|(column, _)| column).filter(|column| column.required)
    }

    /// The titles of the columns that are not read.
    pub fn others(&self) -> impl Iterator<Item = &str> {
        let titles = self.titles.iter().enumerate();
        titles
            .filter(|(place, title)| !title.is_empty() && !self.places.contains(&Some(*place)))
            .map(|(_, title)| title.as_str())
    }

    /// Refuses a column that is misspelt, repeated or missing.
    pub fn check(&self, columns: &[Column]) -> Result<()> {
        for title in self.others() {
            for (column, place) in columns.iter().zip(&self.places) {
                let (name, title) = (name_and_unit(title).0, quoted(title));
                let fault = match place {
                    Some(place) if same_key(name, name_and_unit(&self.titles[*place]).0) => {
                        format!("the column {title} is there twice; keep one")
                    }
                    None if near_miss(name, [column.names[0]]).is_some() => {
                        format!("unknown column {title}; did you mean {}?", column.names[0])
                    }
                    _ => continue,
                };
                return Err(Error::at(self.line, fault));
            }
        }
        match self.missing(columns).next() {
            Some(column) => Err(Error::at(
                self.line,
                format!("there is no column {}; {}", column.names[0], advice(columns)),
            )),
            None => Ok(()),
        }
    }
}

pub(super) fn advice(columns: &[Column]) -> String {
    let names: Vec<_> = columns.iter().filter(|c| c.required).map(|c| c.names[0]).collect();
    format!("the header must name the columns {}", names.join(", "))
}
