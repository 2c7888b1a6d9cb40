//! A choice of cores, and of the order on each. Only the speeds are left to choose.

use super::{NO_CORE, Schedule, by_start};
use crate::cost::Cost;
use crate::graph::Lists;
use crate::graph::{Dag, earlier, later};
use crate::instance::Instance;
use crate::ways::{Lane, Way};
use std::borrow::Cow;

/// Up to this many cores, every edge that the cores' orders imply is found and left out.
const MOST_CORES_TO_REDUCE: usize = 64;

/// Any durations, timed on this graph, give a valid schedule on cores with their own clocks.
#[derive(Clone, Debug)]
pub(crate) struct Order<'a> {
    pub instance: &'a Instance<'a>,
    /// Precedence and the order on each core.
    pub dag: Cow<'a, Dag>,
    /// Each task's lane.
    pub lanes: Vec<&'a Lane>,
    /// `None` where the graph alone keeps tasks apart.
    core: Option<Vec<u32>>,
}

impl<'a> Order<'a> {
    /// The instance's own graph and each task's first lane. It yields valid schedules only where
    /// cores are not scarce.
    pub fn given(instance: &'a Instance<'a>) -> Self {
        let lanes = (0..instance.len()).map(|j| instance.lane(j)).collect();
        Self { instance, dag: Cow::Borrowed(&instance.dag), lanes, core: None }
    }

    /// The order of a schedule.
    pub fn of(instance: &'a Instance<'a>, schedule: &Schedule) -> Self {
        let lanes = schedule.ways.iter().map(|way| instance.lane_of(way)).collect();
        if !instance.cores_are_scarce() {
            return Self { lanes, ..Self::given(instance) };
        }
        let dag = Cow::Owned(with_core_orders(&instance.dag, schedule));
        Self { instance, dag, lanes, core: Some(schedule.core.clone()) }
    }

    /// The convex envelope of each task's ways.
    pub fn costs(&self) -> Vec<&'a Cost> {
        self.lanes.iter().map(|lane| &lane.cost).collect()
    }

    /// Like [`Self::costs`], but with the power law in place of levels that lie on one.
    pub fn smooth_costs(&self) -> Vec<&'a Cost> {
        self.lanes.iter().map(|lane| lane.law.as_ref().unwrap_or(&lane.cost)).collect()
    }

    pub fn shortest(&self, j: usize) -> f64 {
        self.lanes[j].ways[0].time * self.instance.size[j]
    }

    /// Whether top speed meets the deadlines.
    pub fn is_feasible(&self) -> bool {
        self.is_feasible_in(|j| self.shortest(j))
    }

    /// Whether these durations meet the deadlines.
    pub fn is_feasible_in(&self, time: impl Fn(usize) -> f64) -> bool {
        let start = self.dag.earliest_starts(self.instance, &time);
        let mut dues = self.instance.due.iter().enumerate();
        dues.all(|(j, due)| start[j] + time(j) <= due + self.instance.lateness_allowed())
    }

    /// Starts each task as early as it can.
    pub fn schedule(&self, ways: Vec<Way>) -> Schedule {
        let start = self.dag.earliest_starts(self.instance, |j| ways[j].time);
        match &self.core {
            Some(core) => Schedule { ways, start, core: core.clone() },
            None => Schedule::new(self.instance, ways, start),
        }
    }

    /// Ways close to the wanted durations that meet the deadlines, if top speed does.
    ///
    /// Each task in turn takes its share of the time left on the longest path ahead of it, so
    /// wishes that are too long shrink, and the time that rounding leaves passes to later tasks.
    pub fn fit(&self, wanted: &[f64]) -> Vec<Way> {
        let should_end = self.dag.latest_finishes(&self.instance.due, |j| wanted[j]);
        self.fit_by(|j, start| {
            let path = 1.0 - should_end[j] + wanted[j];
            if path > 0.0 { wanted[j] * (1.0 - start) / path } else { 0.0 }
        })
    }

    /// Each task in turn takes the time that it is `allowed` from its start, or less if top speed
    /// could not make up for that.
    pub fn fit_by(&self, allowed: impl Fn(usize, f64) -> f64) -> Vec<Way> {
        let instance = self.instance;
        let must_end = self.dag.latest_finishes(&instance.due, |j| self.shortest(j));
        let mut start = instance.release.clone();
        let mut ways: Vec<Way> = self.lanes.iter().map(|lane| lane.ways[0]).collect();
        for j in self.dag.tasks() {
            let time = earlier(allowed(j, start[j]), must_end[j] - start[j]);
            ways[j] = instance.way_within(j, self.lanes[j], time);
            let finish = start[j] + ways[j].time;
            self.dag.after.of(j).for_each(|next| start[next] = later(start[next], finish));
        }
        ways
    }
}

/// Adds an edge between neighbours on each core, and drops edges that others then imply.
fn with_core_orders(dag: &Dag, schedule: &Schedule) -> Dag {
    let order = by_start(&schedule.ways, &schedule.start);
    let (n, core) = (order.len(), &schedule.core);
    let cores = core.iter().filter(|&&c| c != NO_CORE).max().map_or(0, |&c| c as usize + 1);
    let width = if cores <= MOST_CORES_TO_REDUCE { cores } else { 0 };
    // Ranks count from 1. `reach[rank * width + c]` is the highest rank on core `c` that the task
    // of that rank waits for, or is.
    let mut rank = vec![0; n];
    order.iter().zip(1..).for_each(|(&j, r)| rank[j as usize] = r);
    let mut reach = vec![0u32; (n + 1) * width];
    let mut last_on = vec![0u32; cores];
    let mut edges = Vec::with_capacity(dag.before.total().min(4 * n) + n);
    let mut waits_for: Vec<u32> = Vec::new();
    for &j in &order {
        let (own_rank, own_core) = (rank[j as usize], core[j as usize]);
        waits_for.clear();
        waits_for.extend(dag.before.of(j as usize).map(|p| rank[p]));
        if own_core != NO_CORE {
            let previous = std::mem::replace(&mut last_on[own_core as usize], own_rank);
            waits_for.extend((previous > 0).then_some(previous));
        }
        waits_for.sort_unstable();
        waits_for.dedup();
        let (done, own) = reach.split_at_mut(own_rank as usize * width);
        let own = &mut own[..width];
        for &r in waits_for.iter().rev() {
            let p = order[r as usize - 1];
            if own.get(core[p as usize] as usize).is_none_or(|&reached| reached < r) {
                edges.push((j, p));
                let theirs = &done[r as usize * width..][..width];
                own.iter_mut().zip(theirs).for_each(|(own, &their)| *own = their.max(*own));
            }
        }
        if let Some(reached) = own.get_mut(own_core as usize) {
            *reached = own_rank;
        }
    }
    Dag::new(Lists::group(n, edges.iter().copied()).reversed(), order)
}
