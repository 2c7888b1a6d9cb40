//! The instance, and what the algorithms ask of it.

use super::cores::{Closing, Core, CoreGroup, Frontier};
use super::cost::{Cost, Point};
use super::scale::Scale;
use super::speeds::{Choice, SpeedTable};
use super::transfers::{Payload, Transfers};
use crate::graph::{Dag, Lists};
use crate::model::{Objective, Problem};
use std::rc::Rc;

/// [`Instance::dearest`] adds this share, and this much, for rounding.
const DEAREST_MARGIN: (f64, f64) = (1e-6, 1e-9);

#[derive(Debug)]
pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    pub objective: Objective,
    /// Precedence, with the order of a given mapping. Its topological order is 0, 1, 2, ... No task
    /// is due after 1. Its lags are the delays between tasks that have only one core each.
    pub dag: Dag,
    /// Tasks below this number are running: each has one choice, and must start at 0.
    pub running: usize,
    /// Each task's kind.
    pub kind: Vec<u32>,
    /// What each task multiplies the time and energy of its kind's choices by.
    pub size: Vec<f64>,
    /// Each kind's positions in `tables`: one for each cluster that is open to it.
    pub kinds: Rc<Lists>,
    pub tables: Rc<[SpeedTable]>,
    pub clusters: Vec<CoreGroup>,
    pub cores: Rc<[Core]>,
    /// For each task, the only cores that it may use, ascending, or none if its tables say it all.
    pub pins: Option<Lists>,
    /// Whether the problem gives each task's core and their order.
    pub is_mapped: bool,
    /// Whether it matters which core of a cluster a task takes: because of transfers, pins, or the
    /// switch times of the cores' own clocks.
    pub names_cores: bool,
    pub transfers: Option<Transfers>,
    /// How far the cores and clocks are booked by what came before.
    pub opening: Frontier,
    /// What the tasks that follow need, if this is a window of a larger instance.
    pub closing: Option<Closing>,
    /// The energy that no choice affects: idling, the tasks that have started, and transfers between
    /// tasks that have only one core each. Under the makespan objective, idling stops at time 0.
    pub base_energy: f64,
    /// What all cores draw when idle.
    pub idle_power: f64,
    pub scale: Scale,
    /// How late the checker lets a plan be. A proof must allow for it.
    pub tolerance: f64,
    /// How late a schedule may be. The rest of the tolerance is left for rounding.
    pub lateness_allowed: f64,
    /// Each task's position in the problem.
    pub origin: Vec<u32>,
}

impl Instance<'_> {
    /// The number of tasks, which is 0 if all have finished.
    pub fn len(&self) -> usize {
        self.size.len()
    }

    /// The number of tasks and edges: what one pass over the graph visits.
    pub fn items(&self) -> usize {
        self.len() + self.dag.before.total()
    }

    /// A task's tables: one for each cluster that is open to it.
    #[inline]
    pub fn tables_of(&self, j: usize) -> impl Iterator<Item = &SpeedTable> + Clone {
        self.kinds.of(self.kind[j] as usize).map(|table| &self.tables[table])
    }

    /// A task's first table: on a platform of one cluster, or with a mapping, its only one.
    #[inline]
    pub fn table(&self, j: usize) -> &SpeedTable {
        &self.tables[self.kinds[self.kind[j] as usize][0] as usize]
    }

    pub fn table_on(&self, j: usize, cluster: usize) -> Option<&SpeedTable> {
        self.tables_of(j).find(|table| table.cluster == cluster)
    }

    pub fn table_of(&self, choice: &Choice) -> &SpeedTable {
        &self.tables[choice.table as usize]
    }

    /// The cheapest choice in `table` for task `j` to take at most `time`, or else the fastest.
    pub fn choice_within(&self, j: usize, table: &SpeedTable, time: f64) -> Choice {
        let size = self.size[j];
        table.within(if size > 0.0 { time / size } else { 0.0 }).scaled(size)
    }

    /// A task's fastest choice on each cluster that is open to it.
    pub fn top_choices(&self, j: usize) -> impl Iterator<Item = Choice> + Clone {
        self.tables_of(j).map(move |table| table.fastest().scaled(self.size[j]))
    }

    /// Each task's fastest choice on any cluster.
    pub fn fastest_choices(&self) -> Vec<Choice> {
        let fastest = |kind: usize| {
            let tops = self.kinds.of(kind).map(|table| self.tables[table].fastest());
            tops.reduce(|a, b| if b.time < a.time { b } else { a }).unwrap_or_default()
        };
        (0..self.len()).map(|j| fastest(self.kind[j] as usize).scaled(self.size[j])).collect()
    }

    /// The convex envelope of each task's first table.
    pub fn costs(&self) -> Vec<&Cost> {
        (0..self.len()).map(|j| &self.table(j).cost).collect()
    }

    /// A convex cost that lies nowhere above any of a kind's choices, once each cluster's time is
    /// paid for at these prices.
    pub fn pooled_cost(&self, kind: usize, prices: &[f64]) -> Cost {
        let tables = || self.kinds.of(kind).map(|table| &self.tables[table]);
        let first = &self.tables[self.kinds[kind][0] as usize];
        if tables().all(|table| table.cost == first.cost && prices[table.cluster] == 0.0) {
            return first.cost.clone();
        }
        let points = tables().flat_map(|table| {
            let priced =
                |p: Point| Point { energy: p.energy + prices[table.cluster] * p.time, ..p };
            table.cost.floor().into_iter().map(priced)
        });
        Cost::hull(points.collect())
    }

    /// The only cores that a task may use, or none if its tables say it all.
    #[inline]
    pub fn pins_of(&self, j: usize) -> &[u32] {
        self.pins.as_ref().map_or(&[], |pins| &pins[j])
    }

    /// Whether a task's pins let it use a core.
    #[inline]
    pub fn may_use(&self, j: usize, core: usize) -> bool {
        let pins = self.pins_of(j);
        pins.is_empty() || pins.binary_search(&(core as u32)).is_ok()
    }

    /// The cores of a cluster that a task's pins let it use.
    pub fn cores_for(&self, j: usize, cluster: usize) -> impl Iterator<Item = usize> + Clone {
        let (pins, ids) = (self.pins_of(j), self.clusters[cluster].ids());
        let place = |core: usize| pins.partition_point(|&pin| (pin as usize) < core);
        let pinned = pins[place(ids.start)..place(ids.end)].iter().map(|&core| core as usize);
        pinned.chain(if pins.is_empty() { ids } else { 0..0 })
    }

    #[inline]
    pub fn cluster_of(&self, core: usize) -> usize {
        self.cores[core].cluster as usize
    }

    /// The delay and the energy of sending a payload from one core to another.
    #[inline]
    pub fn transfer(&self, from: usize, to: usize, payload: Payload) -> (f64, f64) {
        let Some(transfers) = &self.transfers else { return (0.0, 0.0) };
        transfers.between(self.cluster_of(from), self.cluster_of(to)).send(payload, from != to)
    }

    /// Whether there are cores to choose, or an order on them.
    pub fn cores_are_scarce(&self) -> bool {
        self.clusters.iter().any(|cluster| cluster.is_scarce)
    }

    /// Whether one task's speed can hold up another task, through a shared clock or a switch.
    pub fn is_coupled(&self) -> bool {
        self.clusters.iter().any(CoreGroup::is_coupled)
    }

    pub fn has_shared_clock(&self) -> bool {
        self.clusters.iter().any(|cluster| cluster.shared_clock)
    }

    /// Whether any speeds that meet the graph's constraints make a valid schedule, so that nothing
    /// else is left to choose.
    pub fn has_only_speeds(&self) -> bool {
        !self.is_coupled()
            && !self.cores_are_scarce()
            && (self.is_mapped || self.clusters.len() == 1)
    }

    /// Whether this is the paper's machine: one cluster of cores that are all alike to a task, and
    /// have free clocks.
    pub fn has_identical_cores(&self) -> bool {
        self.clusters.len() == 1 && !self.names_cores && !self.is_coupled()
    }

    /// Whether every task can run at its fastest with no clock ever changing its speed.
    pub fn has_one_top_speed(&self) -> bool {
        self.clusters.iter().enumerate().filter(|(_, group)| group.is_coupled()).all(
            |(c, group)| {
                let tables = self.tables.iter().filter(|table| table.cluster == c);
                let tops = tables.map(SpeedTable::fastest).filter(|top| top.time > 0.0);
                let clocks = &self.opening.clocks[group.first_clock..][..group.clocks()];
                let held = clocks.iter().filter(|clock| clock.next > 0.0).map(|clock| clock.speed);
                let mut speeds = tops.map(|top| top.speed).chain(held);
                speeds.next().is_none_or(|first| speeds.all(|speed| speed == first))
            },
        )
    }

    /// Whether no task has levels or modes to choose between.
    pub fn is_continuous(&self) -> bool {
        self.tables.iter().all(|table| table.usable().len() == 1)
    }

    /// Whether every task has a finite number of choices.
    pub fn is_discrete(&self) -> bool {
        let is_discrete = |j| self.size[j] == 0.0 || self.tables_of(j).all(|t| !t.is_continuous());
        (0..self.len()).all(is_discrete)
    }

    /// The sizes of each kind's tasks together.
    pub fn kind_sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.kinds.len()];
        self.kind.iter().zip(&self.size).for_each(|(&kind, size)| sizes[kind as usize] += size);
        sizes
    }

    /// The sum over all tasks of the least that `value` gives for one of their tables.
    pub fn least(&self, value: impl Fn(&SpeedTable) -> f64) -> f64 {
        let of_kind = |kind: usize| {
            self.kinds.of(kind).map(|table| value(&self.tables[table])).fold(f64::MAX, f64::min)
        };
        let least: Vec<f64> = (0..self.kinds.len()).map(of_kind).collect();
        self.kind.iter().zip(&self.size).map(|(&kind, size)| size * least[kind as usize]).sum()
    }

    /// If there is a plan, there is one whose tasks take less energy than this, transfers aside.
    pub fn dearest(&self) -> f64 {
        let (share, amount) = DEAREST_MARGIN;
        amount - self.least(|table| -table.dearest() - share * table.dearest().abs())
    }

    /// A task's position in the problem.
    pub fn origin(&self, j: usize) -> usize {
        self.origin[j] as usize
    }

    /// A time in the caller's terms.
    pub fn real_time(&self, time: f64) -> f64 {
        self.problem.spec().now + time * self.scale.time
    }

    /// The energy of a whole plan in the caller's terms, given that of its tasks and transfers.
    pub fn real_energy(&self, energy: f64) -> f64 {
        (self.base_energy + energy) * self.scale.energy
    }
}
