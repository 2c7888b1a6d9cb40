//! From a problem to its instance.

use super::catalogue::Catalogue;
use super::cores::{Core, CoreGroup, Frontier};
use super::numbering::{Layout, Pins, clocks_after_history, id_of, kept_cores};
use super::scale::{Scale, largest_work, power_of_two_below};
use super::scaled::Instance;
use super::transfers::{Payload, Port, Transfers};
use crate::graph::{Dag, Lists};
use crate::model::{Cluster, Objective, Problem, Spec, Speeds, Started, Task};
use std::rc::Rc;

const FINISHED: u32 = u32::MAX;

/// The frame in which a problem is looked at.
#[derive(Clone, Copy)]
struct Frame {
    objective: Objective,
    deadline: f64,
    time_unit: f64,
}

impl Frame {
    /// The unit is the time from now to the deadline. If there is none, any serves to prove as much.
    fn new(problem: &Problem, objective: Objective, deadline: f64) -> Self {
        let left = deadline - problem.spec().now;
        let time_unit = if left > problem.tolerance(deadline) { left } else { deadline };
        Self { objective, deadline, time_unit }
    }

    fn of(problem: &Problem) -> Self {
        let spec = problem.spec();
        let deadline = match spec.objective {
            Objective::Energy => spec.deadline,
            Objective::Makespan => spec.due().min(horizon(problem)),
        };
        Self::new(problem, spec.objective, deadline)
    }
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::framed(problem, Frame::of(problem))
    }

    /// The instance with time in the caller's own unit.
    pub fn unscaled(problem: &'a Problem) -> Self {
        Self::framed(problem, Frame { time_unit: 1.0, ..Frame::of(problem) })
    }

    /// The instance that asks for the least energy by another deadline. It numbers its tasks,
    /// tables and cores as the problem's own instance does.
    pub fn for_deadline(problem: &'a Problem, deadline: f64) -> Self {
        Self::framed(problem, Frame::new(problem, Objective::Energy, deadline))
    }

    fn framed(problem: &'a Problem, frame: Frame) -> Self {
        let (spec, Frame { objective, deadline, time_unit }) = (problem.spec(), frame);
        let running: Vec<&Started> =
            problem.started.iter().filter(|started| started.slot.finish > spec.now).collect();
        let is_open = |&&t: &&u32| spec.tasks[t as usize].execution.is_none();
        let mut origin: Vec<u32> = Vec::with_capacity(spec.tasks.len());
        origin.extend(running.iter().map(|started| started.task));
        origin.extend(problem.order.iter().filter(is_open));
        let mut number = vec![FINISHED; spec.tasks.len()];
        origin.iter().enumerate().for_each(|(j, &t)| number[t as usize] = j as u32);

        let layout = Layout::new(spec);
        let pins = Pins::new(spec, &layout, &origin);
        let (has_transfers, is_mapped) = (spec.has_transfers(), !spec.mapping.is_empty());
        let has_switches = spec.clusters.iter().any(|cluster| cluster.switch_time > 0.0);
        let remembered = problem.started.iter().filter(|_| has_transfers || has_switches);
        let named = pins.named().chain(remembered.map(|started| started.slot.core)).collect();
        let spare = if is_mapped { 0 } else { origin.len() - running.len() };
        let cores = kept_cores(&layout, named, spare);
        let mut clusters = groups(spec, &cores, time_unit);
        let switches_own_clocks = clusters.iter().any(|c| c.is_coupled() && !c.shared_clock);
        let names_cores = has_transfers || pins.splits_a_cluster || switches_own_clocks;
        for cluster in &mut clusters {
            cluster.is_scarce = !is_mapped && (names_cores || cluster.cores < origin.len());
        }

        let idle_power: f64 = spec.clusters.iter().map(|c| c.idle_power * f64::from(c.cores)).sum();
        let idles_until = if objective == Objective::Energy { deadline } else { spec.now };
        let base_energy = idle_power * idles_until + history_above_idle(problem);
        let scale = Scale::of(problem, time_unit, base_energy);
        let coupled = clusters.iter().map(CoreGroup::is_coupled).collect();
        let mut catalogue = Catalogue::new(spec, scale, coupled);
        let sort = |(j, &t): (usize, &u32)| match running.get(j) {
            Some(started) => (catalogue.add_running(started), 1.0),
            None => catalogue.add(&spec.tasks[t as usize], pins.open_to(j)),
        };
        let (kind, size) = origin.iter().enumerate().map(sort).unzip();

        let clocks = clocks_after_history(problem, &clusters, &cores, time_unit);
        let tolerance = problem.tolerance(deadline) / time_unit;
        let mut instance = Self {
            problem,
            objective,
            dag: renumbered(problem, frame, &origin, &number),
            running: running.len(),
            kind,
            size,
            kinds: Rc::new(catalogue.kinds),
            tables: catalogue.tables.into(),
            clusters,
            pins: pins.renumbered(&cores),
            cores: cores.into(),
            is_mapped,
            names_cores,
            transfers: None,
            opening: Frontier { free: Vec::new(), clocks },
            closing: None,
            base_energy: base_energy / scale.energy,
            idle_power: idle_power * time_unit / scale.energy,
            scale,
            tolerance,
            lateness_allowed: tolerance / 2.0,
            origin,
        };
        if has_transfers {
            instance.add_transfers(&number);
        }
        if spec.objective == Objective::Makespan {
            // The checker's tolerance is a share of the plan's makespan, which is at least this.
            let soonest = instance.real_time(instance.critical_path()).min(deadline);
            instance.lateness_allowed = problem.tolerance(soonest) / time_unit / 2.0;
        }
        instance
    }

    /// When the last task finishes at top speed, if none waits for a core.
    pub fn critical_path(&self) -> f64 {
        let fastest = self.fastest_choices();
        let start = self.dag.earliest_starts(|j| fastest[j].time);
        start.iter().zip(&fastest).map(|(start, choice)| start + choice.time).fold(0.0, f64::max)
    }

    /// A task's core, if it has only one.
    fn only_core(&self, j: usize) -> Option<usize> {
        let mut cores = self.tables_of(j).flat_map(|table| self.cores_for(j, table.cluster));
        cores.next().filter(|_| cores.next().is_none())
    }

    /// Puts the data on the edges. A transfer between two known cores is settled here: its delay
    /// becomes a lag or a release, and its energy part of the base.
    fn add_transfers(&mut self, number: &[u32]) {
        let (spec, n) = (self.problem.spec(), self.len());
        let payloads = self.dag.edges().map(|_| Payload::default()).collect();
        let mut transfers = Transfers::new(spec, self.scale, payloads, n);
        let mut core = vec![None; spec.tasks.len()];
        (0..n).for_each(|j| core[self.origin(j)] = self.only_core(j));
        let mut finish = vec![0.0; spec.tasks.len()];
        for started in &self.problem.started {
            core[started.task as usize] = Some(id_of(&self.cores, started.slot.core));
            finish[started.task as usize] = (started.slot.finish - spec.now) / self.scale.time;
        }
        self.transfers = Some(transfers.clone());
        for (t, task) in spec.tasks.iter().enumerate() {
            for (p, data) in task.inputs() {
                let mut payload = Payload { largest: data, total: data };
                let settled = core[p].zip(core[t]).map(|(a, b)| self.transfer(a, b, payload));
                if let Some((_, energy)) = settled {
                    self.base_energy += energy;
                    payload.total = 0.0;
                }
                if task.execution.is_some() {
                    continue;
                }
                let j = number[t] as usize;
                if let Some(edge) = self.dag.edge(number[p] as usize, j) {
                    let sum = &mut transfers.payloads[edge];
                    (sum.largest, sum.total) = (sum.largest.max(data), sum.total + payload.total);
                } else if let Some((delay, _)) = settled {
                    self.dag.release[j] = self.dag.release[j].max(finish[p] + delay);
                } else if let Some(core) = core[p] {
                    transfers.has_ports = true;
                    transfers.inputs[j].push(Port { core: core as u32, time: finish[p], payload });
                }
            }
        }
        let mut dag = self.dag.clone();
        dag.set_lags(|edge, p, j| {
            let cores = core[self.origin(p)].zip(core[self.origin(j)]);
            cores.map_or(0.0, |(a, b)| self.transfer(a, b, transfers.payloads[edge]).0)
        });
        (self.dag, self.transfers) = (dag, Some(transfers));
    }
}

fn groups(spec: &Spec, cores: &[Core], time_unit: f64) -> Vec<CoreGroup> {
    let (mut first, mut first_clock) = (0, 0);
    let group = |(c, cluster): (usize, &Cluster)| {
        let count = cores.partition_point(|core| core.cluster as usize <= c) - first;
        let group = CoreGroup {
            first,
            cores: count,
            is_scarce: false,
            shared_clock: cluster.shared_clock && count > 1,
            switch_time: cluster.switch_time / time_unit,
            first_clock,
        };
        (first, first_clock) = (first + count, first_clock + group.clocks());
        group
    };
    spec.clusters.iter().enumerate().map(group).collect()
}

fn renumbered(problem: &Problem, frame: Frame, origin: &[u32], number: &[u32]) -> Dag {
    let (spec, n) = (problem.spec(), origin.len());
    let scaled = |time: f64| (time - spec.now) / frame.time_unit;
    let mut before = Lists::with_capacity(n, problem.before.total());
    let (mut release, mut due) = (Vec::with_capacity(n), Vec::with_capacity(n));
    for &t in origin {
        let open = problem.before.of(t as usize).map(|p| number[p]).filter(|&p| p != FINISHED);
        open.for_each(|p| before.push(p));
        before.close();
        // A running task's own release and deadline no longer apply.
        let task = Some(&spec.tasks[t as usize]).filter(|task| task.execution.is_none());
        release.push(task.map_or(0.0, |task| scaled(task.release).max(0.0)));
        let own = task.and_then(|task| task.deadline).unwrap_or(f64::INFINITY);
        due.push(scaled(own.min(frame.deadline)));
    }
    Dag::new(&before, (0..n as u32).collect(), release, due)
}

fn history_above_idle(problem: &Problem) -> f64 {
    let above_idle = |started: &Started| {
        let time = started.slot.finish - started.slot.start;
        started.energy - problem.spec().clusters[started.cluster as usize].idle_power * time
    };
    problem.started.iter().map(above_idle).sum()
}

/// A time by which every plan ends in which no task waits needlessly: all tasks one after another,
/// each at its slowest, after the longest transfer and a switch. Always above 0.
fn horizon(problem: &Problem) -> f64 {
    let spec = problem.spec();
    let slowest = |cluster: &Cluster| match &cluster.speeds {
        Speeds::Range { min, .. } => min * cluster.work_per_cycle,
        Speeds::Levels(levels) => {
            levels.iter().map(|l| l.speed * cluster.work_per_cycle).fold(f64::INFINITY, f64::min)
        }
    };
    let slowest = spec.clusters.iter().map(slowest).fold(f64::INFINITY, f64::min);
    let most = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
    let longest_modes: Vec<f64> =
        spec.profiles.iter().map(|p| most(&mut p.modes.iter().map(|mode| mode.duration))).collect();
    let wait = most(&mut spec.clusters.iter().map(|cluster| cluster.switch_time))
        + most(&mut spec.links().map(|link| link.latency));
    let bandwidth = spec.links().filter_map(|link| link.bandwidth).fold(f64::INFINITY, f64::min);
    let span = |task: &Task| {
        let time = task.profile.map_or(largest_work(task) / slowest, |p| longest_modes[p as usize]);
        time + wait + most(&mut task.data.iter().copied()) / bandwidth
    };
    let releases = spec.tasks.iter().map(|task| task.release);
    let finishes = problem.started.iter().map(|started| started.slot.finish);
    let begin = most(&mut releases.chain(finishes)).max(spec.now);
    let open = spec.tasks.iter().filter(|task| task.execution.is_none());
    let horizon = begin + open.map(span).sum::<f64>();
    if horizon.is_normal() { 2.0 * power_of_two_below(horizon) } else { 1.0 }
}
