//! Cuts a text into rows and cells.

use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::words::{line_at, quoted};
use csv::{ReaderBuilder, StringRecord};
use slackline_solver::limits::MAX_TASKS;

pub(crate) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub(crate) struct Row {
    pub line: usize,
    record: StringRecord,
}

impl Row {
    /// The cell at a place among the sheet's own columns.
    pub fn cell(&self, place: usize) -> &str {
        self.record.get(place).unwrap_or("").trim()
    }

    /// Its cells that are not empty.
    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(str::trim).filter(|cell| !cell.is_empty())
    }
}

/// The records of a text, each with the line on which it starts.
pub(super) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter);
    // With records of any length, from text in memory, the reader has no way to fail.
    reader.from_reader(text.as_bytes()).into_records().flatten().map(|record| {
        // A record's position is that of any empty lines above it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte() as usize));
        let empty = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        (line as usize + empty, record)
    })
}

/// A sheet's rows, without blank ones and the header.
#[derive(Default)]
pub(super) struct Rows {
    pub data: Vec<Row>,
    /// Titles above the header, and `#` comments.
    pub remarks: Vec<Row>,
}

/// The header, whose cells are `titles`, is the last of the first `above` records.
pub(super) fn rows(text: &str, delimiter: u8, above: usize, titles: &[String]) -> Result<Rows> {
    if let Some((offset, _)) = text.match_indices(char::from(delimiter)).nth(MAX_VALUES) {
        return Err(Error::too_many(line_at(text.as_bytes(), offset), MAX_VALUES, "cells"));
    }
    let width = titles.iter().rposition(|title| !title.is_empty()).map_or(0, |at| at + 1);
    let mut rows = Rows::default();
    for (index, (line, record)) in (1..).zip(records(text, delimiter)) {
        let row = Row { line, record };
        let cells = || row.record.iter().map(str::trim);
        let filled = row.filled().count();
        // Rows of dashes are rules, or say that the columns have no units.
        let is_blank = row.filled().all(|cell| cell.chars().all(|c| matches!(c, '-' | '–' | '—')));
        if is_blank || cells().eq(titles) {
            continue;
        }
        if rows.data.len().max(rows.remarks.len()) == MAX_TASKS {
            return Err(Error::too_many(line, MAX_TASKS, "rows"));
        }
        if index <= above || (filled == 1 && row.cell(0).starts_with('#')) {
            rows.remarks.push(row);
            continue;
        }
        if let Some(extra) = cells().skip(width).find(|cell| !cell.is_empty()) {
            let (extra, delimiter) = (quoted(extra), char::from(delimiter));
            let mend = format!("put quotes round a cell that holds a {delimiter:?}");
            return Err(Error::at(line, format!("{extra} stands under no column; {mend}")));
        }
        // An unclosed quote swallows the rows below it, and in an unread column would do so unseen.
        let swallows = |cell: &str| cell.contains('\n') && text.ends_with(cell);
        if row.record.iter().next_back().is_some_and(swallows) {
            return Err(Error::at(line, "a quote opens here and is never closed; close it"));
        }
        rows.data.push(row);
    }
    Ok(rows)
}
