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

use crate::dag::later;
use crate::instance::Instance;
use crate::ways::Way;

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
        self.ways.iter().map(|way| way.energy).sum()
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
    let key = |j: usize| (sortable(start[j]), sortable(start[j] + ways[j].time), j as u32);
    let mut keys: Vec<_> = (0..start.len()).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|(_, _, j)| j).collect()
}

/// An integer that sorts as the number does.
pub(crate) fn sortable(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}
