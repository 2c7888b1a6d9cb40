//! Schedules of an instance, and the ways to make them.

mod cores;
mod flat_out;
pub(crate) mod list;
mod order;
pub(crate) mod serial;

pub(crate) use flat_out::flat_out;
pub use flat_out::flat_out_makespan;
pub(crate) use list::list_schedule;
pub(crate) use order::Order;

use crate::graph::later;
use crate::instance::Instance;
use crate::ways::{self, Way};

/// The core of a task that holds none.
pub(crate) const NO_CORE: u32 = u32::MAX;

/// A schedule that keeps every rule, except perhaps the deadlines.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub ways: Vec<Way>,
    pub start: Vec<f64>,
    /// Those of the mapping, or else any numbers below the number of tasks, or [`NO_CORE`].
    pub core: Vec<u32>,
}

impl Schedule {
    /// Finds cores for tasks that never overlap more than their clusters allow.
    pub fn new(instance: &Instance, ways: Vec<Way>, start: Vec<f64>) -> Self {
        let core =
            instance.mapped.clone().unwrap_or_else(|| cores::assign(instance, &ways, &start));
        Self { ways, start, core }
    }

    pub fn energy(&self) -> f64 {
        ways::energy(&self.ways)
    }

    pub fn finish(&self, j: usize) -> f64 {
        self.start[j] + self.ways[j].time
    }

    pub fn times(&self) -> Vec<f64> {
        self.ways.iter().map(|way| way.time).collect()
    }

    pub fn makespan(&self) -> f64 {
        (0..self.start.len()).fold(0.0, |most, j| later(most, self.finish(j)))
    }

    /// The most that any task is late by. Negative if all are early.
    pub fn lateness(&self, instance: &Instance) -> f64 {
        let late = instance.due.iter().enumerate().map(|(j, due)| self.finish(j) - due);
        late.fold(f64::NEG_INFINITY, later)
    }

    /// False if a task that was given no core, for a mode that takes no time, has been slowed down.
    pub fn has_cores(&self) -> bool {
        self.ways.iter().zip(&self.core).all(|(way, &core)| core != NO_CORE || way.time == 0.0)
    }

    pub fn is_on_time(&self, instance: &Instance) -> bool {
        self.lateness(instance) <= instance.lateness_allowed()
    }
}

/// The tasks by start, then finish, then number: a topological order, and the order on each core.
pub(crate) fn by_start(ways: &[Way], start: &[f64]) -> Vec<u32> {
    let mut keys: Vec<_> = start.iter().zip(0..).map(|(&start, j)| Keyed::new(start, j)).collect();
    keys.sort_unstable();
    for tied in keys.chunk_by_mut(|a, b| a.ties_with(*b)).filter(|tied| tied.len() > 1) {
        let by_finish = |j: u32| Keyed::new(start[j as usize] + ways[j as usize].time, j);
        tied.iter_mut().for_each(|key| *key = by_finish(key.item()));
        tied.sort_unstable();
    }
    keys.into_iter().map(Keyed::item).collect()
}

/// A number and an item in one integer, so that heaps and sorts compare them without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed(u128);

impl Keyed {
    fn new(key: f64, item: u32) -> Self {
        Self(u128::from(sortable(key)) << 64 | u128::from(item))
    }

    fn item(self) -> u32 {
        self.0 as u32
    }

    fn ties_with(self, other: Self) -> bool {
        self.0 >> 64 == other.0 >> 64
    }
}

/// An integer that sorts as the number does.
pub(crate) fn sortable(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}
