//! From a problem to its instance.

use super::{Instance, Pool};
use crate::cost::Curve;
use crate::graph::Dag;
use crate::graph::Lists;
use crate::model::Started;
use crate::ways::{self, Lane, Way};
use crate::{Cluster, Problem, Profile, Spec, Speeds};
use std::ops::Range;

const FINISHED: u32 = u32::MAX;

impl<'a> Instance<'a> {
    /// `time_unit` is normally [`Self::time_left`].
    pub fn with_unit(problem: &'a Problem, time_unit: f64) -> Self {
        let spec = problem.spec();
        let running: Vec<&Started> =
            problem.started.iter().filter(|started| started.slot.finish > spec.now).collect();
        let mut origin: Vec<u32> = Vec::with_capacity(spec.tasks.len());
        origin.extend(running.iter().map(|started| started.task));
        origin
            .extend(problem.order.iter().filter(|&&t| spec.tasks[t as usize].execution.is_none()));
        let mut number = vec![FINISHED; spec.tasks.len()];
        origin.iter().enumerate().for_each(|(j, &t)| number[t as usize] = j as u32);
        let n = origin.len();
        let tasks = || origin.iter().map(|&t| &spec.tasks[t as usize]);

        let units = Units::of(problem, time_unit);
        let mut lanes = Vec::new();
        let for_work = units.add_lanes_for_work(spec, &mut lanes);
        let mut for_profile = vec![None; spec.profiles.len()];
        let (mut menu, mut size) = (Vec::with_capacity(n), Vec::with_capacity(n));
        for started in &running {
            menu.push(units.add_lane_for_running(spec, started, &mut lanes));
            size.push(1.0);
        }
        for task in tasks().skip(running.len()) {
            let Some(p) = task.profile.map(|p| p as usize) else {
                menu.push(for_work.clone());
                size.push(task.work / units.work);
                continue;
            };
            let add = || units.add_lanes_for_profile(spec, &spec.profiles[p], &mut lanes);
            menu.push(for_profile[p].get_or_insert_with(add).clone());
            size.push(1.0);
        }
        let mapped = (!spec.mapping.is_empty()).then(|| map(spec, &number, &lanes, &mut menu));

        let scaled = |time: f64| (time - spec.now) / time_unit;
        let mut release: Vec<f64> = tasks().map(|task| scaled(task.release).max(0.0)).collect();
        let own_or_common = |own: Option<f64>| own.map_or(spec.deadline, |d| d.min(spec.deadline));
        let mut due: Vec<f64> = tasks().map(|task| scaled(own_or_common(task.deadline))).collect();
        release[..running.len()].fill(0.0);
        due[..running.len()].fill(scaled(spec.deadline));

        let pool = |cluster: &Cluster| {
            let cores = if cluster.cores == 0 { n } else { n.min(cluster.cores as usize) };
            Pool { cores, shared_clock: cluster.shared_clock && cores > 1 }
        };
        Self {
            problem,
            dag: renumbered(problem, &origin, &number),
            running: running.len(),
            size,
            release,
            due,
            lanes,
            pools: spec.clusters.iter().map(pool).collect(),
            mapped,
            base_energy: base_energy(problem) / units.energy,
            time_unit,
            energy_unit: units.energy,
            tolerance: problem.tolerance(spec.deadline) / time_unit,
            menu,
            origin,
        }
    }

    pub fn new(problem: &'a Problem) -> Self {
        Self::with_unit(problem, Self::time_left(problem))
    }

    /// The time from now to the deadline. If there is none, any unit serves to prove as much.
    fn time_left(problem: &Problem) -> f64 {
        let spec = problem.spec();
        let left = spec.deadline - spec.now;
        if left > problem.tolerance(spec.deadline) { left } else { spec.deadline }
    }
}

fn renumbered(problem: &Problem, origin: &[u32], number: &[u32]) -> Dag {
    let mut before = Lists::with_capacity(origin.len(), problem.before.total());
    for &t in origin {
        let open = problem.before.of(t as usize).map(|p| number[p]).filter(|&p| p != FINISHED);
        open.for_each(|p| before.push(p));
        before.close();
    }
    Dag::new(before.reversed(), (0..origin.len() as u32).collect())
}

/// Each task's core. Narrows each task's menu to the lane of that core's cluster.
fn map(spec: &Spec, number: &[u32], lanes: &[Lane], menu: &mut [Range<u32>]) -> Vec<u32> {
    let mut mapped = vec![0; menu.len()];
    let (mut cluster, mut end) = (0, spec.clusters[0].cores as usize);
    for (core, order) in spec.mapping.iter().enumerate() {
        while core >= end && cluster + 1 < spec.clusters.len() {
            cluster += 1;
            end += spec.clusters[cluster].cores as usize;
        }
        for j in order.iter().map(|&t| number[t as usize]).filter(|&j| j != FINISHED) {
            mapped[j as usize] = core as u32;
            let menu = &mut menu[j as usize];
            if let Some(lane) = menu.clone().find(|&lane| lanes[lane as usize].cluster == cluster) {
                *menu = lane..lane + 1;
            }
        }
    }
    mapped
}

fn base_energy(problem: &Problem) -> f64 {
    let spec = problem.spec();
    let idle: f64 = spec.clusters.iter().map(|c| c.idle_power * f64::from(c.cores)).sum();
    let above_idle = |started: &Started| {
        let time = started.slot.finish - started.slot.start;
        started.energy - spec.clusters[started.cluster as usize].idle_power * time
    };
    idle * spec.deadline + problem.started.iter().map(above_idle).sum::<f64>()
}

/// What 1 stands for.
struct Units {
    work: f64,
    time: f64,
    energy: f64,
}

impl Units {
    fn of(problem: &Problem, time: f64) -> Self {
        let spec = problem.spec();
        let (mut most_work, mut all_work, mut energy) = (0.0_f64, 0.0, base_energy(problem).abs());
        let dearest_mode = |p: &Profile| p.modes.iter().map(|m| m.energy).fold(0.0, f64::max);
        let dearest_modes: Vec<f64> = spec.profiles.iter().map(dearest_mode).collect();
        for task in &spec.tasks {
            match task.profile {
                Some(p) => energy += dearest_modes[p as usize],
                None => (most_work, all_work) = (most_work.max(task.work), all_work + task.work),
            }
        }
        let per_work = |cluster: &Cluster, speed: f64, power: Option<f64>| {
            busy_power(cluster, speed, power) / (speed * cluster.work_per_cycle)
        };
        let dearest = spec.clusters.iter().map(|cluster| match &cluster.speeds {
            Speeds::Range { max, .. } => per_work(cluster, *max, None),
            Speeds::Levels(levels) => {
                levels.iter().map(|l| per_work(cluster, l.speed, l.power)).fold(0.0, f64::max)
            }
        });
        energy += all_work * dearest.fold(0.0, f64::max);
        let or_one = |unit: f64| if unit.is_normal() { unit } else { 1.0 };
        Self { work: or_one(most_work), time, energy: or_one(energy) }
    }

    fn way(
        &self,
        cluster: &Cluster,
        speed: f64,
        time: f64,
        energy: f64,
        at: (usize, usize),
    ) -> Way {
        let (lane, level) = at;
        let energy = (energy - cluster.idle_power * time) / self.energy;
        Way { time: time / self.time, energy, speed, level: Some(level as u32), lane: lane as u32 }
    }

    fn curve(&self, cluster: &Cluster, min: f64, max: f64) -> Curve {
        let time = |speed: f64| self.work / (speed * cluster.work_per_cycle);
        Curve {
            shortest: time(max) / self.time,
            longest: time(min) / self.time,
            top: busy_power(cluster, max, None) * time(max) / self.energy,
            alpha: cluster.alpha,
            idle: cluster.idle_power * self.time / self.energy,
        }
    }

    fn add_lanes_for_work(&self, spec: &Spec, lanes: &mut Vec<Lane>) -> Range<u32> {
        let first = lanes.len() as u32;
        for (c, cluster) in spec.clusters.iter().enumerate() {
            let id = lanes.len();
            match cluster.speeds {
                Speeds::Range { min, max } => {
                    let range = ways::Range { curve: self.curve(cluster, min, max), min, max };
                    lanes.push(Lane::continuous(id as u32, c, range));
                }
                Speeds::Levels(ref levels) if levels.is_empty() => {}
                Speeds::Levels(ref levels) => {
                    let ways = levels.iter().enumerate().map(|(i, level)| {
                        let time = self.work / (level.speed * cluster.work_per_cycle);
                        let energy = busy_power(cluster, level.speed, level.power) * time;
                        self.way(cluster, level.speed, time, energy, (id, i))
                    });
                    let speeds = || levels.iter().map(|level| level.speed);
                    let (min, max) =
                        (speeds().fold(f64::MAX, f64::min), speeds().fold(0.0, f64::max));
                    let on_law = levels.iter().all(|level| level.power.is_none());
                    let law = on_law.then(|| self.curve(cluster, min, max));
                    lanes.push(Lane::discrete(c, ways.collect(), law));
                }
            }
        }
        first..lanes.len() as u32
    }

    fn add_lanes_for_profile(
        &self,
        spec: &Spec,
        profile: &Profile,
        lanes: &mut Vec<Lane>,
    ) -> Range<u32> {
        let first = lanes.len() as u32;
        for (c, cluster) in spec.clusters.iter().enumerate() {
            let modes = profile.modes.iter().enumerate().filter(|(_, m)| m.cluster as usize == c);
            let ways: Vec<Way> = modes
                .map(|(i, m)| self.way(cluster, m.speed, m.duration, m.energy, (lanes.len(), i)))
                .collect();
            if !ways.is_empty() {
                lanes.push(Lane::discrete(c, ways, None));
            }
        }
        first..lanes.len() as u32
    }

    /// What remains of a running task. Its energy is part of the base.
    fn add_lane_for_running(
        &self,
        spec: &Spec,
        started: &Started,
        lanes: &mut Vec<Lane>,
    ) -> Range<u32> {
        let (lane, slot) = (lanes.len() as u32, started.slot);
        let time = (slot.finish - spec.now) / self.time;
        let way = Way { time, energy: 0.0, speed: slot.speed, level: slot.level, lane };
        lanes.push(Lane::discrete(started.cluster as usize, vec![way], None));
        lane..lane + 1
    }
}

fn busy_power(cluster: &Cluster, speed: f64, measured: Option<f64>) -> f64 {
    measured.unwrap_or_else(|| cluster.coefficient * speed.powf(cluster.alpha))
}
