//! Speeds for whole clusters at a time.
//!
//! A *setting* gives each cluster one speed, or leaves it unused. Give a unit of work a value: each
//! cluster then has a speed at which it earns most, and is unused if it would make a loss. The
//! settings that some value makes best are the only ones worth keeping all cores busy at.

use crate::instance::{Choice, Instance, Point, SpeedTable};

/// A cluster is tried at no more speeds than this.
const MOST_SPEEDS: usize = 24;

/// A cluster's speeds are judged on no more kinds of task than this.
const SAMPLED_KINDS: usize = 32;

/// For each cluster, the position of its speed in the [`Ladder`], or `None`.
pub(super) type Setting = Vec<Option<u8>>;

/// A speed, and the duration and energy of a typical task at it.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub speed: f64,
    pub typical: Point,
}

/// Each cluster's speeds, each slower and cheaper than the one before. A cluster that can run no
/// task has none.
pub(super) struct Ladder(pub Vec<Vec<Rung>>);

impl Ladder {
    pub fn new(instance: &Instance) -> Self {
        let mut kinds: Vec<(usize, f64)> = instance.kind_sizes().into_iter().enumerate().collect();
        kinds.drain(..instance.running);
        kinds.retain(|&(_, size)| size > 0.0);
        kinds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let rungs = |cluster: usize| {
            let on_cluster = |&(kind, size): &(usize, f64)| {
                let mut tables = instance.kinds.of(kind).map(|table| &instance.tables[table]);
                Some((tables.find(|table| table.cluster == cluster)?, size))
            };
            let tables: Vec<_> = kinds.iter().filter_map(on_cluster).take(SAMPLED_KINDS).collect();
            let mut speeds: Vec<f64> = Vec::new();
            for (table, _) in &tables {
                match table.range.filter(|_| table.is_continuous()) {
                    Some(range) => speeds.extend(range.speeds(MOST_SPEEDS)),
                    None => speeds.extend(table.usable().iter().map(|choice| choice.speed)),
                }
            }
            speeds.sort_by(|a, b| b.total_cmp(a));
            speeds.dedup();
            let all: f64 = tables.iter().map(|(_, size)| size).sum();
            let rung = |&speed: &f64| {
                let choices =
                    tables.iter().map(|(table, size)| table.at_speed(speed).scaled(size / all));
                let add = |sum: Point, c: Choice| Point {
                    time: sum.time + c.time,
                    energy: sum.energy + c.energy,
                };
                Rung { speed, typical: choices.fold(Point { time: 0.0, energy: 0.0 }, add) }
            };
            let step = speeds.len().div_ceil(MOST_SPEEDS).max(1);
            let mut rungs: Vec<Rung> = speeds.iter().step_by(step).map(rung).collect();
            rungs.dedup_by(|later, kept| later.typical.energy >= kept.typical.energy);
            rungs
        };
        Self((0..instance.clusters.len()).map(rungs).collect())
    }

    /// The values of work at which some cluster's best speed changes, descending: where two speeds
    /// earn the same, or where one breaks even.
    fn turning_values(&self) -> Vec<f64> {
        let mut values = Vec::new();
        for rungs in &self.0 {
            values.extend(rungs.last().map(|slowest| slowest.typical.energy));
            for (fast, slow) in rungs.windows(2).map(|pair| (pair[0].typical, pair[1].typical)) {
                values.push(
                    (fast.energy * slow.time - slow.energy * fast.time) / (slow.time - fast.time),
                );
            }
        }
        values.retain(|value| value.is_finite());
        values.sort_by(|a, b| b.total_cmp(a));
        values.dedup();
        values
    }

    /// The settings that some value of work makes best, fastest first.
    pub fn settings(&self) -> Vec<Setting> {
        let top = self.0.iter().map(|rungs| (!rungs.is_empty()).then_some(0)).collect();
        let values = self.turning_values();
        let between = values.windows(2).map(|pair| self.best_at((pair[0] + pair[1]) / 2.0));
        let mut settings: Vec<Setting> = [top].into_iter().chain(between).collect();
        settings.dedup();
        settings
    }

    /// What a core of each cluster earns at each turning value, descending. These are the prices of
    /// core time at which a volume bound can be best.
    pub fn core_prices(&self) -> Vec<Vec<f64>> {
        let price = |rungs: &Vec<Rung>, value: f64| {
            let earnings =
                rungs.iter().map(|rung| (value - rung.typical.energy) / rung.typical.time);
            earnings.filter(|earning| earning.is_finite()).fold(0.0, f64::max)
        };
        let prices = |value: f64| self.0.iter().map(|rungs| price(rungs, value)).collect();
        self.turning_values().into_iter().map(prices).collect()
    }

    fn best_at(&self, value: f64) -> Setting {
        let best = |rungs: &Vec<Rung>| {
            let earnings =
                rungs.iter().map(|rung| (value - rung.typical.energy) / rung.typical.time);
            let (most, rung) = earnings.zip(0..).max_by(|a, b| a.0.total_cmp(&b.0))?;
            (most > 0.0).then_some(rung)
        };
        self.0.iter().map(best).collect()
    }

    /// Each table's choice for a task of size 1, and whether its cluster is in use. A task that has no
    /// other cluster takes an unused one at its slowest.
    pub fn choices(&self, instance: &Instance, setting: &Setting) -> Vec<(Choice, bool)> {
        let choice = |table: &SpeedTable| {
            let (rungs, rung) = (&self.0[table.cluster], setting[table.cluster]);
            let speed =
                rung.map(|rung| &rungs[usize::from(rung)]).or(rungs.last()).map(|rung| rung.speed);
            (speed.map_or(table.fastest(), |speed| table.at_speed(speed)), rung.is_some())
        };
        instance.tables.iter().map(choice).collect()
    }
}
