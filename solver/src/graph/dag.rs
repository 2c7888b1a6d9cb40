//! A precedence graph over an instance's tasks, and the passes that time it.

use super::lists::Lists;
use crate::instance::Instance;

/// Which tasks wait for which.
#[derive(Clone, Debug)]
pub(crate) struct Dag {
    /// Each task's predecessors, ascending.
    pub before: Lists,
    /// Each task's successors, ascending.
    pub after: Lists,
    /// The tasks, each after its predecessors.
    pub order: Vec<u32>,
}

impl Dag {
    /// From each task's successors, ascending and without repeats, and a topological order.
    pub fn new(after: Lists, order: Vec<u32>) -> Self {
        Self { before: after.reversed(), after, order }
    }

    /// The tasks, each after its predecessors.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.order.iter().map(|&j| j as usize)
    }

    /// When each task starts if none waits but for its predecessors and its release.
    pub fn earliest_starts(&self, instance: &Instance, time: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut start = instance.release.clone();
        for j in self.tasks() {
            let finish = start[j] + time(j);
            self.after.of(j).for_each(|next| start[next] = later(start[next], finish));
        }
        start
    }

    /// When each task must finish for all to be done by their `due` times.
    pub fn latest_finishes(&self, due: &[f64], time: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut finish = due.to_vec();
        for j in self.tasks().rev() {
            let start = finish[j] - time(j);
            self.before.of(j).for_each(|p| finish[p] = earlier(finish[p], start));
        }
        finish
    }

    /// The length of the longest path from each task on, the task included.
    pub fn tails(&self, time: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut tail = vec![0.0; self.order.len()];
        for j in self.tasks().rev() {
            tail[j] = time(j) + self.after.of(j).fold(0.0, |most, next| later(most, tail[next]));
        }
        tail
    }
}

/// `f64::max` without its handling of NaN, which costs more than the comparison in these loops.
pub(crate) fn later(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The counterpart of [`later`].
pub(crate) fn earlier(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
