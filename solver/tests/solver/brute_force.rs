//! The best plan of a tiny problem, by trying every order of starts and every way to run each task.
//!
//! Any valid plan stays valid if its tasks, taken in order of start, each start as early as the
//! ones before allow, so those are the only times to try. A speed range is sampled: the result is
//! then a valid plan if there is one, but not always the best.

use slackline_solver::{Plan, Slot, Spec, Speeds, Task, check};

use crate::build::problem;

#[derive(Clone, Copy)]
struct Way {
    cluster: usize,
    speed: f64,
    level: Option<u32>,
    duration: f64,
    above_idle: f64,
}

pub fn best_plan(spec: &Spec) -> Option<Plan> {
    let ways: Vec<Vec<Way>> = spec.tasks.iter().map(|task| ways(spec, task)).collect();
    let mut cluster_of: Vec<usize> = Vec::new();
    for (index, cluster) in spec.clusters.iter().enumerate() {
        let cores =
            if cluster.cores == 0 { spec.tasks.len().max(3) } else { cluster.cores as usize };
        cluster_of.extend(vec![index; cores]);
    }
    let history = spec.tasks.iter().zip(&ways).map(|(task, ways)| {
        let past = task.execution.as_ref()?;
        let way = ways.iter().find(|way| {
            (way.cluster, way.speed, way.level)
                == (cluster_of[past.core as usize], past.speed, past.level)
        });
        let finish = past.finish.unwrap_or(spec.now.max(past.start + way.unwrap().duration));
        Some(Slot::new(past.core, past.start, finish, past.speed, past.level))
    });
    let slots: Vec<Option<Slot>> = history.collect();
    let mut search = Search { spec, ways: &ways, cluster_of, slots, best: None, least: f64::MAX };
    if search.slots.iter().flatten().all(|slot| search.by(slot.finish, None)) {
        search.extend(spec.now, 0.0);
    }
    let mut plan = Plan::default();
    plan.slots = search.best?;
    plan.energy =
        check(&problem(spec), &plan.slots).unwrap_or_else(|faults| panic!("{faults:?}: {spec:?}"));
    plan.makespan = plan.slots.iter().map(|slot| slot.finish).fold(0.0, f64::max);
    Some(plan)
}

/// Cheapest first.
fn ways(spec: &Spec, task: &Task) -> Vec<Way> {
    let mut ways = Vec::new();
    let mut add = |cluster: usize, speed, level, duration: f64, energy: f64| {
        let above_idle = energy - spec.clusters[cluster].idle_power * duration;
        ways.push(Way { cluster, speed, level, duration, above_idle });
    };
    for (level, mode) in
        (0..).zip(task.profile.iter().flat_map(|&p| &spec.profiles[p as usize].modes))
    {
        add(mode.cluster as usize, mode.speed, Some(level), mode.duration, mode.energy);
    }
    for (index, cluster) in spec.clusters.iter().enumerate().filter(|_| task.profile.is_none()) {
        let speeds: Vec<_> = match &cluster.speeds {
            Speeds::Levels(levels) => {
                (0..).zip(levels).map(|(i, l)| (l.speed, Some(i), l.power)).collect()
            }
            &Speeds::Range { min, max } => {
                // These include the speed of every mode, which a task may have to share.
                let mut sample = vec![min, 0.5, 0.8, 1.0, max];
                sample.retain(|speed| (min..=max).contains(speed));
                sample.dedup();
                sample.into_iter().map(|speed| (speed, None, None)).collect()
            }
            _ => unreachable!(),
        };
        for (speed, level, power) in speeds {
            let duration = task.work / (speed * cluster.work_per_cycle);
            let power = power.unwrap_or(cluster.coefficient * speed.powf(cluster.alpha));
            add(index, speed, level, duration, power * duration);
        }
    }
    ways.sort_by(|a, b| a.above_idle.total_cmp(&b.above_idle));
    ways
}

struct Search<'a> {
    spec: &'a Spec,
    ways: &'a [Vec<Way>],
    cluster_of: Vec<usize>,
    slots: Vec<Option<Slot>>,
    best: Option<Vec<Slot>>,
    least: f64,
}

impl Search<'_> {
    fn by(&self, finish: f64, own: Option<f64>) -> bool {
        finish <= own.unwrap_or(f64::MAX).min(self.spec.deadline) * (1.0 + 1e-12)
    }

    fn extend(&mut self, now: f64, energy: f64) {
        let (spec, ways) = (self.spec, self.ways);
        let open: Vec<usize> = (0..ways.len()).filter(|&j| self.slots[j].is_none()).collect();
        if energy + open.iter().map(|&j| ways[j][0].above_idle).sum::<f64>() >= self.least {
            return;
        }
        if open.is_empty() {
            (self.best, self.least) = (self.slots.iter().copied().collect(), energy);
        }
        for j in open {
            let Some((ready, mapped)) = self.ready(j) else { continue };
            for way in &ways[j] {
                let Some(slot) = self.place(way, ready.max(now), mapped) else { continue };
                if self.by(slot.finish, spec.tasks[j].deadline) {
                    self.slots[j] = Some(slot);
                    self.extend(slot.start, energy + way.above_idle);
                    self.slots[j] = None;
                }
            }
        }
    }

    /// When a task may start, and its mapped core, once all that it waits for are placed.
    fn ready(&self, j: usize) -> Option<(f64, Option<usize>)> {
        let (task, mapping) = (&self.spec.tasks[j], &self.spec.mapping);
        let core = mapping.iter().position(|order| order.contains(&(j as u32)));
        let ahead =
            core.iter().flat_map(|&core| mapping[core].iter().take_while(|&&p| p as usize != j));
        let mut waits_for = task.predecessors.iter().chain(ahead);
        let ready = waits_for
            .try_fold(task.release, |time, &p| Some(time.max(self.slots[p as usize]?.finish)))?;
        Some((ready, core))
    }

    fn place(&self, way: &Way, ready: f64, mapped: Option<usize>) -> Option<Slot> {
        let shared = self.spec.clusters[way.cluster].shared_clock;
        let start_on = |core: usize| {
            let blocks = |other: &&Slot| {
                let same_clock = shared && self.cluster_of[other.core as usize] == way.cluster;
                way.duration > 0.0
                    && other.finish > other.start
                    && (other.core as usize == core || (same_clock && other.speed != way.speed))
            };
            self.slots
                .iter()
                .flatten()
                .filter(blocks)
                .fold(ready, |time, other| time.max(other.finish))
        };
        let open = |&core: &usize| {
            self.cluster_of[core] == way.cluster && mapped.is_none_or(|m| m == core)
        };
        let starts = (0..self.cluster_of.len()).filter(open).map(|core| (start_on(core), core));
        let (start, core) = starts.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Slot::new(core as u32, start, start + way.duration, way.speed, way.level))
    }
}
