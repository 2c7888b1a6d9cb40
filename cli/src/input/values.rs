//! Parsers of the flags' values.

use slackline_formats::{Quantity, parse_quantity, parse_range};
use slackline_proto::v1::{Level, SpeedRange};
use slackline_solver::limits::MAX_LEVELS;
use std::time::Duration;

/// Far beyond any use, and well within what a clock or the API can hold.
const LONGEST_BUDGET: Duration = Duration::from_secs(365 * 24 * 3600);

pub fn positive(text: &str, quantity: Quantity) -> Result<f64, String> {
    let value = parse_quantity(text, quantity).map_err(|error| error.message)?;
    if value > 0.0 { Ok(value) } else { Err("it must be above 0".to_owned()) }
}

pub fn time(text: &str) -> Result<f64, String> {
    positive(text, Quantity::Time)
}

pub fn speed(text: &str) -> Result<f64, String> {
    positive(text, Quantity::Speed)
}

pub fn power(text: &str) -> Result<f64, String> {
    parse_quantity(text, Quantity::Power).map_err(|error| error.message)
}

pub fn delay(text: &str) -> Result<f64, String> {
    parse_quantity(text, Quantity::Time).map_err(|error| error.message)
}

pub fn energy(text: &str) -> Result<f64, String> {
    parse_quantity(text, Quantity::Energy).map_err(|error| error.message)
}

pub fn bandwidth(text: &str) -> Result<f64, String> {
    positive(text, Quantity::Bandwidth)
}

pub fn energy_per_data(text: &str) -> Result<f64, String> {
    parse_quantity(text, Quantity::EnergyPerData).map_err(|error| error.message)
}

pub fn slack(text: &str) -> Result<f64, String> {
    positive(text.trim_end_matches(['x', '×']), Quantity::Number)
}

pub fn alpha(text: &str) -> Result<f64, String> {
    let alpha = positive(text, Quantity::Number)?;
    if alpha >= 1.0 { Ok(alpha) } else { Err("it must be 1 or more".to_owned()) }
}

pub fn gap(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let gap = parse_quantity(number, Quantity::Number).map_err(|error| error.message)? / whole;
    if gap <= 1.0 { Ok(gap) } else { Err("write a share from 0 to 1, or such as 0.1%".to_owned()) }
}

pub fn budget(text: &str) -> Result<Duration, String> {
    let seconds = parse_quantity(text, Quantity::Time).map_err(|error| error.message)?;
    let budget = Duration::try_from_secs_f64(seconds).ok().filter(|&time| time <= LONGEST_BUDGET);
    budget.ok_or_else(|| "it must be at most a year".to_owned())
}

pub fn speed_range(text: &str) -> Result<SpeedRange, String> {
    let (min, max) = parse_range(text, Quantity::Speed).map_err(|error| error.message)?;
    Ok(SpeedRange { min, max })
}

/// `count` values from `low` to `high`, evenly spaced.
pub fn spaced(low: f64, high: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| match step {
        _ if step + 1 == count => high,
        // Twelve digits turn 0.15000000000000002 back into what a person would have typed.
        _ => {
            let value = low + (high - low) * step as f64 / (count - 1) as f64;
            format!("{value:.11e}").parse().unwrap_or(value)
        }
    })
}

/// All the levels of one flag. A plain `Vec` would make the flag repeatable.
#[derive(Clone)]
pub struct Levels(pub Vec<Level>);

/// `A,B,C`, where each may be `SPEED=POWER`, or `MIN..MAX/COUNT`.
pub fn levels(text: &str) -> Result<Levels, String> {
    if text.contains("..") {
        let (range, count) = text.split_once('/').unwrap_or((text, ""));
        let count = count.parse().ok().filter(|count| (2..=MAX_LEVELS).contains(count));
        let count = count.ok_or(format!("write MIN..MAX/COUNT, with 2 to {MAX_LEVELS} levels"))?;
        let SpeedRange { min, max } = speed_range(range)?;
        return Ok(Levels(
            spaced(min, max, count).map(|speed| Level { speed, power: None }).collect(),
        ));
    }
    let has_unit = |level: &str| level.to_lowercase().contains("hz");
    if has_unit(text) && !text.split(',').all(has_unit) {
        return Err("give every level its unit, as in 600MHz,1.2GHz".to_owned());
    }
    let level = |text: &str| {
        let (level, draw) = text.split_once('=').map_or((text, None), |(s, p)| (s, Some(p)));
        Ok(Level { speed: speed(level)?, power: draw.map(power).transpose()? })
    };
    text.split(',').map(level).collect::<Result<_, _>>().map(Levels)
}
