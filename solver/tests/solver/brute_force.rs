//! The best plan of a tiny problem, by trying every order of starts, and every core and way to run
//! each task.
//!
//! Any valid plan stays valid if its tasks, taken in order of start, each start as early as the
//! ones before allow, so those are the only times to try. A speed range is sampled: the result is
//! then a valid plan if there is one, but not always the best.

use slackline_solver::{Objective, Plan, Problem, Slot, Spec, Speeds, Task, check};

use super::build::problem;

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
    let problem = &problem(spec);
    let mut search =
        Search { spec, problem, ways: &ways, cluster_of, slots, best: None, least: f64::MAX };
    if search.slots.iter().flatten().all(|slot| search.by(slot.finish, None)) {
        search.extend(spec.now, 0.0);
    }
    let mut plan = Plan::default();
    plan.slots = search.best?;
    plan.energy =
        check(problem, &plan.slots).unwrap_or_else(|faults| panic!("{faults:?}: {spec:?}"));
    plan.makespan = plan.slots.iter().map(|slot| slot.finish).fold(0.0, f64::max);
    Some(plan)
}

/// What the problem's objective makes of a plan.
pub fn value(spec: &Spec, plan: &Plan) -> f64 {
    if spec.objective == Objective::Makespan { plan.makespan } else { plan.energy }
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
            let duration = task.work_by_cluster.get(index).unwrap_or(&task.work)
                / (speed * cluster.work_per_cycle);
            let power = power.unwrap_or(cluster.coefficient * speed.powf(cluster.alpha));
            add(index, speed, level, duration, power * duration);
        }
    }
    ways.sort_by(|a, b| a.above_idle.total_cmp(&b.above_idle));
    ways
}

struct Search<'a> {
    spec: &'a Spec,
    problem: &'a Problem,
    ways: &'a [Vec<Way>],
    cluster_of: Vec<usize>,
    slots: Vec<Option<Slot>>,
    best: Option<Vec<Slot>>,
    least: f64,
}

impl Search<'_> {
    fn by(&self, finish: f64, own: Option<f64>) -> bool {
        let common = if self.spec.deadline > 0.0 { self.spec.deadline } else { f64::MAX / 2.0 };
        finish <= own.unwrap_or(f64::MAX).min(common) * (1.0 + 1e-12)
    }

    fn extend(&mut self, now: f64, energy: f64) {
        let (spec, ways) = (self.spec, self.ways);
        let open: Vec<usize> = (0..ways.len()).filter(|&j| self.slots[j].is_none()).collect();
        let at_least = match spec.objective {
            Objective::Makespan => {
                self.slots.iter().flatten().map(|slot| slot.finish).fold(0.0, f64::max)
            }
            _ => energy + open.iter().map(|&j| ways[j][0].above_idle).sum::<f64>(),
        };
        if at_least >= self.least {
            return;
        }
        if open.is_empty() {
            let slots: Vec<Slot> = self.slots.iter().flatten().copied().collect();
            if spec.energy_limit.is_none() || check(self.problem, &slots).is_ok() {
                (self.best, self.least) = (Some(slots), at_least);
            }
        }
        for j in open {
            let Some((ready, mapped)) = self.ready(j) else { continue };
            for way in &ways[j] {
                for (slot, sent) in self.places(j, way, ready.max(now), mapped) {
                    if self.by(slot.finish, spec.tasks[j].deadline) {
                        self.slots[j] = Some(slot);
                        self.extend(slot.start, energy + way.above_idle + sent);
                        self.slots[j] = None;
                    }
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

    /// The earliest slot on each core that is worth trying, and the energy of the transfers to it.
    fn places(&self, j: usize, way: &Way, ready: f64, mapped: Option<usize>) -> Vec<(Slot, f64)> {
        let (spec, task, cluster) =
            (self.spec, &self.spec.tasks[j], &self.spec.clusters[way.cluster]);
        let place_on = |core: usize| {
            let (mut start, mut sent) = (ready, 0.0);
            for (i, &p) in task.predecessors.iter().enumerate() {
                let (from, data) =
                    (self.slots[p as usize].unwrap(), task.data.get(i).unwrap_or(&0.0));
                let ends = [self.cluster_of[from.core as usize] as u32, way.cluster as u32];
                let route = spec.routes.iter().find(|r| [r.a, r.b] == ends || [r.b, r.a] == ends);
                if let Some(link) =
                    route.map(|r| r.link).or(spec.link).filter(|_| from.core as usize != core)
                {
                    start = start.max(
                        from.finish + link.latency + data / link.bandwidth.unwrap_or(f64::INFINITY),
                    );
                    sent += data * link.energy_per_data;
                }
            }
            for other in
                self.slots.iter().flatten().filter(|o| way.duration > 0.0 && o.finish > o.start)
            {
                let same_core = other.core as usize == core;
                let same_clock = same_core
                    || (cluster.shared_clock
                        && self.cluster_of[other.core as usize] == way.cluster);
                if same_clock && other.speed != way.speed {
                    start = start.max(other.finish + cluster.switch_time);
                } else if same_core {
                    start = start.max(other.finish);
                }
            }
            (Slot::new(core as u32, start, start + way.duration, way.speed, way.level), sent)
        };
        let open = |&core: &usize| {
            self.cluster_of[core] == way.cluster
                && mapped.is_none_or(|m| m == core)
                && (task.cores.is_empty() || task.cores.contains(&(core as u32)))
        };
        let places = (0..self.cluster_of.len()).filter(open).map(place_on);
        let cores_differ = spec.link.is_some()
            || spec.clusters.iter().any(|cluster| cluster.switch_time > 0.0)
            || spec.tasks.iter().any(|task| !task.cores.is_empty());
        if cores_differ {
            places.collect()
        } else {
            places.min_by(|a, b| a.0.start.total_cmp(&b.0.start)).into_iter().collect()
        }
    }
}
