//! The columns of a task list.

use crate::error::Result;
use crate::quantity::{Work, is_time, split_unit};
use crate::sheet::{Column, Row, Sheet, likeness};
use crate::vocabulary::{self as terms, INDEX, Term};

const NAMES: &[&str] = &["name", "task", "task name"];
const OTHER_NAMES: &[&str] =
    &["activity", "activity name", "job", "job name", "node", "label", "title"];
const IDS: &[&str] = &["id", "task id", "job id", "node id", "activity id"];
const NUMBERS: &[&str] =
    &["uid", "unique id", "#", "no", "no.", "nr", "nr.", "number", "key", "code", "index"];
const BEFORE: &[&str] = &[
    "predecessors",
    "predecessor",
    "depends on",
    "dependencies",
    "parents",
    "parent ids",
    "predecessor ids",
    "immediate predecessors",
    "preds",
    "deps",
    "dependency",
    "prerequisites",
    "blocked by",
];
const AFTER: &[&str] = &["successors", "successor", "children", "succs", "blocks"];
const OUTPUTS: &[&str] = &["output", "output size", "output data"];

pub(crate) const COLUMNS: &[Column] = &[
    Column::text(Term::plain(&[NAMES, IDS, OTHER_NAMES, &[INDEX]])),
    Column::number(terms::WORK_IN_TABLE),
    Column::text(Term::plain(&[BEFORE])).optional(),
    Column::number(terms::RELEASE).optional(),
    Column::number(terms::DEADLINE).optional(),
    Column::text(Term::plain(&[IDS, &["task"], OTHER_NAMES, NUMBERS, &[INDEX]])).incidental(),
    Column::text(Term::plain(&[AFTER])).incidental(),
    Column::text(terms::DATA_IN_TABLE).incidental(),
    Column::text(Term { names: &[OUTPUTS], ..terms::DATA_IN_TABLE }).incidental(),
    Column::text(Term::plain(&[&["unit", "units", "time unit"]])).incidental(),
    Column::text(Term::plain(&[&["lag", "lag time"]])).incidental(),
];
pub(super) const NAME: usize = 0;
pub(super) const WORK: usize = 1;
pub(super) const PREDECESSORS: usize = 2;
pub(super) const RELEASE: usize = 3;
pub(super) const DEADLINE: usize = 4;
/// A second column that tells the rows apart: most often an ID beside the name.
pub(super) const KEY: usize = 5;
pub(super) const SUCCESSORS: usize = 6;
/// What each predecessor sends.
pub(super) const DATA: usize = 7;
/// What the task sends to each successor.
pub(super) const OUTPUT: usize = 8;
/// The unit of the row's work.
pub(super) const UNIT: usize = 9;
pub(super) const LAG: usize = 10;

/// Whether a sheet has a column of predecessors.
pub(crate) fn has_edges(text: &str) -> bool {
    likeness(text, &[Column::text(Term::plain(&[BEFORE]))]) > 0.0
}

/// Whether a column of this name holds what people call a task, and no ID.
pub(super) fn holds_names(name: &str) -> bool {
    NAMES.contains(&name) || OTHER_NAMES.contains(&name)
}

/// A row's work, if it has any.
pub(super) fn work(sheet: &Sheet, row: &Row) -> Result<Option<Work>> {
    let Some(found) = sheet.found(WORK) else { return Ok(None) };
    sheet.parse(row, WORK, |text| match split_unit(text).1 {
        "" if !is_time(text) => found.work(&format!("{text}{}", sheet.text(row, UNIT))),
        _ => found.work(text),
    })
}
