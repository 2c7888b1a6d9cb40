//! Numbers and users' names, made fit to show.

use unicode_width::UnicodeWidthStr;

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
    format!("{}…{}", head(text, columns / 2), tail(text, columns.saturating_sub(1) / 2))
}

/// As much of the start of a text as fits in `columns`.
pub fn head(text: &str, columns: usize) -> &str {
    let starts = text.char_indices().map(|(at, _)| &text[..at]).chain([text]);
    starts.take_while(|start| start.width() <= columns).last().unwrap_or("")
}

/// As much of the end of a text as fits in `columns`.
pub fn tail(text: &str, columns: usize) -> &str {
    let ends = text.char_indices().rev().map(|(at, _)| &text[at..]);
    ends.take_while(|end| end.width() <= columns).last().unwrap_or("")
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

/// The least number of so many digits that is no smaller, but for the last bits.
pub fn rounded_up(value: f64, digits: usize) -> f64 {
    let near = rounded(value, digits);
    if near >= value * (1.0 - f64::EPSILON * 8.0) {
        return near;
    }
    rounded(near + 10_f64.powf(value.log10().floor() + 1.0 - digits as f64), digits)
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
