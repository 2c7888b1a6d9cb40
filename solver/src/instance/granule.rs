//! The step in which makespans come, when every time in a problem is a multiple of one.

use super::scaled::Instance;

/// A time within this share of the granule from a multiple of it is that multiple.
const NOISE: f64 = 1e-9;

/// A granule is of no use below this share of the longest time.
const FINEST: f64 = 1e-5;

/// Some best schedule's makespan is a multiple of this. At 0 it says nothing.
#[derive(Clone, Copy)]
pub(crate) struct Granule(f64);

impl Granule {
    /// The least makespan that can occur from this one on.
    pub fn round_up(self, makespan: f64) -> f64 {
        /// A bound this little above a multiple, in granules, may be there by rounding alone.
        const SLACK: f64 = 1e-3;
        if self.0 > 0.0 { (makespan / self.0 - SLACK).ceil() * self.0 } else { makespan }
    }

    /// The greatest makespan that can occur below this one, if there is such a thing.
    pub fn below(self, makespan: f64) -> Option<f64> {
        (self.0 > 0.0).then(|| self.round_up(makespan) - self.0)
    }
}

impl Instance<'_> {
    /// The greatest common divisor of the releases, the delays and the durations at top speed, if a
    /// soonest schedule needs no other speeds.
    pub fn granule(&self) -> Granule {
        const MOST_TIMES: usize = 100_000;
        let channels = self.transfers.as_ref().map_or(0, |transfers| transfers.channels().len());
        let is_plain =
            self.problem.spec().energy_limit.is_none() && self.problem.started.is_empty();
        if !is_plain || !self.has_one_top_speed() || self.items() * (1 + channels) > MOST_TIMES {
            return Granule(0.0);
        }
        let mut times = self.dag.release.clone();
        times.extend((0..self.len()).flat_map(|j| self.top_choices(j)).map(|top| top.time));
        if let Some(transfers) = &self.transfers {
            for (edge, ..) in self.dag.edges() {
                times
                    .extend(transfers.channels().iter().map(|c| c.delay(transfers.payloads[edge])));
            }
        }
        let longest = times.iter().copied().fold(0.0, f64::max);
        let divisor = times.iter().fold(longest, |a, &b| euclid(a, b, FINEST * longest / 2.0));
        // Euclid's remainders gather noise, so the divisor is worked out afresh and then verified.
        let granule = longest / (longest / divisor).round();
        let divides = |time: &f64| (time / granule - (time / granule).round()).abs() <= NOISE;
        Granule(if granule > 0.0 && times.iter().all(divides) { granule } else { 0.0 })
    }
}

fn euclid(mut a: f64, mut b: f64, noise: f64) -> f64 {
    while b > noise {
        (a, b) = (b, (a - (a / b).round() * b).abs());
    }
    a
}
