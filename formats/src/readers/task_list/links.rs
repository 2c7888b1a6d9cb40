//! The edges of a task list, between its rows.

use super::columns::{DATA, KEY, LAG, NAME, OUTPUT, PREDECESSORS, SUCCESSORS};
use super::references::{Keys, list_items};
use crate::error::{Error, Result};
use crate::quantity::parse_data;
use crate::sheet::{Row, Sheet, is_missing};
use crate::vocabulary::INDEX;
use crate::words::{counted, quoted, task_label};
use slackline_solver::limits::MAX_EDGES;
use std::collections::HashSet;

/// A title with one of these in it is about edges.
const EDGE_WORDS: [&str; 16] = [
    "pred",
    "preced",
    "depend",
    "parent",
    "succ",
    "child",
    "prereq",
    "requires",
    "after",
    "before",
    "follows",
    "previous",
    "next",
    "upstream",
    "downstream",
    "vorgänger",
];

#[derive(PartialEq)]
pub(super) struct Link {
    pub before: usize,
    pub after: usize,
    pub data: f64,
}

pub(super) struct Links {
    pub links: Vec<Link>,
    /// The column whose cells the references are.
    pub key: usize,
    /// The warning for references that fit another column too.
    pub doubt: Option<String>,
}

pub(super) fn links(sheet: &Sheet) -> Result<Links> {
    refuse_lags(sheet)?;
    let columns = [NAME, KEY].into_iter();
    let all: Vec<_> =
        columns.filter_map(|c| Some((c, Keys::new(&sheet.rows, sheet.found(c)?.place)))).collect();
    if sheet.found(PREDECESSORS).or(sheet.found(SUCCESSORS)).is_none() {
        refuse_edges_elsewhere(sheet, all.iter().map(|(_, keys)| keys))?;
    }
    let mut faults = Vec::new();
    for (column, keys) in &all {
        match links_by(sheet, keys) {
            Ok(links) => {
                let is_id =
                    *column == NAME && sheet.found(KEY).is_some_and(|found| found.name != INDEX);
                let differs = |(_, ids): &(usize, Keys)| {
                    links_by(sheet, ids).is_ok_and(|other| other != links)
                };
                let doubt = (is_id && all.last().is_some_and(differs)).then(|| {
                    let [name, id] = [NAME, KEY].map(|column| quoted(sheet.title(column)));
                    format!("the predecessors count as values of {name}, though they fit {id} too; remove one of the two")
                });
                return Ok(Links { links, key: *column, doubt });
            }
            Err(fault) => faults.push(fault),
        }
    }
    // The column that most references fit is the one that was meant.
    let fitting = |keys: &Keys| {
        let fits = |row: &&Row| keys.resolve(sheet.text(row, PREDECESSORS), row.line).is_ok();
        sheet.rows.iter().filter(fits).count()
    };
    let is_about_lag = |fault: &Error| !fault.message.contains("there is no task");
    let ranked = faults.into_iter().zip(&all).rev();
    let likeliest = ranked.max_by_key(|(fault, (_, keys))| (fitting(keys), is_about_lag(fault)));
    Err(likeliest.map_or_else(|| Error::new("there is no column name"), |(fault, _)| fault))
}

fn links_by(sheet: &Sheet, keys: &Keys) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    let mut seen = HashSet::new();
    let resolve = |position: usize, column: usize| {
        let row = &sheet.rows[position];
        keys.resolve(sheet.text(row, column), row.line)
            .map_err(|error| error.within(sheet.title(column)))
    };
    let outputs = sheet.rows.iter().map(|row| sheet.parse(row, OUTPUT, parse_data));
    let outputs: Vec<_> = outputs.collect::<Result<_>>()?;
    // Predecessors come first, since they have the data where a list gives an edge both ways.
    for column in [PREDECESSORS, SUCCESSORS] {
        for (position, row) in sheet.rows.iter().enumerate() {
            let within = |error: Error| error.within(task_label(sheet.text(row, NAME), position));
            let others = resolve(position, column).map_err(within)?;
            let sizes = if column == PREDECESSORS {
                sizes(sheet, row, others.len()).map_err(within)?
            } else {
                Vec::new()
            };
            for (index, other) in others.into_iter().enumerate() {
                let (before, after) =
                    if column == PREDECESSORS { (other, position) } else { (position, other) };
                let data = sizes.get(index).or(sizes.first()).copied().or(outputs[before]);
                if seen.insert((before, after)) {
                    links.push(Link { before, after, data: data.unwrap_or(0.0) });
                }
            }
            if links.len() > MAX_EDGES {
                return Err(Error::too_many(row.line, MAX_EDGES, "edges"));
            }
        }
    }
    Ok(links)
}

/// The sizes in a row's cell of data: none, one for each predecessor, or one that each sends.
fn sizes(sheet: &Sheet, row: &Row, predecessors: usize) -> Result<Vec<f64>> {
    let cell = sheet.text(row, DATA);
    if is_missing(cell) || predecessors == 0 {
        return Ok(Vec::new());
    }
    let cut = |marks: &[char]| -> Vec<&str> { cell.split(marks).map(str::trim).collect() };
    let is_list = |parts: &Vec<&str>| {
        parts.len() == predecessors
            && parts.iter().all(|part| !part.starts_with(char::is_alphabetic))
    };
    let parts = list_items(cell).unwrap_or_else(|| match cut(&[';', '|', '\n']) {
        parts if parts.len() > 1 => parts,
        // A comma or a space may also be part of one size, as in 1,5 MB.
        whole => [cut(&[',']), cut(&[' '])].into_iter().find(is_list).unwrap_or(whole),
    });
    if parts.len() > 1 && parts.len() != predecessors {
        let (sizes, predecessors) =
            (counted(parts.len(), "size"), counted(predecessors, "predecessor"));
        return Err(Error::at(row.line, format!("{sizes} for {predecessors}; give one for each")));
    }
    parts.into_iter().map(|part| sheet.parse_part(row, DATA, part, parse_data)).collect()
}

fn refuse_lags(sheet: &Sheet) -> Result<()> {
    let has_lag = |row: &&Row| sheet.text(row, LAG).contains(|c: char| ('1'..='9').contains(&c));
    sheet.rows.iter().find(has_lag).map_or(Ok(()), |row| {
        let mend = "remove the column, and give the task a release if it must wait";
        Err(Error::at(row.line, format!("this task has a lag, and lags are not modelled; {mend}")))
    })
}

/// Tasks count as independent only if no column looks like edges, by its title or by its cells.
fn refuse_edges_elsewhere<'k>(
    sheet: &Sheet,
    keys: impl Iterator<Item = &'k Keys<'k>> + Clone,
) -> Result<()> {
    let names_others = |place: usize, keys: &Keys| {
        let cells = sheet.rows.iter().map(|row| row.cell(place)).enumerate();
        let filled: Vec<_> = cells.filter(|(_, cell)| !is_missing(cell) && *cell != "[]").collect();
        let refers = |(row, cell): &&(usize, &str)| {
            keys.resolve(cell, 0).is_ok_and(|rows| !rows.contains(row))
        };
        // A column of small numbers may be anything, but in a graph some task has no predecessor.
        let is_numbers = filled.iter().all(|(_, cell)| cell.parse::<f64>().is_ok());
        let may_be_edges = !filled.is_empty() && !(is_numbers && filled.len() == sheet.rows.len());
        may_be_edges && 2 * filled.iter().filter(refers).count() >= filled.len()
    };
    let looks_like_edges = |&(place, title): &(usize, &str)| {
        let title = title.to_lowercase();
        let has_cells = sheet.rows.iter().any(|row| !is_missing(row.cell(place)));
        let is_other = ["predict", "success"].iter().any(|w| title.contains(w))
            && !title.contains("successor");
        (has_cells && !is_other && EDGE_WORDS.iter().any(|word| title.contains(word)))
            || keys.clone().any(|keys| names_others(place, keys))
    };
    sheet.others().find(looks_like_edges).map_or(Ok(()), |(_, title)| {
        Err(Error::at(
            sheet.header_line(),
            format!(
                "there is no column predecessors, but {} looks like edges; call it predecessors or \
             successors, or add an empty column predecessors if the tasks are independent",
                quoted(title)
            ),
        ))
    })
}
