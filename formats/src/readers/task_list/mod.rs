//! A task list in CSV: a row for each task, with its name, its work and its predecessors.

mod columns;
mod links;
mod lookalikes;
mod references;
mod sizes;
mod totals;

pub(crate) use columns::{COLUMNS, has_edges};

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::options::{Format, ReadOptions};
use crate::quantity::{Quantity, Work, is_time, parse_data};
use crate::sheet::{Row, Sheet, Wish};
use crate::vocabulary as terms;
use crate::words::{listed, quoted, task_label};
use columns::{DATA, DEADLINE, KEY, NAME, OUTPUT, PREDECESSORS, RELEASE, SUCCESSORS, UNIT, WORK};
use links::{Link, Links};
use std::collections::HashSet;
use totals::{caption, summaries};

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let sheet = sheet(text, options)?;
    let Links { links, key, doubt } = links::links(&sheet)?;
    let is_summary = summaries(&sheet, &links);
    let rows = || sheet.rows.iter().zip(&is_summary).filter(|(_, is)| !**is).map(|(row, _)| row);
    let (names, labels) = names_and_labels(&sheet, key, rows());

    let mut graph = Graph::new(Format::Csv);
    let mut positions = vec![0; sheet.rows.len()];
    for (index, row) in sheet.rows.iter().enumerate().filter(|&(index, _)| !is_summary[index]) {
        let name =
            sheet.filled(row, names, Some(sheet.text(row, names)).filter(|n| !n.is_empty()))?;
        let within = |error: Error| error.within(task_label(name, index));
        let work = columns::work(&sheet, row).and_then(|work| sheet.filled(row, WORK, work));
        positions[index] = graph.add(name, work.map_err(within)?, row.line)?;
        graph.document.label_latest(labels.map_or("", |column| sheet.text(row, column)));
        let time = |column| sheet.quantity(row, column, Quantity::Time).map_err(within);
        graph.task(positions[index]).release = time(RELEASE)?.unwrap_or(0.0);
        graph.task(positions[index]).deadline = time(DEADLINE)?;
    }
    for &Link { before, after, data } in &links {
        graph.link(positions[before], positions[after], data, sheet.rows[after].line)?;
    }

    let document = &mut graph.document;
    let has_times = |column| rows().any(|row| is_time(sheet.text(row, column)));
    let are_times =
        |column| sheet.found(column).is_some_and(|found| found.is_time() || has_times(column));
    document.data_are_times = are_times(DATA) || are_times(OUTPUT);
    let waiting: HashSet<_> = links.iter().map(|link| sheet.rows[link.after].line).collect();
    document.warnings.extend(doubt);
    document
        .warnings
        .extend(sizes::unsent(&sheet, rows().filter(|row| !waiting.contains(&row.line))));
    tell_of_columns(&sheet, key, document);
    let skipped = sheet.rows.iter().zip(&is_summary).filter(|(_, is)| **is).map(|(row, _)| {
        let name = Some(caption(&sheet, row)).filter(|name| !name.is_empty());
        format!("{} on line {}", name.map_or("the sum".to_owned(), quoted), row.line)
    });
    let skipped = Some(listed(skipped)).filter(|list| !list.is_empty());
    let skipped = skipped.map(|list| format!("totals and averages, which are no tasks: {list}"));
    document.leave_out(sheet.omissions().into_iter().chain([skipped]));
    graph.finish()
}

/// Says what was assumed of the columns. `key` is the one that references are to.
fn tell_of_columns(sheet: &Sheet, key: usize, document: &mut Document) {
    document.warnings.extend(sheet.warnings.iter().cloned());
    document.warnings.extend(sheet.rivals(WORK, terms::WORK));
    document.warnings.extend(sheet.rivals(DATA, terms::DATA));
    document.warnings.extend([RELEASE, DEADLINE].into_iter().filter_map(|c| lacks_unit(sheet, c)));
    document.warnings.extend(lookalikes::unread_times(sheet));
    if sheet.found(PREDECESSORS).or(sheet.found(SUCCESSORS)).is_none() {
        let note = "there is no column predecessors, so the tasks count as independent";
        document.notes.push(note.to_owned());
    }
    if sheet.found(key).is_some_and(|found| key == KEY && found.name == terms::INDEX) {
        let note = "the predecessors count as values of the first column, which has no title";
        document.notes.push(note.to_owned());
    }
}

/// The sheet, less the columns whose titles turn out to mean something else.
fn sheet(text: &str, options: &ReadOptions) -> Result<Sheet> {
    let wishes = [
        Wish { column: WORK, role: terms::WORK, title: options.work_from.as_deref() },
        Wish { column: DATA, role: terms::DATA, title: options.data_from.as_deref() },
    ];
    let mut sheet = Sheet::read(text, COLUMNS, options.decimal, &wishes)?;
    for (column, term) in [(RELEASE, terms::RELEASE), (DEADLINE, terms::DEADLINE)] {
        if sheet.found(column).is_some_and(|found| found.name != term.name()) {
            sheet.forget_unless(column, |sheet, row| {
                sheet.quantity(row, column, Quantity::Time).is_ok()
            });
        }
    }
    if options.data_from.is_none() {
        sheet.forget_unless(DATA, |sheet, row| {
            let first = sheet.text(row, DATA).trim_start_matches(['[', '(', '\'', '"']);
            first.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        });
    }
    sheet.forget_unless(OUTPUT, |sheet, row| sheet.parse(row, OUTPUT, parse_data).is_ok());
    sheet.forget_unless(UNIT, |sheet, row| Quantity::Time.has_unit(sheet.text(row, UNIT)));
    Ok(sheet)
}

/// The column that names the tasks, and the one that labels them. Names come before IDs, unless
/// they do not tell the tasks apart.
fn names_and_labels<'s>(
    sheet: &'s Sheet,
    key: usize,
    rows: impl Iterator<Item = &'s Row> + Clone,
) -> (usize, Option<usize>) {
    let tells_apart = |column: usize| {
        let mut seen = HashSet::from([""]);
        rows.clone().all(|row| seen.insert(sheet.text(row, column)))
    };
    let holds_names = |column| sheet.found(column).is_some_and(|f| columns::holds_names(f.name));
    let has_ids = sheet.found(KEY).is_some_and(|f| f.name != terms::INDEX || key == KEY);
    match tells_apart(NAME) {
        false if has_ids && tells_apart(KEY) => (KEY, Some(NAME)),
        _ => (NAME, Some(KEY).filter(|_| holds_names(KEY) && !holds_names(NAME))),
    }
}

/// The warning for bare times, which are seconds, beside work whose header has another unit.
fn lacks_unit(sheet: &Sheet, column: usize) -> Option<String> {
    let unit = &sheet.found(WORK)?.unit;
    let is_scaled =
        Work::parse(&format!("1{unit}")).is_ok_and(|w| matches!(w, Work::RunTime(t) if t != 1.0));
    let is_bare = |row: &Row| {
        let text = sheet.text(row, column);
        !is_time(text) && text.contains(|c: char| ('1'..='9').contains(&c))
    };
    let title = sheet.title(column);
    (is_scaled && sheet.found(column)?.unit.is_empty() && sheet.rows.iter().any(is_bare)).then(
        || {
            format!(
                "{title} has no unit, so it counts in seconds; if it is in {unit} too, write \
             \"{title} ({unit})\""
            )
        },
    )
}
