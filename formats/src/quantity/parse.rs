//! Reads a number with its unit.

use super::spelt::spelt_time;
use super::units::{Quantity, Scale};
use crate::error::Error;
use crate::words::quoted;

/// Room for any double written out in full.
const LONGEST_NUMBER: usize = 1_100;

/// Splits `2.5e3 ms` into `2.5e3` and `ms`.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let in_unit = |c: char| c.is_alphabetic() || c.is_whitespace() || c == '/';
    let number = text.trim().trim_end_matches(in_unit);
    (number, text.trim()[number.len()..].trim_start())
}

/// A finite number with no unit, which is what large files are full of.
pub(super) fn bare_number(text: &str) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number + 0.0)
}

/// Reads a finite quantity of either sign.
pub(crate) fn parse_signed(text: &str, quantity: Quantity) -> Result<f64, Error> {
    if text.len() > LONGEST_NUMBER {
        return Err(Error::new(format!("{} is too long for a number; shorten it", quoted(text))));
    }
    if let Some(number) = bare_number(text) {
        return Ok(number);
    }
    let (number, unit) = split_unit(text);
    let number = number.replace('_', "");
    let value = quantity.scale(unit).and_then(|Scale { exponent: shift, factor }| {
        // Shifting the exponent in the text rounds once, so 16.6ms is exactly 0.0166.
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
        let exponent = exponent.parse::<i32>().ok()?.checked_add(shift)?;
        Some(format!("{digits}e{exponent}").parse::<f64>().ok()? * factor)
    });
    match value.or_else(|| spelt_time(text).filter(|_| quantity == Quantity::Time)) {
        Some(value) if value.is_finite() => Ok(value + 0.0),
        Some(_) => Err(Error::new(format!("{} is too large; use larger units", quoted(text)))),
        None => {
            let comma =
                if text.contains(',') { ", with a decimal point and no commas" } else { "" };
            let advice = quantity.advice();
            Err(Error::new(format!("cannot read {}; write {advice}{comma}", quoted(text))))
        }
    }
}

/// Reads a number that may carry a unit.
///
/// # Errors
///
/// If it is malformed, negative or infinite, or its unit measures something else.
pub fn parse_quantity(text: &str, quantity: Quantity) -> Result<f64, Error> {
    match parse_signed(text, quantity)? {
        value if value < 0.0 => {
            Err(Error::new(format!("{} is negative; write 0 or more", quoted(text))))
        }
        value => Ok(value),
    }
}

/// Reads a range such as `200MHz..1.8GHz`. In `0.2..1.8GHz` the unit is that of both ends.
///
/// # Errors
///
/// Unless both ends are above 0 and in order.
pub fn parse_range(text: &str, quantity: Quantity) -> Result<(f64, f64), Error> {
    let Some((low, high)) = text.split_once("..").filter(|(_, high)| !high.starts_with('.')) else {
        return Err(Error::new(format!("cannot read {}; write a range as MIN..MAX", quoted(text))));
    };
    let unit = if split_unit(low).1.is_empty() { split_unit(high).1 } else { "" };
    let low = parse_quantity(&format!("{low}{unit}"), quantity)?;
    let high = parse_quantity(high, quantity)?;
    if low == 0.0 || low > high {
        let text = quoted(text);
        return Err(Error::new(format!("the range {text} must start above 0, and end no lower")));
    }
    Ok((low, high))
}
