//! Numbers and users' names, made fit to show.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Spells out what a terminal would obey, XML would refuse, or would turn the line round.
pub fn printable(text: &str) -> String {
    let is_active = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// Text of at most `columns` on a terminal. The middle goes, since long names tend to differ
/// at their ends.
pub fn shortened(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let fitting = |chars: &mut dyn Iterator<Item = char>, mut room: usize| -> Vec<char> {
        let fits =
            |c: &char| room.checked_sub(c.width().unwrap_or(0)).map(|left| room = left).is_some();
        chars.take_while(fits).collect()
    };
    let head = fitting(&mut text.chars(), columns / 2);
    let tail = fitting(&mut text.chars().rev(), columns.saturating_sub(1) / 2);
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// Spaces that fill `text` up to `columns`.
pub fn padding(text: &str, columns: usize) -> String {
    " ".repeat(columns.saturating_sub(text.width()))
}

/// `1 task` or `3 tasks`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A number with every digit, which reads back as itself.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A number rounded to so many digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

/// A number to so many digits, or to all of its whole part if that is short.
pub fn significant(value: f64, digits: usize) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if !(1e-4..1e7).contains(&size) => format!("{:e}", rounded(value, digits)),
        size if size >= 10_f64.powi(digits as i32) => format!("{value:.0}"),
        _ => rounded(value, digits).to_string(),
    }
}

/// A share as a percentage. A small one keeps two digits, and one of rounding's size is none.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        value if value.abs() < 1e-4 => "0%".to_owned(),
        value if value.abs() < 1.0 => format!("{}%", rounded(value, 2)),
        value => format!("{value:.1}%"),
    }
}

/// A proved gap, which passes for none only if it is none.
pub fn gap(share: f64) -> String {
    if 0.0 < share && share < 1e-6 { "<0.0001%".to_owned() } else { percent(share) }
}
