//! The ways a task can run. A power law gives a curve of them; levels and profiles give points.
//! The algorithms know a processor through these alone.

use crate::cost::{Cost, Curve, Point};
use std::cell::OnceCell;

/// How many speeds stand in for a range where a search needs a finite choice.
const GRID_SPEEDS: usize = 32;

/// A duration may exceed the time allowed for it by this share: rounding must not skip a level
/// over noise.
const ROUNDING_NOISE: f64 = 1e-12;

/// One way to run a task.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Way {
    pub time: f64,
    /// The energy above what the core would use in idling for as long. It can be negative.
    pub energy: f64,
    /// In the caller's units.
    pub speed: f64,
    /// The position among the levels or modes as the caller gave them.
    pub level: Option<u32>,
    /// The position in `Instance::lanes`.
    pub lane: u32,
}

impl Way {
    /// The same way for a task `size` times as large.
    pub fn scaled(self, size: f64) -> Self {
        Self { time: self.time * size, energy: self.energy * size, ..self }
    }
}

/// The energy of some ways together.
pub(crate) fn energy(ways: &[Way]) -> f64 {
    ways.iter().map(|way| way.energy).sum()
}

/// Continuous speeds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub curve: Curve,
    pub min: f64,
    pub max: f64,
}

impl Range {
    fn way(&self, time: f64, lane: u32) -> Way {
        let curve = &self.curve;
        let time = time.max(curve.shortest).min(curve.longest);
        let speed = (self.max * (curve.shortest / time)).max(self.min).min(self.max);
        Way { time, energy: curve.energy(time), speed, level: None, lane }
    }
}

/// The ways to run one kind of task, of size 1, on one cluster.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub cluster: usize,
    /// Set if speeds are continuous.
    pub range: Option<Range>,
    /// Each slower and cheaper than the one before. For a range, only its fastest.
    pub ways: Vec<Way>,
    /// Every level or mode, dominated or not, fastest first. Empty for a range.
    all: Vec<Way>,
    /// The convex envelope of the ways.
    pub cost: Cost,
    /// For levels on a power law, that law from the fastest level to the slowest.
    pub law: Option<Cost>,
    /// For each corner of a hull, the part of the hull around it.
    near: OnceCell<Vec<Cost>>,
}

impl Lane {
    pub fn continuous(id: u32, cluster: usize, range: Range) -> Self {
        let ways = vec![range.way(range.curve.shortest, id)];
        let cost = Cost::of_curve(range.curve);
        Self {
            cluster,
            range: Some(range),
            ways,
            all: Vec::new(),
            cost,
            law: None,
            near: OnceCell::new(),
        }
    }

    /// A lane of at least one way.
    pub fn discrete(cluster: usize, mut all: Vec<Way>, law: Option<Curve>) -> Self {
        all.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.energy.total_cmp(&b.energy)));
        let mut ways = all.clone();
        ways.dedup_by(|later, kept| later.energy >= kept.energy);
        let points = ways.iter().map(|way| Point { time: way.time, energy: way.energy });
        let cost = Cost::hull(points.collect());
        Self {
            cluster,
            range: None,
            ways,
            all,
            cost,
            law: law.map(Cost::of_curve),
            near: OnceCell::new(),
        }
    }

    /// The cheapest way that takes at most `time`, or else the fastest.
    pub fn within(&self, time: f64) -> Way {
        match &self.range {
            Some(range) => range.way(time, self.ways[0].lane),
            None => {
                let allowed = time * (1.0 + ROUNDING_NOISE);
                self.ways[self.ways.partition_point(|way| way.time <= allowed).saturating_sub(1)]
            }
        }
    }

    /// For a range, the way at exactly this speed, or else at the nearest.
    pub fn at_speed(&self, speed: f64) -> Option<Way> {
        let Range { curve, min, max } = self.range?;
        let speed = speed.clamp(min, max);
        Some(Way { speed, ..self.within(curve.shortest * (max / speed)) })
    }

    /// The part of the envelope around a duration: a few sides, where the whole may have dozens.
    pub fn near(&self, time: f64) -> &Cost {
        const SIDES: usize = 2;
        let Cost::Hull(points) = &self.cost else { return &self.cost };
        let part = |i: usize| {
            Cost::Hull(points[i.saturating_sub(SIDES)..points.len().min(i + SIDES + 1)].to_vec())
        };
        let parts = self.near.get_or_init(|| (0..points.len()).map(part).collect());
        &parts[points.partition_point(|point| point.time <= time * 1.01).saturating_sub(1)]
    }

    /// A finite choice of ways, fastest first. On a shared clock a dominated way is still of use,
    /// since it may be the only one at the speed of the task's neighbours.
    pub fn choices(&self, shared_clock: bool) -> Vec<Way> {
        match &self.range {
            Some(range) if range.min < range.max => {
                range.curve.grid(GRID_SPEEDS).map(|time| self.within(time)).collect()
            }
            None if shared_clock => self.all.clone(),
            _ => self.ways.clone(),
        }
    }

    /// Whether any way takes time.
    pub fn takes_time(&self) -> bool {
        self.all.last().is_none_or(|slowest| slowest.time > 0.0)
    }

    /// The most energy that any way takes.
    pub fn dearest(&self) -> f64 {
        self.all.iter().fold(self.ways[0].energy, |most, way| most.max(way.energy))
    }
}
