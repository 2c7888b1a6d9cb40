//! A sheet whose header is known, and the values in its cells.

use super::column::{Column, Wish};
use super::header::{Header, advice};
use super::numbers;
use super::records::{Row, Rows, rows};
use crate::error::{Error, Result};
use crate::options::DecimalMark;
use crate::quantity::{Quantity, parse_quantity, spelt_time, split_unit};
use crate::vocabulary::{Found, Role, bracketed, rivals};
use crate::words::{listed, quoted};

/// What people and programs write for a value that is not there.
const MISSING: [&str; 12] =
    ["", "-", "–", "—", "none", "n/a", "#n/a", "na", "<na>", "nan", "nat", "null"];
/// The most cells of a row that a message quotes.
const QUOTED_CELLS: usize = 8;

pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Columns are referred to by their position among those that the reader wants.
pub(crate) struct Sheet {
    header: Header,
    mark: DecimalMark,
    pub rows: Vec<Row>,
    remarks: Vec<Row>,
    /// What was unclear.
    pub warnings: Vec<String>,
}

impl Sheet {
    pub fn read(
        text: &str,
        columns: &[Column],
        mark: Option<DecimalMark>,
        wishes: &[Wish],
    ) -> Result<Self> {
        let header = Header::find(text, columns, wishes)
            .ok_or_else(|| Error::at(1, format!("found no header; {}", advice(columns))))?;
        header.check(columns, wishes)?;
        let Rows { data, remarks } = rows(text, header.delimiter, header.rows, &header.titles)?;
        let mut sheet =
            Self { header, mark: DecimalMark::Point, rows: data, remarks, warnings: Vec::new() };
        sheet.take_row_of_units(columns);
        let numeric: Vec<_> = (0..columns.len()).filter(|&c| columns[c].numeric).collect();
        let cells = (sheet.rows.iter())
            .flat_map(|row| numeric.iter().map(|&column| (row.line, sheet.text(row, column))));
        let (mark, doubt) = match mark {
            Some(mark) => (mark, None),
            None => numbers::decimal_mark(cells, sheet.header.delimiter)?,
        };
        sheet.mark = mark;
        sheet.warnings.extend(doubt);
        sheet.warn_of_units_in_remarks(columns);
        Ok(sheet)
    }

    /// Instruments and R write the units in a row of their own, below the header.
    fn take_row_of_units(&mut self, columns: &[Column]) {
        let Some(row) = self.rows.first() else { return };
        let unit = |column: usize| {
            let unit = self.text(row, column).trim_matches(['(', ')', '[', ']']);
            columns[column].term.units.iter().any(|q| q.has_unit(unit)).then(|| unit.to_owned())
        };
        let units: Vec<_> = (0..columns.len()).map(unit).collect();
        let fits = |column: usize| units[column].is_some() || is_missing(self.text(row, column));
        if units.iter().any(Option::is_some) && (0..columns.len()).all(fits) {
            self.rows.remove(0);
            for (found, unit) in self.header.found.iter_mut().zip(units) {
                if let Some((found, unit)) = found.first_mut().zip(unit) {
                    found.unit = unit;
                }
            }
        }
    }

    /// A title may say what the numbers are in, but not surely which numbers.
    fn warn_of_units_in_remarks(&mut self, columns: &[Column]) {
        let is_bare = |column: usize| {
            let is_bare =
                |row: &Row| matches!(split_unit(self.text(row, column)), (n, "") if !n.is_empty());
            self.found(column).is_some_and(|f| f.unit.is_empty()) && self.rows.iter().any(is_bare)
        };
        let bare: Vec<_> =
            (0..columns.len()).filter(|&c| columns[c].numeric && is_bare(c)).collect();
        let warning = self.remarks.iter().find_map(|remark| {
            let words = remark.filled().flat_map(|cell| cell.split(|c: char| !c.is_alphabetic()));
            // A single letter is more likely to be a word of its own, or an apostrophe's s.
            let mut words = words.filter(|word| word.len() > 1);
            let (unit, column) = words.find_map(|word| {
                let measures =
                    |&&column: &&usize| columns[column].term.units.iter().any(|q| q.has_unit(word));
                Some((word, *bare.iter().find(measures)?))
            })?;
            let (line, remark, title) = (remark.line, quote(remark), self.title(column));
            Some(format!(
                "line {line}: {remark} names a unit, which is not applied; give it in the header, \
                 as in \"{title} ({unit})\""
            ))
        });
        self.warnings.extend(warning);
    }

    /// The title that stands for a column, if any does.
    pub fn found(&self, column: usize) -> Option<&Found> {
        self.header.found[column].first()
    }

    /// A column's name as the sheet has it, or nothing.
    pub fn title(&self, column: usize) -> &str {
        self.found(column).map_or("", |found| bracketed(&self.header.titles[found.place]).0)
    }

    pub fn header_line(&self) -> usize {
        self.header.line
    }

    /// The warning for other titles that could stand for a column.
    pub fn rivals(&self, column: usize, role: Role) -> Option<String> {
        rivals(&self.header.titles, &self.header.found[column], role)
    }

    /// Takes a column to be something else after all, if it has cells and none of them `fits`.
    pub fn forget_unless(&mut self, column: usize, fits: impl Fn(&Self, &Row) -> bool) {
        let mut filled =
            self.rows.iter().filter(|row| !is_missing(self.text(row, column))).peekable();
        if filled.peek().is_some() && !filled.any(|row| fits(self, row)) {
            self.header.found[column].clear();
        }
    }

    pub fn text<'r>(&self, row: &'r Row, column: usize) -> &'r str {
        self.found(column).map_or("", |found| row.cell(found.place))
    }

    /// Reads a numeric cell, unless it has no value. `parse` sees a decimal point, and the header's
    /// unit if the cell has none.
    pub fn parse<T>(
        &self,
        row: &Row,
        column: usize,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let cell = self.text(row, column);
        (!is_missing(cell)).then(|| self.parse_part(row, column, cell, parse)).transpose()
    }

    /// Reads a number that stands in a cell.
    pub fn parse_part<T>(
        &self,
        row: &Row,
        column: usize,
        text: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        let usual_unit = self.found(column).map_or("", |found| &found.unit);
        let pointed = || {
            if self.mark == DecimalMark::Comma { text.replace(',', ".") } else { text.to_owned() }
        };
        let value = match split_unit(text) {
            ("", _) => parse(text),
            _ if spelt_time(text).is_some() => parse(text),
            _ if text.contains(':') || spelt_time(&pointed()).is_some() => parse(&pointed()),
            (number, unit) => match numbers::plain(number, self.mark) {
                Some(number) if unit.is_empty() => parse(&(number + usual_unit)),
                Some(number) => parse(&(number + unit)),
                None => Err(Error::new(format!("cannot read {}; write a number", quoted(text)))),
            },
        };
        value.map_err(|error| Error::at(row.line, error.message).within(self.title(column)))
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
        value.ok_or_else(|| {
            let title = Some(self.title(column)).filter(|title| !title.is_empty());
            let state = match self.text(row, column) {
                "" => "empty".to_owned(),
                word => quoted(word),
            };
            Error::at(
                row.line,
                format!("{} is {state}; fill it in", title.unwrap_or("the first column")),
            )
        })
    }

    /// The columns that are not read, by their places and titles.
    pub fn others(&self) -> impl Iterator<Item = (usize, &str)> {
        self.header.others()
    }

    /// What is not read: the title, and other columns.
    pub fn omissions(&self) -> [Option<String>; 2] {
        let is_title = |row: &&Row| {
            row.line < self.header.line
                && !["sep=", "#"].iter().any(|mark| row.cell(0).starts_with(mark))
        };
        let title =
            self.remarks.iter().find(is_title).map(|row| format!("the title {}", quote(row)));
        let count = self.others().count();
        let titles = listed(self.others().map(|(_, title)| quoted(title)));
        let plural = if count == 1 { "" } else { "s" };
        [title, (count > 0).then(|| format!("the column{plural} {titles}"))]
    }
}

fn quote(row: &Row) -> String {
    quoted(&row.filled().take(QUOTED_CELLS).collect::<Vec<_>>().join(", "))
}
