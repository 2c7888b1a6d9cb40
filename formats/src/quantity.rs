//! Numbers with units, such as `1.8GHz` and `16.6 ms`.

use crate::Error;
use crate::words::quoted;

/// Room for any double written out in full.
const LONGEST_NUMBER: usize = 1_100;

/// What a number measures. With a unit it is converted to SI; without one it stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// A plain number.
    Number,
    /// `ns`, `us`, `ms`, `s`, `min` or `h`.
    Time,
    /// `Hz`, `kHz`, `MHz` or `GHz`.
    Speed,
    /// `uW`, `mW`, `W` or `kW`.
    Power,
    /// `nJ`, `uJ`, `mJ`, `J` or `kJ`.
    Energy,
    /// `k`, `M`, `G` or `T`, with or without `cycles`.
    Work,
}

impl Quantity {
    /// A unit's size, as a power of ten and a factor.
    fn scale(self, unit: &str) -> Option<(i32, f64)> {
        let lower = unit.to_lowercase().replace(['µ', 'μ'], "u");
        // Letter case is free, except that a capital M is never milli, nor a lone small m mega.
        let mega = unit.starts_with('M');
        let word = match self {
            Self::Work => lower.trim_end_matches("cycles").trim_end(),
            _ => lower.as_str(),
        };
        let exponent = match (self, word) {
            (_, "") => 0,
            (Self::Time, "min" | "minute" | "minutes") => return Some((0, 60.0)),
            (Self::Time, "h" | "hour" | "hours") => return Some((0, 3600.0)),
            (Self::Time, "s" | "sec" | "second" | "seconds") => 0,
            (Self::Speed, "hz") | (Self::Power, "w") | (Self::Energy, "j") => 0,
            (Self::Time, "ns") | (Self::Energy, "nj") => -9,
            (Self::Time, "us") | (Self::Power, "uw") | (Self::Energy, "uj") => -6,
            (Self::Time, "ms") => -3,
            (Self::Power, "mw") | (Self::Energy, "mj") if !mega => -3,
            (Self::Speed, "khz") | (Self::Power, "kw") | (Self::Energy, "kj") => 3,
            (Self::Work, "k") => 3,
            (Self::Speed, "mhz") => 6,
            (Self::Work, "m") if mega || lower.len() > 1 => 6,
            (Self::Speed, "ghz") | (Self::Work, "g") => 9,
            (Self::Work, "t") => 12,
            _ => return None,
        };
        Some((exponent, 1.0))
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Number => "a number such as 1.5",
            Self::Time => "a time such as 0.5 or 16.6ms (ns, us, ms, s, min, h)",
            Self::Speed => "a speed such as 0.5 or 1.8GHz (Hz, kHz, MHz, GHz)",
            Self::Power => "a power such as 0.5 or 120mW (uW, mW, W, kW)",
            Self::Energy => "an energy such as 0.5 or 3mJ (nJ, uJ, mJ, J, kJ)",
            Self::Work => "work such as 40 or 2.5Mcycles, or a run time such as 3ms",
        }
    }
}

/// Splits `2.5e3 ms` into `2.5e3` and `ms`.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim().trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace());
    (number, text.trim()[number.len()..].trim_start())
}

/// Reads a finite quantity of either sign.
pub(crate) fn parse_signed(text: &str, quantity: Quantity) -> Result<f64, Error> {
    if text.len() > LONGEST_NUMBER {
        return Err(Error::new(format!("{} is too long for a number; shorten it", quoted(text))));
    }
    let (number, unit) = split_unit(text);
    let number = number.replace('_', "");
    let value = quantity.scale(unit).and_then(|(shift, factor)| {
        // Shifting the exponent in the text rounds once, so 16.6ms is exactly 0.0166.
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
        let exponent = exponent.parse::<i32>().ok()?.checked_add(shift)?;
        Some(format!("{digits}e{exponent}").parse::<f64>().ok()? * factor)
    });
    match value {
        // Adding 0 turns -0 into 0.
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

/// How much a task has to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Work {
    /// Work as the API means it.
    Cycles(f64),
    /// A run time, which becomes work once the speed that it was measured at is known.
    RunTime(f64),
}

impl Work {
    /// Reads work, or a run time if it has a unit of time.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let unit = split_unit(text).1;
        if !unit.is_empty() && Quantity::Time.scale(unit).is_some() {
            Self::parse_run_time(text)
        } else {
            parse_quantity(text, Quantity::Work).map(Self::Cycles)
        }
    }

    pub fn parse_run_time(text: &str) -> Result<Self, Error> {
        parse_quantity(text, Quantity::Time).map(Self::RunTime)
    }

    pub fn amount(self) -> f64 {
        let (Self::Cycles(amount) | Self::RunTime(amount)) = self;
        amount
    }
}
