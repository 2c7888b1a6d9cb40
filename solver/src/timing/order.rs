//! A choice of cores, and of the order on each. Only the speeds are left to choose.

use super::schedule::Schedule;
use crate::graph::{Dag, Lists, earlier, later};
use crate::instance::{Choice, Cost, Instance, SpeedTable};
use std::borrow::Cow;

/// Up to this many cores, every edge that the cores' orders imply is found and left out.
const MOST_CORES_TO_REDUCE: usize = 64;

/// Any durations that meet this graph's constraints give a schedule that is on time, unless a clock
/// is shared. It leaves room for a switch between any two tasks of a core.
#[derive(Clone, Debug)]
pub(crate) struct Order<'a> {
    pub instance: &'a Instance<'a>,
    /// Precedence and the order on each core, with transfers and switches as lags.
    pub dag: Cow<'a, Dag>,
    /// Each task's table.
    pub tables: Vec<&'a SpeedTable>,
    /// Empty where the instance's own graph keeps tasks apart, on anonymous cores.
    core: Vec<u32>,
}

impl<'a> Order<'a> {
    /// The instance's own graph and each task's first table. It yields valid schedules only where
    /// nothing but speeds is to be chosen.
    pub fn given(instance: &'a Instance<'a>) -> Self {
        let tables = (0..instance.len()).map(|j| instance.table(j)).collect();
        let pinned = (0..instance.len()).filter(|_| instance.names_cores && instance.is_mapped);
        let core = pinned.map(|j| instance.pins_of(j)[0]).collect();
        Self { instance, dag: Cow::Borrowed(&instance.dag), tables, core }
    }

    /// The order of a schedule.
    pub fn of(instance: &'a Instance<'a>, schedule: &Schedule) -> Self {
        if instance.cores_are_scarce() || instance.is_coupled() {
            let (list, core) = (schedule.list(instance), schedule.core.clone());
            return Self::new(instance, list, &schedule.choices, core);
        }
        let tables = schedule.choices.iter().map(|choice| instance.table_of(choice)).collect();
        Self { tables, ..Self::given(instance) }
    }

    /// Each core runs its tasks in the order of a topological `list`. A task whose choice takes no
    /// time waits for no core, and so is held to that choice.
    pub fn new(
        instance: &'a Instance<'a>,
        list: Vec<u32>,
        choices: &[Choice],
        core: Vec<u32>,
    ) -> Self {
        let table = |(choice, &size): (&Choice, &f64)| match instance.table_of(choice) {
            table if choice.time == 0.0 && size > 0.0 => table.fastest_only(),
            table => table,
        };
        let tables = choices.iter().zip(&instance.size).map(table).collect();
        let holds_core: Vec<bool> = choices.iter().map(|choice| choice.time > 0.0).collect();
        let dag = Cow::Owned(with_core_orders(instance, list, &core, &holds_core));
        Self { instance, dag, tables, core }
    }

    /// The convex envelope of each task's choices.
    pub fn costs(&self) -> Vec<&'a Cost> {
        self.tables.iter().map(|table| &table.cost).collect()
    }

    /// Like [`Self::costs`], but with the power law in place of levels that lie on one.
    pub fn smooth_costs(&self) -> Vec<&'a Cost> {
        self.tables.iter().map(|table| table.law.as_ref().unwrap_or(&table.cost)).collect()
    }

    pub fn shortest(&self, j: usize) -> f64 {
        self.tables[j].choices[0].time * self.instance.size[j]
    }

    /// The energy of the transfers, which no speed changes.
    pub fn transfer_energy(&self) -> f64 {
        let instance = self.instance;
        let Some(transfers) = instance.transfers.as_ref().filter(|_| !self.core.is_empty()) else {
            return 0.0;
        };
        let energy = |from: u32, j: usize, payload| {
            instance.transfer(from as usize, self.core[j] as usize, payload).1
        };
        let edges =
            instance.dag.edges().map(|(e, p, j)| energy(self.core[p], j, transfers.payloads[e]));
        let inputs = transfers.inputs.iter().enumerate().flat_map(|(j, ports)| {
            ports.iter().map(move |port| energy(port.core, j, port.payload))
        });
        edges.chain(inputs).sum()
    }

    /// Whether top speed meets the deadlines.
    pub fn is_feasible(&self) -> bool {
        self.is_feasible_in(|j| self.shortest(j))
    }

    /// Whether these durations meet the deadlines.
    pub fn is_feasible_in(&self, time: impl Fn(usize) -> f64) -> bool {
        let start = self.dag.earliest_starts(&time);
        let mut dues = self.dag.due.iter().enumerate();
        dues.all(|(j, due)| start[j] + time(j) <= due + self.instance.lateness_allowed)
    }

    /// Starts each task as early as it can.
    pub fn schedule(&self, choices: Vec<Choice>) -> Schedule {
        match self.core.is_empty() {
            true => Schedule::replay(self.instance, &self.dag.order, choices, &[]),
            false => Schedule::on_cores(self.instance, &self.dag.order, choices, &self.core),
        }
    }

    /// Choices close to the wanted durations that meet the deadlines, if top speed does.
    ///
    /// Each task in turn takes its share of the time left on the longest path ahead of it, so
    /// wishes that are too long shrink, and the time that rounding leaves passes to later tasks.
    pub fn fit(&self, wanted: &[f64]) -> Vec<Choice> {
        let should_end = self.dag.latest_finishes(|j| wanted[j]);
        self.fit_by(|j, start| {
            let path = 1.0 - should_end[j] + wanted[j];
            if path > 0.0 { wanted[j] * (1.0 - start) / path } else { 0.0 }
        })
    }

    /// The schedule of the choices that [`Self::fit`] makes.
    pub fn fitted(&self, wanted: &[f64]) -> Schedule {
        self.schedule(self.fit(wanted))
    }

    /// Each task in turn takes the time that it is `allowed` from its start, or less if top speed
    /// could not make up for that.
    pub fn fit_by(&self, allowed: impl Fn(usize, f64) -> f64) -> Vec<Choice> {
        let must_end = self.dag.latest_finishes(|j| self.shortest(j));
        let mut start = self.dag.release.clone();
        let mut choices = vec![Choice::default(); self.tables.len()];
        for j in self.dag.tasks() {
            let time = earlier(allowed(j, start[j]), must_end[j] - start[j]);
            choices[j] = self.instance.choice_within(j, self.tables[j], time);
            self.dag.delay_successors(j, start[j] + choices[j].time, &mut start);
        }
        choices
    }
}

/// Adds an edge between neighbours on each core, and drops edges that others then imply.
fn with_core_orders(instance: &Instance, list: Vec<u32>, core: &[u32], holds_core: &[bool]) -> Dag {
    const NO_CORE: u32 = u32::MAX;
    let (dag, n) = (&instance.dag, list.len());
    let held: Vec<u32> = (0..n).map(|j| if holds_core[j] { core[j] } else { NO_CORE }).collect();
    let cores = held.iter().filter(|&&c| c != NO_CORE).max().map_or(0, |&c| c as usize + 1);
    let width = if cores <= MOST_CORES_TO_REDUCE { cores } else { 0 };
    let delay = |p: usize, j: usize| {
        let payload = instance.transfers.as_ref().and_then(|t| Some(t.payloads[dag.edge(p, j)?]));
        payload
            .map_or(0.0, |payload| instance.transfer(core[p] as usize, core[j] as usize, payload).0)
    };
    // Ranks count from 1. `reach[rank * width + c]` is the highest rank on core `c` that the task
    // of that rank waits for, or is.
    let mut rank = vec![0; n];
    list.iter().zip(1..).for_each(|(&j, r)| rank[j as usize] = r);
    let mut reach = vec![0u32; (n + 1) * width];
    let (mut last_on, mut previous) = (vec![0u32; cores], vec![0u32; n]);
    let mut edges = Vec::with_capacity(dag.before.total().min(4 * n) + n);
    let mut waits_for: Vec<u32> = Vec::new();
    let switch_time =
        |j: usize| instance.clusters[instance.cluster_of(core[j] as usize)].switch_time;
    let has_lags = instance.transfers.is_some() || instance.is_coupled();
    for j in list.iter().map(|&j| j as usize) {
        waits_for.clear();
        waits_for.extend(dag.before.of(j).map(|p| rank[p]));
        if held[j] != NO_CORE {
            previous[j] = std::mem::replace(&mut last_on[held[j] as usize], rank[j]);
            waits_for.extend((previous[j] > 0).then_some(previous[j]));
        }
        waits_for.sort_unstable();
        waits_for.dedup();
        let (done, own) = reach.split_at_mut(rank[j] as usize * width);
        let own = &mut own[..width];
        for &r in waits_for.iter().rev() {
            let p = list[r as usize - 1] as usize;
            let has_lag = || delay(p, j) > 0.0 || (r == previous[j] && switch_time(j) > 0.0);
            let is_implied = own.get(held[p] as usize).is_some_and(|&reached| reached >= r);
            if !is_implied || (has_lags && has_lag()) {
                edges.push((j as u32, p as u32));
                let theirs = &done[r as usize * width..][..width];
                own.iter_mut().zip(theirs).for_each(|(own, &their)| *own = their.max(*own));
            }
        }
        if let Some(reached) = own.get_mut(held[j] as usize) {
            *reached = rank[j];
        }
    }
    let before = Lists::group(n, edges.iter().copied());
    let mut ordered = Dag::new(&before, list, dag.release.clone(), dag.due.clone());
    if has_lags {
        let switch = |p: usize, j: usize| if rank[p] == previous[j] { switch_time(j) } else { 0.0 };
        ordered.set_lags(|_, p, j| later(delay(p, j), switch(p, j)));
        for j in instance.running..n {
            ordered.release[j] = release_on(instance, j, core[j] as usize, holds_core[j]);
        }
    }
    ordered
}

/// When the past lets a task start on a core at any speed.
fn release_on(instance: &Instance, j: usize, core: usize, holds_core: bool) -> f64 {
    let ports = instance.transfers.iter().flat_map(|transfers| &transfers.inputs[j]);
    let arrivals =
        ports.map(|port| port.time + instance.transfer(port.core as usize, core, port.payload).0);
    let clock = instance.clusters[instance.cluster_of(core)].clock(core).filter(|_| holds_core);
    let switched = clock.map(|clock| instance.opening.clocks[clock].next);
    arrivals.chain(switched).fold(instance.dag.release[j], later)
}
