//! A task list in CSV, with the columns name, work and predecessors.

use crate::error::{Error, Result};
use crate::graph::{Graph, label};
use crate::quantity::{Quantity, Work};
use crate::sheet::{Column, Row, Sheet};
use crate::words::{quoted, same_key};
use crate::{Document, Format, ReadOptions};

pub(crate) const COLUMNS: &[Column] = &[
    Column::text(&["name", "task", "task name", "id"]),
    Column::number(&["work", "cycles", "runtime", "duration"]),
    Column::text(&["predecessors", "predecessor", "depends on", "dependencies", "parents"]),
    Column::number(&["release"]).optional(),
    Column::number(&["deadline"]).optional(),
];
const NAME: usize = 0;
const WORK: usize = 1;
const PREDECESSORS: usize = 2;
const RELEASE: usize = 3;
const DEADLINE: usize = 4;

/// What people write for no predecessors.
const NOTHING: [&str; 8] = ["", "-", "–", "—", "none", "n/a", "na", "null"];
/// What a spreadsheet's last row is called when it adds up the others.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal"];
/// A total may be off by this share, since it is shown rounded.
const TOTAL_TOLERANCE: f64 = 0.01;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let sheet = Sheet::read(text, COLUMNS, options.decimal)?;
    let is_timed = ["runtime", "duration"].iter().any(|name| same_key(sheet.title(WORK).0, name));
    let parse = if is_timed { Work::parse_run_time } else { Work::parse };

    let mut graph = Graph::new(Format::Csv);
    let mut total = None;
    for (index, row) in sheet.rows.iter().enumerate() {
        let name =
            sheet.filled(row, NAME, Some(sheet.text(row, NAME)).filter(|n| !n.is_empty()))?;
        let within = |error: Error| error.within(label(name, index));
        let work = sheet.parse(row, WORK, parse).and_then(|work| sheet.filled(row, WORK, work));
        let work = work.map_err(within)?;
        if index + 1 == sheet.rows.len() && is_total(&sheet, row, work, &graph) {
            total = Some(format!("the total on line {}", row.line));
            break;
        }
        let position = graph.add(name, work, row.line)?;
        let time = |column| sheet.quantity(row, column, Quantity::Time).map_err(within);
        graph.task(position).release = time(RELEASE)?.unwrap_or(0.0);
        graph.task(position).deadline = time(DEADLINE)?;
    }
    for (position, row) in (0..graph.document.lines.len() as u32).zip(&sheet.rows) {
        let within = |error: Error| {
            error.within("predecessors").within(label(sheet.text(row, NAME), position as usize))
        };
        for before in
            predecessors(sheet.text(row, PREDECESSORS), &graph, row.line).map_err(within)?
        {
            graph.link(before, position, row.line)?;
        }
    }
    graph.document.warnings.extend(sheet.note.clone());
    graph.document.leave_out([sheet.other_columns(), total]);
    graph.finish()
}

/// Whether a row adds up those above it. A task may be named `sum` too, but waits for something.
fn is_total(sheet: &Sheet, row: &Row, work: Work, graph: &Graph) -> bool {
    let name = sheet.text(row, NAME).trim_end_matches(':');
    let sum: f64 = graph.document.problem.tasks.iter().map(|task| task.work).sum();
    TOTALS.iter().any(|total| total.eq_ignore_ascii_case(name))
        && sheet.text(row, PREDECESSORS).is_empty()
        && (work.amount() - sum).abs() <= TOTAL_TOLERANCE * sum
}

/// The tasks that a cell names, with commas, semicolons, bars, line breaks or spaces between
/// them. Names may hold those too, so a cell is cut only where it names no task as it stands.
fn predecessors(cell: &str, graph: &Graph, line: usize) -> Result<Vec<u32>> {
    const CUTS: [&[char]; 3] = [&[';', '|', '\n'], &[','], &[' ', '\t', '\u{A0}']];
    if graph.position(cell).is_none() && NOTHING.iter().any(|word| word.eq_ignore_ascii_case(cell))
    {
        return Ok(Vec::new());
    }
    resolve(cell, &CUTS, graph, line)
}

fn resolve(text: &str, cuts: &[&[char]], graph: &Graph, line: usize) -> Result<Vec<u32>> {
    let whole = graph.position(text);
    let Some(level) = cuts.iter().position(|cut| text.contains(*cut)) else {
        return graph.find(text, line).map(|task| vec![task]);
    };
    let parts = || text.split(cuts[level]).map(str::trim).filter(|part| !part.is_empty());
    let is_spaced = level + 1 == cuts.len();
    let is_task = |part| graph.position(part).is_some();
    match whole {
        Some(_) if !is_spaced && parts().count() > 1 && parts().all(is_task) => {
            let fault = "is one task's name and also a list of others; rename that task";
            Err(Error::at(line, format!("{} {fault}", quoted(text))))
        }
        Some(task) => Ok(vec![task]),
        None if is_spaced && !parts().any(is_task) => graph.find(text, line).map(|task| vec![task]),
        None => {
            let lists = parts().map(|part| resolve(part, &cuts[level + 1..], graph, line));
            Ok(lists.collect::<Result<Vec<_>>>()?.concat())
        }
    }
}
