//! The column of a task list that says what each predecessor sends.

use super::columns::DATA;
use super::references::list_items;
use crate::error::{Error, Result};
use crate::quantity::parse_data;
use crate::sheet::{Row, Sheet, is_missing};
use crate::words::{counted, quoted};

/// The sizes in a row's cell: none, one for each predecessor, or one that each sends.
pub(super) fn sizes(sheet: &Sheet, row: &Row, predecessors: usize) -> Result<Vec<f64>> {
    let cell = sheet.text(row, DATA);
    if is_missing(cell) || predecessors == 0 {
        return Ok(Vec::new());
    }
    let parse = |part: &str| sheet.parse_part(row, DATA, part, parse_data);
    let cut = |marks: &[char]| -> Vec<&str> { cell.split(marks).map(str::trim).collect() };
    let mut parts = list_items(cell).unwrap_or_else(|| cut(&[';', '|', '\n']));
    // A comma or a space may also be part of one size, as in 1,5 MB and 2 000.
    let is_size =
        |part: &&str| !matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..]) && parse(part).is_ok();
    let is_list = |parts: &Vec<&str>| parts.len() == predecessors && parts.iter().all(is_size);
    if parts == [cell]
        && predecessors > 1
        && let Some(list) = [cut(&[',']), cut(&[' '])].into_iter().find(is_list)
    {
        if parse(cell).is_ok() {
            let fault = format!("{} may be one size or {predecessors}", quoted(cell));
            return Err(Error::at(
                row.line,
                format!("{fault}; write a list in brackets, as in [4, 2]"),
            ));
        }
        parts = list;
    }
    if parts.len() > 1 && parts.len() != predecessors {
        let (sizes, predecessors) =
            (counted(parts.len(), "size"), counted(predecessors, "predecessor"));
        return Err(Error::at(row.line, format!("{sizes} for {predecessors}; give one for each")));
    }
    parts.into_iter().map(parse).collect()
}

/// The warning for a size in a row that has no predecessor to send it.
pub(super) fn unsent<'r>(
    sheet: &Sheet,
    mut first_rows: impl Iterator<Item = &'r Row>,
) -> Option<String> {
    let row = first_rows
        .find(|row| sheet.text(row, DATA).contains(|c: char| ('1'..='9').contains(&c)))?;
    Some(format!(
        "line {}: {} is what predecessors send, and this task has none; if it is what the task \
         sends on, call the column output",
        row.line,
        quoted(sheet.title(DATA))
    ))
}
