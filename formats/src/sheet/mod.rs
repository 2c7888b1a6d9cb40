//! CSV as spreadsheets save it: any delimiter, a title above the header, blank rows, other
//! columns, units in the header, and numbers in the local style.

mod header;
mod numbers;

use crate::DecimalMark;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::quantity::{Quantity, parse_quantity, split_unit};
use crate::words::{line_at, quoted};
use csv::{ReaderBuilder, StringRecord};
use header::{Header, advice, name_and_unit};
use slackline_solver::limits::MAX_TASKS;

pub(crate) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The most unread columns that a note names.
const NAMED_COLUMNS: usize = 10;

/// A column that a reader wants.
pub(crate) struct Column {
    /// Its name, then others that it may go by.
    pub names: &'static [&'static str],
    pub required: bool,
    pub numeric: bool,
}

impl Column {
    pub const fn text(names: &'static [&'static str]) -> Self {
        Self { names, required: true, numeric: false }
    }

    pub const fn number(names: &'static [&'static str]) -> Self {
        Self { names, required: true, numeric: true }
    }

    pub const fn optional(self) -> Self {
        Self { required: false, ..self }
    }
}

pub(crate) struct Row {
    pub line: usize,
    record: StringRecord,
}

/// Columns are referred to by their position among those that the reader wants.
pub(crate) struct Sheet {
    header: Header,
    mark: DecimalMark,
    pub rows: Vec<Row>,
    /// What was assumed.
    pub note: Option<String>,
}

/// The share of the required columns that the text's likeliest header names.
pub(crate) fn likeness(text: &str, columns: &[Column]) -> f64 {
    let required = columns.iter().filter(|column| column.required).count() as f64;
    let missing = Header::find(text, columns).map(|header| header.missing(columns).count());
    missing.map_or(0.0, |missing| 1.0 - missing as f64 / required)
}

/// The records of a text, each with the line on which it starts.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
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

impl Sheet {
    pub fn read(text: &str, columns: &[Column], mark: Option<DecimalMark>) -> Result<Self> {
        let header = Header::find(text, columns)
            .ok_or_else(|| Error::at(1, format!("found no header; {}", advice(columns))))?;
        header.check(columns)?;
        let mut cells = 0;
        for (offset, _) in text.match_indices(char::from(header.delimiter)) {
            cells += 1;
            if cells > MAX_VALUES {
                return Err(Error::too_many(line_at(text.as_bytes(), offset), MAX_VALUES, "cells"));
            }
        }
        let rows = rows(text, &header)?;
        let mut sheet = Self { header, mark: DecimalMark::Point, rows, note: None };
        let numeric: Vec<_> = (0..columns.len()).filter(|&c| columns[c].numeric).collect();
        let cells = (sheet.rows.iter())
            .flat_map(|row| numeric.iter().map(|&column| (row.line, sheet.text(row, column))));
        (sheet.mark, sheet.note) = match mark {
            Some(mark) => (mark, None),
            None => numbers::decimal_mark(cells, sheet.header.delimiter)?,
        };
        Ok(sheet)
    }

    /// A column's name as the sheet has it, and its unit. Both are empty if it is absent.
    pub fn title(&self, column: usize) -> (&str, &str) {
        self.header.places[column].map_or(("", ""), |at| name_and_unit(&self.header.titles[at]))
    }

    pub fn text<'r>(&self, row: &'r Row, column: usize) -> &'r str {
        self.header.places[column].and_then(|place| row.record.get(place)).unwrap_or("").trim()
    }

    /// Reads a numeric cell, unless it is empty. `parse` sees a decimal point, and the header's
    /// unit if the cell has none.
    pub fn parse<T>(
        &self,
        row: &Row,
        column: usize,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let (cell, (title, usual_unit)) = (self.text(row, column), self.title(column));
        if cell.is_empty() {
            return Ok(None);
        }
        let value = match split_unit(cell) {
            ("", _) => parse(cell),
            (number, unit) => match numbers::plain(number, self.mark) {
                Some(number) if unit.is_empty() => parse(&(number + usual_unit)),
                Some(number) => parse(&(number + unit)),
                None => Err(Error::new(format!("cannot read {}; write a number", quoted(cell)))),
            },
        };
        value.map(Some).map_err(|error| Error::at(row.line, error.message).within(title))
    }

    pub fn quantity(&self, row: &Row, column: usize, quantity: Quantity) -> Result<Option<f64>> {
        self.parse(row, column, |text| parse_quantity(text, quantity))
    }

    pub fn whole(&self, row: &Row, column: usize) -> Result<Option<u32>> {
        self.parse(row, column, |text| match parse_quantity(text, Quantity::Number)? {
            number if number == f64::from(number as u32) => Ok(number as u32),
            _ => Err(Error::new(format!("cannot read {}; write a whole number", quoted(text)))),
        })
    }

    /// Insists on the value of a cell.
    pub fn filled<T>(&self, row: &Row, column: usize, value: Option<T>) -> Result<T> {
        let title = self.title(column).0;
        value.ok_or_else(|| Error::at(row.line, format!("{title} is empty; fill it in")))
    }

    /// Names the columns that are not read, if there are any.
    pub fn other_columns(&self) -> Option<String> {
        let titles: Vec<_> = self.header.others().take(NAMED_COLUMNS).map(quoted).collect();
        let plural = if titles.len() == 1 { "" } else { "s" };
        (!titles.is_empty()).then(|| format!("the column{plural} {}", titles.join(", ")))
    }
}

/// The rows below the header, without blank ones, `#` comments and repeats of the header.
fn rows(text: &str, header: &Header) -> Result<Vec<Row>> {
    let width = header.titles.iter().rposition(|title| !title.is_empty()).map_or(0, |at| at + 1);
    let mut rows = Vec::new();
    for (line, record) in records(text, header.delimiter).skip(header.rows) {
        let cells = || record.iter().map(str::trim);
        let filled = cells().filter(|cell| !cell.is_empty()).count();
        let is_comment = filled == 1 && cells().next().is_some_and(|cell| cell.starts_with('#'));
        if filled == 0 || is_comment || cells().eq(&header.titles) {
            continue;
        }
        if let Some(extra) = cells().skip(width).find(|cell| !cell.is_empty()) {
            let (extra, delimiter) = (quoted(extra), char::from(header.delimiter));
            let mend = format!("put quotes round a cell that holds a {delimiter:?}");
            return Err(Error::at(line, format!("{extra} stands under no column; {mend}")));
        }
        // An unclosed quote swallows the rows below it, and in an unread column would do so unseen.
        let swallows = |cell: &str| cell.contains('\n') && text.ends_with(cell);
        if record.iter().next_back().is_some_and(swallows) {
            return Err(Error::at(line, "a quote opens here and is never closed; close it"));
        }
        if rows.len() == MAX_TASKS {
            return Err(Error::too_many(line, MAX_TASKS, "rows"));
        }
        rows.push(Row { line, record });
    }
    Ok(rows)
}
