//! The API has no units. This tells from a problem whether its numbers are in SI, and shows them.

use crate::text::{rounded, significant};
use slackline_formats::{Format, top_speed};
use slackline_proto::v1::{Cluster, Platform, Profile};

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

    /// A time as a flag takes it, rounded up.
    pub fn at_least(self, time: f64) -> String {
        let near = rounded(time, DIGITS);
        let last_digit = 10_f64.powf(time.log10().floor() + 1.0 - DIGITS as f64);
        let enough =
            if near >= time * (1.0 - f64::EPSILON * 8.0) { near } else { near + last_digit };
        self.time(enough).replace(' ', "").replace('µ', "u")
    }
}

/// Whether any of a cluster's speeds takes its power from the law, and not from a measurement.
pub fn follows_law(cluster: &Cluster) -> bool {
    cluster.range.is_some() || cluster.levels.iter().any(|level| level.power.is_none())
}

fn seconds(time: f64) -> String {
    prefixed(time, "s", &PREFIXES[3..])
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
