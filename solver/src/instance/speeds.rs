//! A task's choices of cluster and speed. A power law gives a curve of them; levels and profiles
//! give points. The algorithms know a processor's speeds through these alone.

use super::cost::{Cost, Curve, Point};
use std::cell::OnceCell;

/// A duration may exceed the time allowed for it by this share: rounding to levels must not skip
/// one over noise.
const LEVEL_NOISE: f64 = 1e-12;

/// [`SpeedTable::near`] keeps this many sides of the hull on either side of a duration, and takes a
/// duration within this factor of a corner to be on it.
const NEAR_SIDES: usize = 2;
const NEAR_CORNER: f64 = 1.01;

/// One cluster and speed for a task, and what the task then takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Choice {
    /// At 0 the task holds no core and no clock.
    pub time: f64,
    /// The energy above what the core would use in idling for as long. It can be negative.
    pub energy: f64,
    /// In the caller's units.
    pub speed: f64,
    /// The position among the levels or modes as the caller gave them.
    pub level: Option<u32>,
    /// The position in `Instance::tables`.
    pub table: u32,
    /// The position in [`SpeedTable::usable`].
    pub rank: u16,
    pub cluster: u16,
}

impl Choice {
    /// The same choice for a task `size` times as large.
    #[inline]
    pub fn scaled(self, size: f64) -> Self {
        Self { time: self.time * size, energy: self.energy * size, ..self }
    }
}

/// The energy of some choices together.
pub(crate) fn energy_of(choices: &[Choice]) -> f64 {
    choices.iter().map(|choice| choice.energy).sum()
}

/// Continuous speeds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub curve: Curve,
    pub min: f64,
    pub max: f64,
}

impl Range {
    /// This many speeds from the highest to the lowest, in equal ratios.
    pub fn speeds(&self, count: usize) -> impl Iterator<Item = f64> + '_ {
        (0..count)
            .map(move |i| self.max * (self.min / self.max).powf(i as f64 / (count - 1) as f64))
    }

    fn choice(&self, time: f64, like: Choice) -> Choice {
        let curve = &self.curve;
        let time = time.max(curve.shortest).min(curve.longest);
        let speed = (self.max * (curve.shortest / time)).max(self.min).min(self.max);
        Choice { time, energy: curve.energy(time), speed, ..like }
    }
}

/// The choices of one kind of task, of size 1, on one cluster.
#[derive(Clone, Debug)]
pub(crate) struct SpeedTable {
    pub cluster: usize,
    /// Set if speeds are continuous.
    pub range: Option<Range>,
    /// Each slower and cheaper than the one before. For a range, only its fastest.
    pub choices: Vec<Choice>,
    /// Every level or mode, fastest first, where that is more than `choices`.
    all: Vec<Choice>,
    /// Whether a task's speed can hold up another's, through a shared clock or a switch.
    is_coupled: bool,
    /// The convex envelope of the choices.
    pub cost: Cost,
    /// For levels on a power law, that law from the fastest level to the slowest.
    pub law: Option<Cost>,
    /// For each corner of a hull, the part of the hull around it.
    near: OnceCell<Vec<Cost>>,
    fastest_only: OnceCell<Box<Self>>,
}

impl SpeedTable {
    /// `like` gives the table and the cluster.
    pub fn continuous(range: Range, like: Choice) -> Self {
        let fastest = range.choice(range.curve.shortest, like);
        let table = Self::discrete(vec![fastest], None, false);
        Self { range: Some(range), cost: Cost::of_curve(range.curve), ..table }
    }

    /// A table of at least one choice.
    pub fn discrete(mut all: Vec<Choice>, law: Option<Curve>, is_coupled: bool) -> Self {
        let number = |choices: &mut [Choice]| {
            choices.iter_mut().zip(0..).for_each(|(choice, rank)| choice.rank = rank);
        };
        all.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.energy.total_cmp(&b.energy)));
        number(&mut all);
        let mut choices = all.clone();
        choices.dedup_by(|later, kept| later.energy >= kept.energy);
        if !is_coupled {
            number(&mut choices);
        }
        let points =
            choices.iter().map(|choice| Point { time: choice.time, energy: choice.energy });
        Self {
            cluster: all[0].cluster.into(),
            range: None,
            cost: Cost::hull(points.collect()),
            all: if all.len() > choices.len() { all } else { Vec::new() },
            choices,
            is_coupled,
            law: law.map(Cost::of_curve),
            near: OnceCell::new(),
            fastest_only: OnceCell::new(),
        }
    }

    pub fn fastest(&self) -> Choice {
        self.choices[0]
    }

    /// The longest that any choice takes.
    pub fn longest(&self) -> f64 {
        let slowest = self.usable()[self.usable().len() - 1].time;
        self.range.map_or(slowest, |range| range.curve.longest)
    }

    /// Whether there is a whole range of speeds to choose from.
    pub fn is_continuous(&self) -> bool {
        self.range.is_some_and(|range| range.min < range.max)
    }

    /// The discrete choices that a best plan may need, fastest first. Where speeds are coupled, one
    /// that is slower and dearer than another may be the only one at its neighbours' speed.
    pub fn usable(&self) -> &[Choice] {
        if self.is_coupled && !self.all.is_empty() { &self.all } else { &self.choices }
    }

    /// The cheapest choice that takes at most `time`, or else the fastest.
    pub fn within(&self, time: f64) -> Choice {
        match &self.range {
            Some(range) => range.choice(time, self.choices[0]),
            None => {
                let allowed = time * (1.0 + LEVEL_NOISE);
                let fitting = self.choices.partition_point(|choice| choice.time <= allowed);
                self.choices[fitting.saturating_sub(1)]
            }
        }
    }

    /// The choice with the least energy plus `price` times its duration.
    pub fn at_price(&self, price: f64) -> Choice {
        self.within(self.cost.best(price).time)
    }

    /// What a unit of time is worth to a task that takes this long for a size of 1: about the middle
    /// of the prices at which that is best.
    pub fn price_at(&self, time: f64) -> f64 {
        let (cost, (shortest, longest)) = (&self.cost, self.cost.range());
        if let Some(smooth) = self.law.as_ref().or(self.range.map(|_| cost)) {
            return smooth.marginal(time.max(shortest));
        }
        let is_top = time <= shortest * NEAR_CORNER;
        let faster =
            if is_top { 2.0 * cost.marginal(shortest) } else { cost.marginal(time / NEAR_CORNER) };
        let slower =
            if time * NEAR_CORNER < longest { cost.marginal(time * NEAR_CORNER) } else { 0.0 };
        (faster + slower) / 2.0
    }

    /// The usable choice at exactly this speed, or else at the nearest.
    pub fn at_speed(&self, speed: f64) -> Choice {
        if let Some(Range { curve, min, max }) = self.range {
            let speed = speed.clamp(min, max);
            return Choice { speed, ..self.within(curve.shortest * (max / speed)) };
        }
        if let Some(&exact) = self.usable().iter().find(|choice| choice.speed == speed) {
            return exact;
        }
        let distance = |choice: &Choice| (choice.speed - speed).abs();
        let nearer = |a, b| if distance(b) < distance(a) { b } else { a };
        *self.usable().iter().fold(&self.choices[0], nearer)
    }

    /// The choice that a slot names, or one that can stand in for it and is no worse.
    pub fn named(&self, speed: f64, level: Option<u32>) -> Choice {
        let is_named = |choice: &&Choice| level.is_some() && choice.level == level;
        let dominated = || self.all.iter().find(is_named).map(|choice| self.within(choice.time));
        let usable = self.usable().iter().find(is_named).copied();
        usable.or_else(dominated).unwrap_or_else(|| self.at_speed(speed))
    }

    /// The part of the envelope around a duration: a few sides, where the whole may have dozens.
    pub fn near(&self, time: f64) -> &Cost {
        let Cost::Hull(points) = &self.cost else { return &self.cost };
        let part = |i: usize| {
            let end = points.len().min(i + NEAR_SIDES + 1);
            Cost::Hull(points[i.saturating_sub(NEAR_SIDES)..end].to_vec())
        };
        let parts = self.near.get_or_init(|| (0..points.len()).map(part).collect());
        &parts[points.partition_point(|point| point.time <= time * NEAR_CORNER).saturating_sub(1)]
    }

    /// The table of a task that is held to its fastest choice.
    pub fn fastest_only(&self) -> &Self {
        let only = || Box::new(Self::discrete(vec![self.fastest()], None, false));
        self.fastest_only.get_or_init(only)
    }

    /// The most energy that any usable choice takes.
    pub fn dearest(&self) -> f64 {
        self.usable().iter().fold(f64::MIN, |most, choice| most.max(choice.energy))
    }
}
