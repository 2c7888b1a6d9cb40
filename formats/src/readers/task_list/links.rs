//! The edges of a task list, between its rows.

use super::columns::{KEY, LAG, NAME, OUTPUT, PREDECESSORS, SUCCESSORS};
use super::lookalikes::refuse_edges_elsewhere;
use super::references::{Fault, Keys};
use super::sizes::sizes;
use crate::error::{Error, Result};
use crate::quantity::parse_data;
use crate::sheet::{Row, Sheet, Summary};
use crate::vocabulary::INDEX;
use crate::words::{quoted, task_label};
use slackline_solver::limits::MAX_EDGES;
use std::collections::HashSet;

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
                    format!("the predecessors count as values of {name}, though they fit {id} too")
                });
                return Ok(Links { links, key: *column, doubt });
            }
            Err(fault) => faults.push(fault),
        }
    }
    // The column that most references fit is the one that was meant.
    let fitting = |keys: &Keys| {
        let results = sheet.rows.iter().map(|row| keys.resolve(sheet.text(row, PREDECESSORS)));
        results.filter(|result| !matches!(result, Err(Fault::Missing(_)))).count()
    };
    let likeliest = faults.into_iter().zip(&all).rev().max_by_key(|(_, (_, keys))| fitting(keys));
    Err(likeliest.map_or_else(|| Error::new("there is no column name"), |(fault, _)| fault))
}

fn links_by(sheet: &Sheet, keys: &Keys) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    let mut seen = HashSet::new();
    let sums = summed_references(sheet);
    let resolve = |position: usize, column: usize| {
        let row = &sheet.rows[position];
        let cell = if sums[position] { "" } else { sheet.text(row, column) };
        keys.resolve(cell)
            .map_err(|fault| keys.explain(fault, row.line).within(sheet.title(column)))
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

/// For each row, whether it is a total that adds up the IDs in the column of predecessors too.
fn summed_references(sheet: &Sheet) -> Vec<bool> {
    let mut sum = 0.0;
    let is_sum = |row: &Row| {
        let Ok(number) = sheet.text(row, PREDECESSORS).parse::<f64>() else { return false };
        let is_total = |column| Summary::named(sheet.text(row, column)) == Some(Summary::Plain);
        let is_sum = number == sum && [NAME, KEY].into_iter().any(is_total);
        sum += if is_sum { 0.0 } else { number };
        is_sum
    };
    sheet.rows.iter().map(is_sum).collect()
}

fn refuse_lags(sheet: &Sheet) -> Result<()> {
    let has_lag = |row: &&Row| sheet.text(row, LAG).contains(|c: char| ('1'..='9').contains(&c));
    sheet.rows.iter().find(has_lag).map_or(Ok(()), |row| {
        let mend = "remove the column, and give the task a release if it must wait";
        Err(Error::at(row.line, format!("this task has a lag, and lags are not modelled; {mend}")))
    })
}
