//! Sorts tasks into kinds, and makes each kind's speed tables once.
//!
//! Tasks of one kind have the same choices on the same clusters, up to a factor: their size.

use super::cost::Curve;
use super::scale::{Scale, busy_power, largest_work};
use super::speeds::{Choice, Range, SpeedTable};
use crate::graph::Lists;
use crate::model::{Cluster, Profile, Spec, Speeds, Started, Task};
use rustc_hash::FxHashMap;

/// A set of clusters, one bit for each.
pub(super) type ClusterSet = u64;

/// What decides a task's choices, apart from the clusters that are open to it.
#[derive(PartialEq, Eq, Hash)]
enum Source {
    Work,
    Profile(u32),
    /// The bits of its work on each cluster, as a share of the largest.
    Unlike(Vec<u64>),
}

pub(super) struct Catalogue<'a> {
    spec: &'a Spec,
    scale: Scale,
    /// For each cluster, whether its tasks' speeds are coupled.
    coupled: Vec<bool>,
    pub tables: Vec<SpeedTable>,
    /// Each kind's tables.
    pub kinds: Lists,
    sources: FxHashMap<Source, std::ops::Range<u32>>,
    /// The kind for a first table and a set of clusters.
    narrowed: FxHashMap<(u32, ClusterSet), u32>,
    /// The last answer for a task of plain work, which is nearly always the next.
    last: Option<(ClusterSet, u32)>,
}

impl<'a> Catalogue<'a> {
    pub fn new(spec: &'a Spec, scale: Scale, coupled: Vec<bool>) -> Self {
        let (tables, kinds) = (Vec::new(), Lists::with_capacity(1, 1));
        let (sources, narrowed) = Default::default();
        Self { spec, scale, coupled, tables, kinds, sources, narrowed, last: None }
    }

    /// The kind and the size of a task that may run on these clusters.
    pub fn add(&mut self, task: &Task, open: ClusterSet) -> (u32, f64) {
        let work = largest_work(task);
        let size = work / self.scale.work;
        if let Some(profile) = task.profile {
            return (self.kind(Source::Profile(profile), open), 1.0);
        }
        if task.work_by_cluster.iter().any(|&own| own != work) {
            let shares = task.work_by_cluster.iter().map(|own| (own / work).to_bits());
            return (self.kind(Source::Unlike(shares.collect()), open), size);
        }
        let known = self.last.filter(|&(clusters, _)| clusters == open).map(|(_, kind)| kind);
        let kind = known.unwrap_or_else(|| self.kind(Source::Work, open));
        self.last = Some((open, kind));
        (kind, size)
    }

    /// A kind for what remains of a running task. Its energy is part of the base.
    pub fn add_running(&mut self, started: &Started) -> u32 {
        let (slot, like) = (started.slot, self.blank(started.cluster as usize));
        let time = (slot.finish - self.spec.now) / self.scale.time;
        let choice = Choice { time, speed: slot.speed, level: slot.level, ..like };
        self.tables.push(SpeedTable::discrete(vec![choice], None, false));
        self.kinds.push(like.table);
        self.kinds.close();
        self.kinds.len() as u32 - 1
    }

    fn kind(&mut self, source: Source, open: ClusterSet) -> u32 {
        let tables = self.sources.get(&source).cloned().unwrap_or_else(|| {
            let first = self.tables.len() as u32;
            for c in 0..self.spec.clusters.len() {
                self.tables.extend(self.table(&source, c));
            }
            self.sources.insert(source, first..self.tables.len() as u32);
            first..self.tables.len() as u32
        });
        *self.narrowed.entry((tables.start, open)).or_insert_with(|| {
            let is_open = |&table: &u32| open >> self.tables[table as usize].cluster & 1 == 1;
            tables.filter(is_open).for_each(|table| self.kinds.push(table));
            self.kinds.close();
            self.kinds.len() as u32 - 1
        })
    }

    fn table(&self, source: &Source, c: usize) -> Option<SpeedTable> {
        match source {
            Source::Work => self.for_work(c, self.scale.work),
            Source::Unlike(shares) => self.for_work(c, self.scale.work * f64::from_bits(shares[c])),
            &Source::Profile(p) => self.for_profile(c, &self.spec.profiles[p as usize]),
        }
    }

    /// A choice of the next table, with nothing filled in but where it belongs.
    fn blank(&self, c: usize) -> Choice {
        Choice { table: self.tables.len() as u32, cluster: c as u16, ..Choice::default() }
    }

    /// `taken` is a time and an energy in the caller's units.
    fn choice(&self, c: usize, level: usize, speed: f64, taken: (f64, f64)) -> Choice {
        let (time, energy) = taken;
        let energy = (energy - self.spec.clusters[c].idle_power * time) / self.scale.energy;
        let (time, level) = (time / self.scale.time, Some(level as u32));
        Choice { time, energy, speed, level, ..self.blank(c) }
    }

    fn curve(&self, cluster: &Cluster, work: f64, min: f64, max: f64) -> Curve {
        let time = |speed: f64| work / (speed * cluster.work_per_cycle);
        Curve {
            shortest: time(max) / self.scale.time,
            longest: time(min) / self.scale.time,
            top: busy_power(cluster, max, None) * time(max) / self.scale.energy,
            alpha: cluster.alpha,
            idle: cluster.idle_power * self.scale.time / self.scale.energy,
        }
    }

    fn for_work(&self, c: usize, work: f64) -> Option<SpeedTable> {
        let cluster = &self.spec.clusters[c];
        let levels = match cluster.speeds {
            Speeds::Range { max, .. } if work == 0.0 => {
                let instant = Choice { speed: max, ..self.blank(c) };
                return Some(SpeedTable::discrete(vec![instant], None, false));
            }
            Speeds::Range { min, max } => {
                let range = Range { curve: self.curve(cluster, work, min, max), min, max };
                return Some(SpeedTable::continuous(range, self.blank(c)));
            }
            Speeds::Levels(ref levels) => levels,
        };
        let choices = levels.iter().enumerate().map(|(i, level)| {
            let time = work / (level.speed * cluster.work_per_cycle);
            let energy = busy_power(cluster, level.speed, level.power) * time;
            self.choice(c, i, level.speed, (time, energy))
        });
        let speeds = || levels.iter().map(|level| level.speed);
        let (min, max) = (speeds().reduce(f64::min)?, speeds().reduce(f64::max)?);
        let on_law = work > 0.0 && levels.iter().all(|level| level.power.is_none());
        let law = on_law.then(|| self.curve(cluster, work, min, max));
        Some(SpeedTable::discrete(choices.collect(), law, self.coupled[c]))
    }

    fn for_profile(&self, c: usize, profile: &Profile) -> Option<SpeedTable> {
        let modes = profile.modes.iter().enumerate().filter(|(_, m)| m.cluster as usize == c);
        let choices: Vec<Choice> =
            modes.map(|(i, m)| self.choice(c, i, m.speed, (m.duration, m.energy))).collect();
        (!choices.is_empty()).then(|| SpeedTable::discrete(choices, None, self.coupled[c]))
    }
}
