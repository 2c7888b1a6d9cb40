//! Columns that are not read, but look as if they would change the plan.

use super::columns::{DEADLINE, RELEASE};
use super::references::Keys;
use crate::error::{Error, Result};
use crate::sheet::{Sheet, is_missing};
use crate::words::quoted;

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

/// Tasks count as independent only if no column looks like edges, by its title or by its cells.
pub(super) fn refuse_edges_elsewhere<'k>(
    sheet: &'k Sheet,
    keys: impl Iterator<Item = &'k Keys<'k>> + Clone,
) -> Result<()> {
    let names_others = |place: usize, keys: &Keys<'k>| {
        let cells = sheet.rows.iter().map(|row| row.cell(place)).enumerate();
        let filled: Vec<_> = cells.filter(|(_, cell)| !is_missing(cell) && *cell != "[]").collect();
        let refers = |(row, cell): &&(usize, &'k str)| {
            keys.resolve(cell).is_ok_and(|rows| !rows.contains(row))
        };
        // A column of small numbers may be anything, but in a graph some task has no predecessor.
        let is_numbers = filled.iter().all(|(_, cell)| cell.parse::<f64>().is_ok());
        let may_be_edges = !is_numbers || (1..sheet.rows.len()).contains(&filled.len());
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

/// The warnings for titles that hold the word deadline or release, where no column is that.
pub(super) fn unread_times(sheet: &Sheet) -> impl Iterator<Item = String> {
    [(DEADLINE, "deadline"), (RELEASE, "release")].into_iter().filter_map(|(column, word)| {
        let mut others = sheet.others().filter(|_| sheet.found(column).is_none());
        let (_, title) = others.find(|(_, title)| title.to_lowercase().contains(word))?;
        Some(format!(
            "{} is left out; if it holds times that the plan must keep, call it {word}",
            quoted(title)
        ))
    })
}
