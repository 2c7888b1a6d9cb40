//! The API has no units. This tells from a problem whether its numbers are in SI, and shows them.

use crate::text::{rounded, rounded_up, significant};
use slackline_formats::{Format, top_speed};
use slackline_proto::v1::{Cluster, Platform, Problem, Profile};
use slackline_proto::{Duration, convert};

/// A top speed of at least this is taken to be in hertz.
const FEWEST_HERTZ: f64 = 1e5;
const DIGITS: usize = 4;
const PREFIXES: [(f64, &str); 7] =
    [(1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")];

/// Which of a problem's numbers are in SI units.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// Whether speeds are in hertz.
    pub hertz: bool,
    /// Whether times are in seconds.
    pub seconds: bool,
    /// Whether energies are in joules.
    pub joules: bool,
}

impl Units {
    pub(crate) fn new(
        platform: &Platform,
        profiles: &[Profile],
        format: Format,
        is_timed: bool,
    ) -> Self {
        let modes = profiles.iter().flat_map(|profile| &profile.modes).map(|mode| mode.speed);
        let mut speeds = platform.clusters.iter().filter_map(top_speed).chain(modes);
        let hertz = speeds.any(|speed| speed >= FEWEST_HERTZ);
        let has_watts = |cluster: &Cluster| cluster.coefficient.is_some() || !follows_law(cluster);
        // STG and TGFF give times, but in no stated unit.
        let seconds = hertz || (is_timed && !matches!(format, Format::Stg | Format::Tgff));
        Self { hertz, seconds, joules: seconds && platform.clusters.iter().all(has_watts) }
    }

    /// A time, for people.
    pub fn time(self, time: f64) -> String {
        if self.seconds { seconds(time) } else { significant(time, DIGITS) }
    }

    /// A speed, for people.
    pub fn speed(self, speed: f64) -> String {
        if self.hertz { prefixed(speed, "Hz", &PREFIXES) } else { significant(speed, 3) }
    }

    /// An energy, for people.
    pub fn energy(self, energy: f64) -> String {
        if self.joules { prefixed(energy, "J", &PREFIXES) } else { significant(energy, DIGITS) }
    }

    /// A power, for people.
    pub fn power(self, power: f64) -> String {
        if self.joules { prefixed(power, "W", &PREFIXES) } else { significant(power, DIGITS) }
    }

    /// An amount of data, for people. Where times are in seconds, it is taken to be in bytes.
    pub fn data(self, data: f64) -> String {
        if self.seconds { prefixed(data, "B", &PREFIXES[..4]) } else { significant(data, DIGITS) }
    }

    /// What a problem's plans must keep to, such as `deadline 25 ms` and `energy limit 3 J`.
    pub(crate) fn limits(self, problem: &Problem) -> Vec<String> {
        let deadline =
            (problem.deadline > 0.0).then(|| format!("deadline {}", self.time(problem.deadline)));
        let limit =
            problem.energy_limit.map(|limit| format!("energy limit {}", self.energy(limit)));
        deadline.into_iter().chain(limit).collect()
    }

    /// A time as a flag takes it, rounded up.
    pub fn at_least(self, time: f64) -> String {
        as_flag(&self.time(rounded_up(time, DIGITS)))
    }
}

/// A quantity that was written for people, as it is typed after a flag.
pub fn as_flag(shown: &str) -> String {
    shown.replace(' ', "").replace('µ', "u")
}

/// Whether any of a cluster's speeds takes its power from the law, and not from a measurement.
pub fn follows_law(cluster: &Cluster) -> bool {
    cluster.range.is_some() || cluster.levels.iter().any(|level| level.power.is_none())
}

fn seconds(time: f64) -> String {
    prefixed(time, "s", &PREFIXES[3..])
}

/// A duration of the API in seconds.
pub fn in_seconds(duration: Option<Duration>) -> f64 {
    duration.and_then(convert::std_duration).unwrap_or_default().as_secs_f64()
}

/// A time that was measured, and so is worth fewer digits.
pub fn elapsed(time: f64) -> String {
    seconds(rounded(time, 3))
}

fn prefixed(value: f64, unit: &str, prefixes: &[(f64, &str)]) -> String {
    let size = rounded(value, DIGITS);
    let (scale, prefix) = prefixes.iter().find(|(scale, _)| size >= *scale).unwrap_or(&(1.0, ""));
    format!("{} {prefix}{unit}", significant(value / scale, DIGITS))
}
