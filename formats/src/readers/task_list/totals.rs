//! Tells the rows that sum up others from the tasks.

use super::columns::{KEY, NAME, work};
use super::links::Link;
use crate::quantity::Work;
use crate::sheet::{Row, Sheet, Summary};

/// Comparing a row with those above it takes a pass over them, so only this many are compared.
const MOST_COMPARED: usize = 256;

/// What a row calls itself: its name, or else its ID.
pub(super) fn caption<'r>(sheet: &Sheet, row: &'r Row) -> &'r str {
    let [name, key] = [NAME, KEY].map(|column| sheet.text(row, column));
    if Summary::named(key).is_some() && Summary::named(name).is_none() { key } else { name }
}

/// For each row, whether it sums up others. A row with an edge is a task, whatever its name.
pub(super) fn summaries(sheet: &Sheet, links: &[Link]) -> Vec<bool> {
    let mut has_edge = vec![false; sheet.rows.len()];
    for link in links {
        (has_edge[link.before], has_edge[link.after]) = (true, true);
    }
    // The work of the tasks so far, and where the latest two groups of them start.
    let (mut works, mut groups, mut compared) = (Vec::new(), [0, 0], 0);
    let is_summary = |(row, has_edge): (&Row, bool)| {
        let (name, work) = (caption(sheet, row), work(sheet, row).ok().flatten().map(Work::amount));
        let mut fits = || {
            work.is_none_or(|work| {
                compared += 1;
                // Several summaries may follow one group.
                let start = if groups[1] < works.len() { groups[1] } else { groups[0] };
                let fits = |start: usize| Summary::fits(name, work, &works[start..]);
                compared <= MOST_COMPARED && (fits(start) || fits(0))
            })
        };
        let is_summary = !has_edge
            && match Summary::named(name) {
                Some(Summary::Plain) => true,
                Some(Summary::Possible) => fits(),
                None => {
                    name.is_empty() && sheet.text(row, KEY).is_empty() && work.is_some() && fits()
                }
            };
        if !is_summary {
            works.extend(work);
        } else if groups[1] < works.len() {
            groups = [groups[1], works.len()];
        }
        is_summary
    };
    sheet.rows.iter().zip(has_edge).map(is_summary).collect()
}
