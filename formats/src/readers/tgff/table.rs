//! Tables: a row for each type of task or arc, under column names that stand in a comment.

use super::blocks::{Block, words};
use crate::error::{Error, Result};
use crate::quantity::{Quantity, Work, parse_data, parse_quantity};
use crate::vocabulary::{DATA, DATA_OF_EDGE, Found, Term, WORK, WORK_IN_TABLE, rivals};
use crate::words::{listed, quoted};
use std::collections::{BTreeSet, HashMap};

/// Tables with these words in their label give a figure for each type of arc.
const FOR_ARCS: [&str; 3] = ["COMM", "TRANS", "ARC"];
/// And these describe the hardware between processors.
const FOR_LINKS: [&str; 3] = ["LINK", "WIRING", "BUS"];
const POWER: Term = Term::plain(&[&["task_power", "dynamic_power", "power", "exec_power"]]);
/// The columns that say which row this is, and not what it measures.
const KEYS: [&str; 3] = ["type", "version", "valid"];

/// The most comments of a block that are tried as its header.
const MOST_HEADERS: usize = 8;

/// A block with rows by type.
pub(super) struct Table<'b, 'a> {
    pub block: &'b Block<'a>,
    titles: Vec<&'a str>,
    /// The lines below the titles.
    rows: &'b [(usize, &'a str)],
}

impl<'b, 'a> Table<'b, 'a> {
    pub fn of(block: &'b Block<'a>) -> Option<Self> {
        let headers = block.body.iter().enumerate().filter_map(|(index, (_, text))| {
            let titles: Vec<_> = text.strip_prefix('#')?.split_whitespace().collect();
            let is_header = titles.len() > 1 && titles[0].eq_ignore_ascii_case(KEYS[0]);
            is_header.then(|| Self { block, titles, rows: &block.body[index + 1..] })
        });
        // A comment may open with the word too, but the rows below it would not fit.
        let fits = |table: &Self| {
            let mut rows =
                table.rows.iter().map(|(_, text)| words(text)).filter(|row| !row.is_empty());
            rows.next().is_some_and(|row| row.len() == table.titles.len())
        };
        // E3S's quantities of data have no titles.
        let untitled = Self { block, titles: vec![KEYS[0], "quantity"], rows: &block.body };
        let untitled = Some(untitled).filter(|table| table.is_for_arcs() && fits(table));
        headers
            .clone()
            .take(MOST_HEADERS)
            .find(fits)
            .or_else(|| headers.clone().next())
            .or(untitled)
    }

    fn is_labelled(&self, labels: &[&str]) -> bool {
        let label = self.block.label.to_uppercase();
        labels.iter().any(|word| label.starts_with(word))
    }

    pub fn is_for_arcs(&self) -> bool {
        self.is_labelled(&FOR_ARCS)
    }

    pub fn is_for_processor(&self) -> bool {
        !self.is_for_arcs() && !self.is_labelled(&FOR_LINKS)
    }

    /// The columns that could be the work, the best first. Run times come before cycles, since
    /// the graph's deadlines are in their unit.
    pub fn works(&self, wish: Option<&str>) -> Vec<Found> {
        let mut found = match wish {
            Some(wish) => Vec::from_iter(WORK_IN_TABLE.chosen(&self.titles, wish)),
            None => WORK_IN_TABLE.find(&self.titles),
        };
        found.sort_by_key(|found| !found.is_time());
        found
    }

    /// The titles of the columns that measure something.
    fn measures(&self) -> impl Iterator<Item = &'a str> {
        self.titles
            .iter()
            .copied()
            .filter(|title| !KEYS.iter().any(|key| key.eq_ignore_ascii_case(title)))
    }

    /// The cells of each row, with its line.
    fn cells(&self) -> impl Iterator<Item = Result<(usize, Vec<&'a str>)>> {
        let rows = self.rows.iter().map(|&(line, text)| (line, words(text)));
        rows.filter(|(_, cells)| !cells.is_empty()).map(|(line, cells)| {
            let (found, wanted) = (cells.len(), self.titles.len());
            if found != wanted {
                return Err(Error::at(
                    line,
                    format!("{found} values under {wanted} column names; give one each"),
                ));
            }
            Ok((line, cells))
        })
    }
}

/// The error for a file in which no table has a column of work.
pub(super) fn no_work(tables: &[Table], wish: Option<&str>) -> Error {
    let for_processors = || tables.iter().filter(|table| table.is_for_processor());
    let titles: BTreeSet<_> = for_processors().flat_map(Table::measures).collect();
    let line = for_processors().next().map_or(0, |table| table.block.line);
    let mend = match wish {
        Some(wish) => return Error::at(line, WORK.not_among(wish, titles)),
        None if titles.is_empty() => {
            "add a @PROC 0 { } whose rows follow a comment like: # type version exec_time"
                .to_owned()
        }
        None => format!(
            "choose a column with --work-from, from {}",
            listed(titles.into_iter().map(quoted))
        ),
    };
    Error::at(line, format!("there is no processor table with run times; {mend}"))
}

/// What a processor's table says of each type of task.
pub(super) struct Processor<'a> {
    pub title: String,
    /// Each type's work and power, or `None` if this processor cannot run it.
    types: HashMap<&'a str, Option<(Work, Option<f64>)>>,
    /// Whether some type has several versions, of which the first valid one counts.
    pub has_versions: bool,
    pub warning: Option<String>,
}

impl<'a> Processor<'a> {
    /// `table` has a column of work.
    pub fn read(table: &Table<'_, 'a>, wish: Option<&str>) -> Result<Self> {
        let works = table.works(wish);
        let mut found = works[0].clone();
        // A column that the user chose is a time, as the deadlines are, unless it says otherwise.
        if found.name.is_empty() && !table.titles[found.place].to_lowercase().contains("cycle") {
            found.name = "time";
        }
        let valid = table.titles.iter().position(|title| title.eq_ignore_ascii_case("valid"));
        let power = POWER.find(&table.titles).first().map(|found| found.place);
        let (mut types, mut has_versions) = (HashMap::new(), false);
        for row in table.cells() {
            let (line, cells) = row?;
            let is_valid = valid.is_none_or(|column| cells[column].parse() != Ok(0.0));
            let work =
                is_valid.then(|| found.work(&found.with_unit(cells[found.place]))).transpose();
            let work = work.map_err(|error| Error::at(line, error.message))?;
            let power = power.and_then(|place| parse_quantity(cells[place], Quantity::Power).ok());
            let known: &mut Option<_> = types.entry(cells[0]).or_default();
            has_versions |= known.is_some() && is_valid;
            *known = known.or(work.map(|work| (work, power)));
        }
        Ok(Self {
            title: table.block.title(),
            types,
            has_versions,
            warning: rivals(&table.titles, &works, WORK),
        })
    }

    /// A type's work, or why there is none.
    pub fn work(&self, kind: &str) -> Result<Work, &'static str> {
        match self.types.get(kind) {
            Some(&Some((work, _))) => Ok(work),
            Some(None) => Err("cannot run (valid is 0)"),
            None => Err("has no row for"),
        }
    }

    /// The mean power of the types that it can run, by their work, if each has one.
    pub fn power(&self) -> Option<f64> {
        // In a fixed order, so that the sums round alike on every run.
        let mut types: Vec<_> =
            self.types.iter().filter_map(|(kind, row)| Some((kind, (*row)?))).collect();
        types.sort_by_key(|&(kind, _)| kind);
        let energy: Option<f64> =
            types.iter().map(|(_, (work, power))| Some(work.amount() * (*power)?)).sum();
        let work: f64 = types.iter().map(|(_, (work, _))| work.amount()).sum();
        Some(energy? / work).filter(|&power| power.is_finite() && power > 0.0)
    }
}

/// The data that each type of arc carries.
pub(super) struct Arcs<'a> {
    pub title: String,
    pub data: HashMap<&'a str, f64>,
    pub are_times: bool,
}

impl<'a> Arcs<'a> {
    /// From the first of the tables that has a column of data, or only one that could be.
    pub fn read(tables: &[&Table<'_, 'a>], wish: Option<&str>) -> Result<Option<Self>> {
        let column = |table: &Table| match (wish, &table.measures().collect::<Vec<_>>()[..]) {
            (Some(wish), _) | (None, &[wish]) => DATA_OF_EDGE.chosen(&table.titles, wish),
            (None, _) => DATA_OF_EDGE.find(&table.titles).into_iter().next(),
        };
        let Some((table, found)) = tables.iter().find_map(|table| Some((table, column(table)?)))
        else {
            let titles = tables.iter().flat_map(|table| table.measures());
            return wish.map_or(Ok(None), |wish| Err(Error::new(DATA.not_among(wish, titles))));
        };
        let mut data = HashMap::new();
        for row in table.cells() {
            let (line, cells) = row?;
            let amount = parse_data(&found.with_unit(cells[found.place]));
            data.entry(cells[0]).or_insert(amount.map_err(|error| Error::at(line, error.message))?);
        }
        Ok(Some(Self { title: table.block.title(), data, are_times: found.is_time() }))
    }
}
