//! Numbers as spreadsheets write them: `1,234.5`, `1.234,5` and `1 234,5`.

use crate::error::{Error, Result};
use crate::options::DecimalMark::{self, Comma, Point};
use crate::quantity::split_unit;
use crate::words::quoted;

/// What may stand between groups of three digits, whatever the decimal mark.
const GAPS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

/// A cell's number as plain digits with a decimal point, if it is well formed under `mark`.
pub(super) fn plain(number: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, group) = if mark == Point { ('.', ',') } else { (',', '.') };
    let is_gap = |c: char| c == group || GAPS.contains(&c);
    let (whole, fraction) = number.split_once(decimal).unwrap_or((number, ""));
    if fraction.contains(is_gap) || fraction.contains(decimal) {
        return None;
    }
    if let Some((head, tail)) = whole.trim_start_matches(['+', '-']).split_once(is_gap) {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let leads = (1..=3).contains(&head.len()) && is_digits(head) && !head.starts_with('0');
        if !leads || !tail.split(is_gap).all(|group| group.len() == 3 && is_digits(group)) {
            return None;
        }
    }
    let point = if fraction.is_empty() { "" } else { "." };
    Some(format!("{}{point}{fraction}", whole.replace(is_gap, "")))
}

/// Finds a sheet's decimal mark from its numeric cells, given with their lines, and says so if
/// only the delimiter decided it.
pub(super) fn decimal_mark<'a>(
    cells: impl Iterator<Item = (usize, &'a str)>,
    delimiter: u8,
) -> Result<(DecimalMark, Option<String>)> {
    let (mut point, mut comma, mut unclear) = (None, None, Vec::new());
    for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
        let number = split_unit(cell).0;
        match (plain(number, Point).is_some(), plain(number, Comma).is_some()) {
            (true, false) => point = point.or(Some((line, cell))),
            (false, true) => comma = comma.or(Some((line, cell))),
            (true, true) => unclear.push((line, cell)),
            (false, false) => {}
        }
    }
    match (point, comma) {
        (Some((first, point)), Some((line, comma))) => {
            let (point, comma) = (quoted(point), quoted(comma));
            let fault = format!("{comma} has a decimal comma, but {point} on line {first} a point");
            return Err(Error::at(line, format!("{fault}; use one of them throughout")));
        }
        (Some(_), None) => return Ok((Point, None)),
        (None, Some(_)) => return Ok((Comma, None)),
        (None, None) => {}
    }
    // Spreadsheets use semicolons where the comma is the decimal mark.
    let (usual, other) = if delimiter == b';' { (Comma, '.') } else { (Point, ',') };
    if let Some(&(line, cell)) = unclear.iter().find(|(_, cell)| cell.contains(other)) {
        let fault = format!("the {other:?} in {} may mark decimals or thousands", quoted(cell));
        return Err(Error::at(line, format!("{fault}; give --decimal point or --decimal comma")));
    }
    let note = unclear.first().filter(|_| delimiter != b',').map(|(line, cell)| {
        let cell = quoted(cell);
        let mark = if usual == Comma { "comma" } else { "point" };
        format!("the {mark} in {cell} on line {line} counts as a decimal mark (see --decimal)")
    });
    Ok((usual, note))
}
