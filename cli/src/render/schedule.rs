//! A plan beside its problem, arranged for drawing.

use crate::input::Input;
use crate::text::{counted, percent, printable};
use crate::units::Units;
use slackline_proto::v1::{Cluster, Plan, Problem, Slot, SolveResponse, Task};
use std::collections::BTreeMap;

/// A platform of up to this many cores is drawn whole, and a larger one without its unused cores.
const MOST_IDLE_LANES: u32 = 64;

pub struct Schedule<'a> {
    /// The problem's file, without its folder.
    pub title: String,
    pub problem: &'a Problem,
    pub response: &'a SolveResponse,
    pub plan: &'a Plan,
    pub units: Units,
    pub lanes: Vec<Lane<'a>>,
    /// The lowest and the highest speed that there is to choose.
    pub speeds: (f64, f64),
}

/// One core, and the tasks that hold it for some time, in order.
pub struct Lane<'a> {
    pub core: u32,
    pub cluster: usize,
    pub bars: Vec<Bar<'a>>,
}

#[derive(Clone, Copy)]
pub struct Bar<'a> {
    pub position: usize,
    pub task: &'a Task,
    pub slot: &'a Slot,
}

impl Bar<'_> {
    pub fn name(&self) -> String {
        match self.task.name.as_str() {
            "" => format!("task {}", self.position),
            name => printable(name),
        }
    }
}

/// The cluster that a core belongs to, and its position.
pub fn cluster_of(problem: &Problem, core: u32) -> Option<(usize, &Cluster)> {
    let mut end = 0;
    problem.platform.as_ref()?.clusters.iter().enumerate().find(|(_, cluster)| {
        end += u64::from(cluster.cores);
        cluster.cores == 0 || u64::from(core) < end
    })
}

/// A file's name without its folder.
pub fn title(input: &Input) -> String {
    printable(input.name.rsplit(std::path::is_separator).next().unwrap_or(&input.name))
}

impl<'a> Schedule<'a> {
    pub fn new(input: &'a Input, response: &'a SolveResponse, plan: &'a Plan) -> Self {
        let (problem, units) = (&input.problem, input.units);
        let (title, lanes, speeds) = (title(input), Vec::new(), (0.0, 0.0));
        let mut schedule = Self { title, problem, response, plan, units, lanes, speeds };

        let cores: u32 = schedule.clusters().iter().map(|cluster| cluster.cores).sum();
        let shown = 0..if cores <= MOST_IDLE_LANES { cores } else { 0 };
        let mut by_core: BTreeMap<_, _> = shown.map(|core| (core, Vec::new())).collect();
        for bar in schedule.bars().filter(|bar| bar.slot.finish > bar.slot.start) {
            by_core.entry(bar.slot.core).or_default().push(bar);
        }
        for (core, mut bars) in by_core {
            bars.sort_by(|a, b| a.slot.start.total_cmp(&b.slot.start));
            let cluster = cluster_of(problem, core).map_or(0, |(position, _)| position);
            schedule.lanes.push(Lane { core, cluster, bars });
        }

        let of_cluster = |cluster: &'a Cluster| {
            let ends = cluster.range.into_iter().flat_map(|range| [range.min, range.max]);
            ends.chain(cluster.levels.iter().map(|level| level.speed))
        };
        let modes = problem.profiles.iter().flat_map(|profile| &profile.modes);
        let speeds = schedule.clusters().iter().flat_map(of_cluster).chain(modes.map(|m| m.speed));
        schedule.speeds = speeds.fold((f64::MAX, 0.0), |(low, high), s| (s.min(low), s.max(high)));
        schedule
    }

    pub fn clusters(&self) -> &'a [Cluster] {
        self.problem.platform.as_ref().map_or(&[], |platform| &platform.clusters)
    }

    /// A cluster's name, which is empty for an only cluster that has none.
    pub fn cluster_name(&self, position: usize) -> String {
        match self.clusters() {
            [_, _, ..] if self.clusters()[position].name.is_empty() => {
                format!("cluster {position}")
            }
            clusters => printable(&clusters[position].name),
        }
    }

    /// Every task, in the problem's order.
    pub fn bars(&self) -> impl Iterator<Item = Bar<'a>> + use<'a> {
        let pairs = self.problem.tasks.iter().zip(&self.plan.slots).enumerate();
        pairs.map(|(position, (task, slot))| Bar { position, task, slot })
    }

    /// Where a speed lies between the lowest (0) and the highest (1).
    pub fn share(&self, speed: f64) -> f64 {
        let (low, high) = self.speeds;
        if high > low { ((speed - low) / (high - low)).clamp(0.0, 1.0) } else { 1.0 }
    }

    /// The end of the time axis.
    pub fn horizon(&self) -> f64 {
        self.problem.deadline.max(self.plan.makespan)
    }

    /// Such as `12 tasks on 4 cores`.
    pub fn size(&self) -> String {
        let cores: usize = self.clusters().iter().map(|cluster| cluster.cores as usize).sum();
        let cores = if cores == 0 { self.lanes.len().max(1) } else { cores };
        format!("{} on {}", counted(self.problem.tasks.len(), "task"), counted(cores, "core"))
    }

    /// Such as `41.2% less than flat out (3.1 mJ)`.
    pub fn saving(&self) -> String {
        let flat_out = self.response.flat_out_energy;
        let saving = if flat_out > 0.0 { 1.0 - self.plan.energy / flat_out } else { 0.0 };
        let side = if saving < -1e-9 { "more" } else { "less" };
        format!("{} {side} than flat out ({})", percent(saving.abs()), self.units.energy(flat_out))
    }
}
