//! The rules for single values.

use std::ops::RangeInclusive;

use super::fault::Checked;
use crate::model::label::Number;
use crate::model::limits::MAX_NAME_BYTES;

/// Times and speeds other than 0 lie here, so that the ratio of any two is a normal number.
pub(super) const TIMES: RangeInclusive<f64> = 1e-150..=1e150;
/// Powers and energies other than 0 lie here, so that a sum over all tasks is a normal number.
pub(super) const ENERGIES: RangeInclusive<f64> = 1e-290..=1e290;

#[inline]
pub(super) fn not_negative(field: &str, value: f64) -> Checked {
    if (0.0..f64::INFINITY).contains(&value) {
        return Ok(());
    }
    Err(format!("{field} is {}, but must be a finite number, 0 or more", Number(value)))
}

/// A speed, or a time that cannot be 0.
pub(super) fn positive(field: &str, value: f64) -> Checked {
    if value > 0.0 && value.is_finite() {
        return within(field, value, TIMES);
    }
    Err(format!("{field} is {}, but must be a finite number above 0", Number(value)))
}

/// A point in time. One that is as good as 0 does no harm.
#[inline]
pub(super) fn instant(field: &str, value: f64) -> Checked {
    not_negative(field, value)?;
    within(field, value, 0.0..=*TIMES.end())
}

/// A measured value, which may be 0.
pub(super) fn measured(field: &str, value: f64, range: RangeInclusive<f64>) -> Checked {
    not_negative(field, value)?;
    if value == 0.0 { Ok(()) } else { within(field, value, range) }
}

#[inline]
pub(super) fn within(what: &str, value: f64, range: RangeInclusive<f64>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    let (side, limit) =
        if value < *range.start() { ("small", range.start()) } else { ("large", range.end()) };
    Err(format!(
        "{what} is {}, too {side} to compute with (the limit is {limit:e}); choose other units",
        Number(value)
    ))
}

#[inline]
pub(super) fn at_most(what: &str, count: usize, limit: usize) -> Checked {
    if count <= limit {
        Ok(())
    } else {
        Err(format!("{count} {what} are over the limit of {limit}"))
    }
}

#[inline]
pub(super) fn name(name: &str) -> Checked {
    at_most("bytes of name", name.len(), MAX_NAME_BYTES)
}
