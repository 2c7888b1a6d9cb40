//! A plan beside its problem, arranged for drawing.

use super::names::Names;
use crate::input::Input;
use crate::objective::Objective;
use crate::text::{counted, percent, printable};
use crate::units::Units;
use slackline_proto::v1::{Cluster, Plan, Problem, Slot, SolveResponse, Task};
use slackline_solver::{Itemised, Switch};
use std::collections::BTreeMap;
use std::ops::Range;

/// A platform of up to this many cores is drawn whole, and a larger one without its unused cores.
const MOST_IDLE_LANES: u32 = 64;
/// A plan within this share of the flat-out energy does not count as taking more.
const SAME_ENERGY: f64 = 1e-9;

pub struct Schedule<'a> {
    /// The problem's file, without its folder.
    pub title: String,
    pub problem: &'a Problem,
    pub response: &'a SolveResponse,
    pub plan: &'a Plan,
    pub items: &'a Itemised,
    pub objective: Objective,
    pub units: Units,
    pub names: Names<'a>,
    /// In the order of their cores.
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
    pub energy: f64,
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
    pub fn new(
        input: &'a Input,
        response: &'a SolveResponse,
        plan: &'a Plan,
        items: &'a Itemised,
    ) -> Self {
        let mut schedule = Self {
            title: title(input),
            problem: &input.problem,
            response,
            plan,
            items,
            objective: input.problem.objective().into(),
            units: input.units,
            names: Names::new(input),
            lanes: Vec::new(),
            speeds: (0.0, 0.0),
        };
        schedule.lanes = schedule.sort_into_lanes();
        schedule.speeds = schedule.range_of_speeds();
        schedule
    }

    fn sort_into_lanes(&self) -> Vec<Lane<'a>> {
        let cores: u32 = self.clusters().iter().map(|cluster| cluster.cores).sum();
        let idle = 0..if cores <= MOST_IDLE_LANES { cores } else { 0 };
        // A task of no work has no bar, but its transfers need a lane to start and end in.
        let ends = self.items.transfers.iter().flat_map(|transfer| [transfer.from, transfer.to]);
        let shown = idle.chain(ends.map(|task| self.plan.slots[task as usize].core));
        let mut by_core = BTreeMap::<_, Vec<_>>::new();
        shown.for_each(|core| _ = by_core.entry(core).or_default());
        for bar in self.bars().filter(|bar| bar.slot.finish > bar.slot.start) {
            by_core.entry(bar.slot.core).or_default().push(bar);
        }
        let lane = |(core, mut bars): (u32, Vec<Bar<'a>>)| {
            bars.sort_by(|a, b| a.slot.start.total_cmp(&b.slot.start));
            let cluster = cluster_of(self.problem, core).map_or(0, |(position, _)| position);
            Lane { core, cluster, bars }
        };
        by_core.into_iter().map(lane).collect()
    }

    fn range_of_speeds(&self) -> (f64, f64) {
        let of_cluster = |cluster: &'a Cluster| {
            let ends = cluster.range.into_iter().flat_map(|range| [range.min, range.max]);
            ends.chain(cluster.levels.iter().map(|level| level.speed))
        };
        let modes = self.problem.profiles.iter().flat_map(|profile| &profile.modes);
        let speeds = self.clusters().iter().flat_map(of_cluster).chain(modes.map(|m| m.speed));
        speeds.fold((f64::MAX, 0.0), |(low, high), speed| (speed.min(low), speed.max(high)))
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

    /// The position of a core's lane.
    pub fn lane(&self, core: u32) -> Option<usize> {
        self.lanes.binary_search_by_key(&core, |lane| lane.core).ok()
    }

    /// The positions of the lanes that wait for a switch.
    pub fn lanes_of(&self, switch: &Switch) -> Range<usize> {
        match switch.core {
            Some(core) => self.lane(core).map_or(0..0, |lane| lane..lane + 1),
            None => {
                let before = |cluster| self.lanes.partition_point(|lane| lane.cluster < cluster);
                before(switch.cluster as usize)..before(switch.cluster as usize + 1)
            }
        }
    }

    /// Every task, in the problem's order.
    pub fn bars(&self) -> impl Iterator<Item = Bar<'a>> + use<'a> {
        let parts = self.problem.tasks.iter().zip(&self.plan.slots).zip(&self.items.task_energy);
        let bar = |(position, ((task, slot), &energy))| Bar { position, task, slot, energy };
        parts.enumerate().map(bar)
    }

    /// Where a speed lies between the lowest (0) and the highest (1).
    pub fn share(&self, speed: f64) -> f64 {
        let (low, high) = self.speeds;
        if high > low { ((speed - low) / (high - low)).clamp(0.0, 1.0) } else { 1.0 }
    }

    /// The end of the time axis, up to which energy is counted. It is above 0.
    pub fn horizon(&self) -> f64 {
        match self.objective {
            Objective::Energy => self.problem.deadline.max(self.plan.makespan),
            Objective::Makespan if self.plan.makespan > 0.0 => self.plan.makespan,
            Objective::Makespan => 1.0,
        }
    }

    /// Such as `12 tasks on 4 cores`.
    pub fn size(&self) -> String {
        let cores: usize = self.clusters().iter().map(|cluster| cluster.cores as usize).sum();
        let cores = if cores == 0 { self.lanes.len().max(1) } else { cores };
        let task = if self.names.is_pipeline() { "step" } else { "task" };
        let (core, _) = self.names.core(0);
        format!("{} on {}", counted(self.problem.tasks.len(), task), counted(cores, core))
    }

    /// What the plan had to keep to, such as `deadline 25 ms` and `energy limit 3 J`.
    pub fn limits(&self) -> Vec<String> {
        self.units.limits(self.problem)
    }

    /// Such as `41.2% less than flat out (3.1 mJ)`.
    pub fn saving(&self) -> String {
        let flat_out = self.response.flat_out_energy;
        let saving = if flat_out > 0.0 { 1.0 - self.plan.energy / flat_out } else { 0.0 };
        let side = if saving < -SAME_ENERGY { "more" } else { "less" };
        format!("{} {side} than flat out ({})", percent(saving.abs()), self.units.energy(flat_out))
    }
}
