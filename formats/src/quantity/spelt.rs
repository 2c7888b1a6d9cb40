//! Times that are written in several parts.

use super::units::Quantity;

const SIXTY: f64 = 60.0;

/// The seconds in a clock's `1:02:03.5`, pandas' `0 days 01:02:03`, Python's `1 day, 1:02:03`,
/// Slurm's `1-01:02:03`, Go's and Nextflow's `1h 2m 3.5s`, or ISO 8601's `PT1H2M3.5S`.
///
/// `1:30` is none of these, since it may be hours or minutes.
pub(crate) fn spelt_time(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Some(period) = text.strip_prefix('P') {
        let (days, hours) = period.split_once('T').unwrap_or((period, ""));
        // Before the T, an M is a month, which has no one length.
        let is_fixed = !days.contains('M') && period.ends_with(['D', 'H', 'M', 'S']);
        return Some(parts(days)?.0 + parts(hours)?.0).filter(|_| is_fixed);
    }
    if !text.contains(':') {
        return parts(text).filter(|&(_, count)| count > 1).map(|(seconds, _)| seconds);
    }
    let (days, rest) = match text.rsplit_once([' ', '-']) {
        Some((days, rest)) if text.contains('-') => (parts(&format!("{days}d"))?.0, rest),
        Some((days, rest)) => (parts(days.trim_end_matches(','))?.0, rest),
        None => (0.0, text),
    };
    let fields: Vec<_> = rest.splitn(4, ':').map(digits).collect::<Option<_>>()?;
    match fields[..] {
        [hours, minutes, seconds] if minutes < SIXTY && seconds < SIXTY => {
            Some(days + (hours * SIXTY + minutes) * SIXTY + seconds)
        }
        _ => None,
    }
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn digits(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.chars().all(is_digit))
}

/// The sum of numbers that each have a unit, and how many there are.
fn parts(text: &str) -> Option<(f64, usize)> {
    let (mut rest, mut seconds, mut count) = (text.trim(), 0.0, 0);
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c| !is_digit(c))?);
        let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        let unit = if unit.trim().eq_ignore_ascii_case("m") { "min" } else { unit.trim() };
        let scale = Quantity::Time.scale(unit).filter(|_| !unit.is_empty())?;
        seconds += digits(number)? * scale.factor / 10_f64.powi(-scale.exponent);
        (rest, count) = (after, count + 1);
    }
    Some((seconds, count))
}
