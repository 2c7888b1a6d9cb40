//! A problem as the algorithms see it.
//!
//! Finished tasks are gone, and the rest are numbered in topological order, running tasks first.
//! Time runs from 0, the present, to 1, the deadline. Energy is counted above idling, in units of
//! about what running flat out takes.

mod export;
mod import;

use crate::Problem;
use crate::cost::Cost;
use crate::graph::Dag;
use crate::ways::{Lane, Way};
use std::ops::Range;

/// The cores of one cluster.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pool {
    /// No more than there are tasks, which is also what "as many as needed" comes to.
    pub cores: usize,
    /// Set only where two tasks could overlap on the clock.
    pub shared_clock: bool,
}

#[derive(Debug)]
pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    /// Precedence, with the order of a given mapping. Its topological order is 0, 1, 2, ...
    pub dag: Dag,
    /// Tasks below this number are running: each has one way, and must start at 0.
    pub running: usize,
    /// What each task multiplies the time and energy of its lanes by.
    pub size: Vec<f64>,
    pub release: Vec<f64>,
    /// At most 1.
    pub due: Vec<f64>,
    pub lanes: Vec<Lane>,
    pub pools: Vec<Pool>,
    /// Each task's core, if the problem gives a mapping.
    pub mapped: Option<Vec<u32>>,
    /// The energy that no choice affects: idling throughout, and the tasks that have started.
    pub base_energy: f64,
    /// The time that 1 stands for, in the caller's units.
    pub time_unit: f64,
    /// The energy that 1 stands for, in the caller's units.
    pub energy_unit: f64,
    tolerance: f64,
    /// Each task's lanes, as positions in `lanes`.
    menu: Vec<Range<u32>>,
    /// Each task's position in the problem.
    origin: Vec<u32>,
}

impl Instance<'_> {
    /// The number of tasks, which is 0 if all have finished.
    pub fn len(&self) -> usize {
        self.size.len()
    }

    /// The positions in `lanes` of the lanes that a task may use: one for each cluster open to it.
    pub fn menu(&self, j: usize) -> Range<usize> {
        self.menu[j].start as usize..self.menu[j].end as usize
    }

    /// A task's first lane: on a platform of one cluster, or with a mapping, its only one.
    pub fn lane(&self, j: usize) -> &Lane {
        &self.lanes[self.menu[j].start as usize]
    }

    pub fn lane_of(&self, way: &Way) -> &Lane {
        &self.lanes[way.lane as usize]
    }

    /// The cheapest way in `lane` for task `j` to take at most `time`, or else the fastest.
    pub fn way_within(&self, j: usize, lane: &Lane, time: f64) -> Way {
        let size = self.size[j];
        lane.within(if size > 0.0 { time / size } else { 0.0 }).scaled(size)
    }

    /// Each task's fastest way on any cluster.
    pub fn fastest_ways(&self) -> Vec<Way> {
        let fastest = |j: usize| {
            let tops = self.lanes[self.menu(j)].iter().map(|lane| lane.ways[0]);
            let top = tops.fold(self.lane(j).ways[0], |a, b| if b.time < a.time { b } else { a });
            top.scaled(self.size[j])
        };
        (0..self.len()).map(fastest).collect()
    }

    /// The convex envelope of each task's first lane.
    pub fn costs(&self) -> Vec<&Cost> {
        (0..self.len()).map(|j| &self.lane(j).cost).collect()
    }

    /// Whether a task needs a core in this lane.
    pub fn holds_core(&self, j: usize, lane: &Lane) -> bool {
        self.size[j] > 0.0 && lane.takes_time()
    }

    /// Whether tasks can have to wait for a core, other than as the graph says.
    pub fn cores_are_scarce(&self) -> bool {
        self.mapped.is_none() && self.pools.iter().any(|pool| pool.cores < self.len())
    }

    /// Whether there are clusters to choose between, or clocks to share.
    pub fn is_board(&self) -> bool {
        (self.pools.len() > 1 && self.mapped.is_none()) || self.has_shared_clock()
    }

    /// Whether no task has discrete ways to choose between.
    pub fn is_continuous(&self) -> bool {
        self.lanes.iter().all(|lane| lane.range.is_some() || lane.ways.len() == 1)
    }

    /// Whether every task has only discrete ways.
    pub fn is_discrete(&self) -> bool {
        (0..self.len()).all(|j| self.lanes[self.menu(j)].iter().all(|lane| lane.range.is_none()))
    }

    /// An energy that no schedule's tasks exceed: a bound above it proves that there is no plan.
    pub fn dearest(&self) -> f64 {
        let most: Vec<f64> = self.lanes.iter().map(Lane::dearest).collect();
        let of =
            |j: usize| self.size[j] * most[self.menu(j)].iter().copied().fold(f64::MIN, f64::max);
        (0..self.len()).map(of).map(|energy| energy + 1e-6 * energy.abs()).sum::<f64>() + 1e-9
    }

    pub fn has_shared_clock(&self) -> bool {
        self.pools.iter().any(|pool| pool.shared_clock)
    }

    /// The cores of all clusters together.
    pub fn cores(&self) -> usize {
        self.pools.iter().map(|pool| pool.cores).sum()
    }

    /// A task's position in the problem.
    pub fn origin(&self, j: usize) -> usize {
        self.origin[j] as usize
    }

    /// A time in the caller's terms.
    pub fn real_time(&self, time: f64) -> f64 {
        self.problem.spec().now + time * self.time_unit
    }

    /// The energy of a whole plan in the caller's terms, given that of its tasks.
    pub fn real_energy(&self, energy: f64) -> f64 {
        (self.base_energy + energy) * self.energy_unit
    }

    /// How late the checker lets a plan be. A proof that there is no plan must allow for it.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How late a schedule may be. The other half of the tolerance is left for rounding.
    pub fn lateness_allowed(&self) -> f64 {
        self.tolerance / 2.0
    }
}
