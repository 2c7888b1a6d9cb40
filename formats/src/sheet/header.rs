//! Finds a sheet's delimiter, and its header below any title.

use super::column::{Column, Need, Wish};
use super::records::{DELIMITERS, records};
use crate::error::{Error, Result};
use crate::vocabulary::{Found, INDEX, NOTHING, bracketed};
use crate::words::{listed, near_miss, quoted, same_key};

/// The header stands within this many rows, and bytes, of the top.
const SEARCHED_ROWS: usize = 100;
const SEARCHED_BYTES: usize = 1 << 16;
/// A row with fewer titles than this beside an empty first one is no table with an index.
const FEWEST_BESIDE_INDEX: usize = 2;

pub(super) struct Header {
    pub delimiter: u8,
    /// How many records there are up to and including it.
    pub rows: usize,
    pub line: usize,
    pub titles: Vec<String>,
    /// For each wanted column, the titles that stand for it. The first is read.
    pub found: Vec<Vec<Found>>,
}

/// The share of the required columns that the text's likeliest header names.
pub(crate) fn likeness(text: &str, columns: &[Column]) -> f64 {
    let required = columns.iter().filter(|column| column.is_required()).count() as f64;
    let missing = Header::find(text, columns, &[]).map(|header| header.missing(columns).count());
    missing.map_or(0.0, |missing| 1.0 - missing as f64 / required)
}

impl Header {
    /// The row, under any delimiter, that names most of the required columns, and then of all.
    pub fn find(text: &str, columns: &[Column], wishes: &[Wish]) -> Option<Self> {
        let top = &text[..text.floor_char_boundary(SEARCHED_BYTES)];
        let required = columns.iter().filter(|column| column.is_required()).count();
        let mut best: Option<((usize, usize), Self)> = None;
        for delimiter in DELIMITERS.into_iter().filter(|&c| top.contains(c)).map(|c| c as u8) {
            for (rows, (line, record)) in (1..=SEARCHED_ROWS).zip(records(top, delimiter)) {
                let titles: Vec<_> = record.iter().map(|title| title.trim().to_owned()).collect();
                let words = titles.iter().filter(|title| title.contains(char::is_alphabetic));
                if words.count() == 0 || titles[0].starts_with("# ") {
                    continue;
                }
                let found = assign(&titles, columns, wishes);
                let named = |found: &&Vec<Found>| found.first().is_some_and(|f| f.name != INDEX);
                let all = found.iter().filter(named).count();
                let header = Self { delimiter, rows, line, titles, found };
                let score = (required - header.missing(columns).count(), all);
                if score.0 > 0 && all > 0 && best.as_ref().is_none_or(|(most, _)| score > *most) {
                    best = Some((score, header));
                }
            }
        }
        best.map(|(_, header)| header)
    }

    fn missing(&self, columns: &[Column]) -> impl Iterator<Item = usize> {
        (0..columns.len()).filter(|&at| columns[at].is_required() && self.found[at].is_empty())
    }

    /// The columns that are not read, by their places and titles.
    pub fn others(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_read =
            |place| self.found.iter().any(|f| f.first().is_some_and(|f| f.place == place));
        let titles = self.titles.iter().map(String::as_str).enumerate();
        titles.filter(move |&(place, title)| !title.is_empty() && !is_read(place))
    }

    /// Refuses a column that is misspelt, repeated or missing.
    pub fn check(&self, columns: &[Column], wishes: &[Wish]) -> Result<()> {
        let fault = |message: String| Err(Error::at(self.line, message));
        for wish in wishes.iter().filter(|wish| self.found[wish.column].is_empty()) {
            match wish.title {
                Some(NOTHING) if !columns[wish.column].is_required() => {}
                Some(title) => {
                    return fault(wish.role.not_among(title, self.others().map(|o| o.1)));
                }
                None => {}
            }
        }
        for (_, title) in self.others() {
            let (name, title) = (bracketed(title).0, quoted(title));
            for (column, found) in columns.iter().zip(&self.found) {
                let meant = column.term.name();
                match found.first() {
                    _ if column.need == Need::Incidental => {}
                    Some(found) if same_key(name, bracketed(&self.titles[found.place]).0) => {
                        return fault(format!("the column {title} is there twice; keep one"));
                    }
                    None if near_miss(name, [meant]).is_some() => {
                        return fault(format!("unknown column {title}; did you mean {meant}?"));
                    }
                    _ => {}
                }
            }
        }
        let Some(missing) = self.missing(columns).next() else { return Ok(()) };
        let others = listed(self.others().map(|(_, title)| quoted(title)));
        let mend = match wishes.iter().find(|wish| wish.column == missing && !others.is_empty()) {
            Some(wish) => format!("add one, or choose with {} from {others}", wish.role.flag),
            None => advice(columns),
        };
        fault(format!("there is no column {}; {mend}", columns[missing].term.name()))
    }
}

/// Gives each title to the first column that it stands for.
fn assign(titles: &[String], columns: &[Column], wishes: &[Wish]) -> Vec<Vec<Found>> {
    let mut keys: Vec<_> = titles.iter().map(String::as_str).collect();
    if let [first, rest @ ..] = &mut keys[..]
        && first.is_empty()
        && rest.iter().filter(|title| !title.is_empty()).count() >= FEWEST_BESIDE_INDEX
    {
        *first = INDEX;
    }
    let assigned = |(at, column): (usize, &Column)| {
        let found = match wishes.iter().find(|wish| wish.column == at).and_then(|wish| wish.title) {
            Some(title) => Vec::from_iter(column.term.chosen(&keys, title)),
            None => column.term.find(&keys),
        };
        if let Some(found) = found.first() {
            keys[found.place] = "";
        }
        found
    };
    columns.iter().enumerate().map(assigned).collect()
}

pub(super) fn advice(columns: &[Column]) -> String {
    let names: Vec<_> = columns.iter().filter(|c| c.is_required()).map(|c| c.term.name()).collect();
    format!("the header must name the columns {}", names.join(", "))
}
