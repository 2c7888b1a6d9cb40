//! A processor table: a row for each type of task, under column names that stand in a comment.

use super::blocks::{Block, words};
use crate::error::{Error, Result};
use crate::quantity::Work;
use crate::words::quoted;
use std::collections::HashMap;

/// Tables with these words in their label describe arcs, even if they have a column of times.
const NOT_PROCESSORS: [&str; 6] = ["COMM", "LINK", "TRANS", "ARC", "WIRING", "BUS"];
/// The usual names of the column of run times.
const TIME_COLUMNS: [&str; 4] = ["task_time", "exec_time", "execution_time", "wcet"];

/// Where a table's rows start, and what their columns hold.
struct Header {
    start: usize,
    width: usize,
    time: usize,
    valid: Option<usize>,
}

fn header(block: &Block) -> Option<Header> {
    block.body.iter().enumerate().find_map(|(index, (_, text))| {
        let text = text.strip_prefix('#')?.to_lowercase();
        let names: Vec<_> = text.split_whitespace().collect();
        let is_time = |name: &&str| name.contains("time") && !name.contains("preempt");
        let usual = names.iter().position(|name| TIME_COLUMNS.contains(name));
        let time = usual.or_else(|| names.iter().position(is_time))?;
        let valid = names.iter().position(|&name| name == "valid");
        (names[0] == "type").then_some(Header { start: index + 1, width: names.len(), time, valid })
    })
}

pub(super) fn has_times(block: &Block) -> bool {
    header(block).is_some()
}

pub(super) fn is_for_arcs(block: &Block) -> bool {
    let label = block.label.to_uppercase();
    NOT_PROCESSORS.iter().any(|word| label.starts_with(word))
}

pub(super) struct Table<'a> {
    title: String,
    /// Each type's run time, or `None` if this processor cannot run it.
    times: HashMap<&'a str, Option<Work>>,
    /// Whether some type has several versions, of which the first valid one counts.
    pub has_versions: bool,
}

impl<'a> Table<'a> {
    pub fn read(block: &Block<'a>) -> Result<Self> {
        let mut table = Self { title: block.title(), times: HashMap::new(), has_versions: false };
        let Some(header) = header(block) else { return Ok(table) };
        for &(line, text) in &block.body[header.start..] {
            let cells = words(text);
            if cells.is_empty() {
                continue;
            }
            if cells.len() != header.width {
                let (found, wanted) = (cells.len(), header.width);
                let message = format!("{found} values under {wanted} column names; give one each");
                return Err(Error::at(line, message));
            }
            let valid = header.valid.is_none_or(|column| cells[column].parse() != Ok(0.0));
            let time = valid.then(|| Work::parse_run_time(cells[header.time])).transpose();
            let time = time.map_err(|error| Error::at(line, error.message))?;
            let known = table.times.entry(cells[0]).or_default();
            table.has_versions |= known.is_some() && valid;
            *known = known.or(time);
        }
        Ok(table)
    }

    pub fn run_time(&self, task: &str, kind: &str, line: usize) -> Result<Work> {
        let fault = match self.times.get(kind) {
            Some(&Some(time)) => return Ok(time),
            Some(None) => "cannot run (valid is 0)",
            None => "has no row for",
        };
        let (task, title) = (quoted(task), &self.title);
        let mend = "choose another table with --table";
        Err(Error::at(
            line,
            format!("task {task} is of type {kind}, which {title} {fault}; {mend}"),
        ))
    }
}
