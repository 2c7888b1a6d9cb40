//! Sorting tasks by a time or a priority.

use crate::graph::later;
use crate::instance::Instance;

/// A number and an item in one integer, so that heaps and sorts compare them without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Keyed(u128);

impl Keyed {
    pub fn new(key: f64, item: u32) -> Self {
        // The bits of a float sort as it does, once the sign is dealt with.
        let bits = (key + 0.0).to_bits();
        let sortable = if bits >> 63 == 0 { bits | 1 << 63 } else { !bits };
        Self(u128::from(sortable) << 64 | u128::from(item))
    }

    pub fn item(self) -> u32 {
        self.0 as u32
    }

    pub fn ties_with(self, other: Self) -> bool {
        self.0 >> 64 == other.0 >> 64
    }
}

/// The tasks by a key and then by number, running tasks first. It is a topological order if no task
/// has a lower key than its predecessors.
pub(super) fn by_key(instance: &Instance, key: impl Fn(usize) -> f64) -> Vec<u32> {
    let mut keys: Vec<Keyed> = (0..instance.len()).map(|j| Keyed::new(key(j), j as u32)).collect();
    keys[instance.running..].sort_unstable();
    keys.into_iter().map(Keyed::item).collect()
}

/// The tasks by descending priority, of which none may have more than its predecessors.
pub(crate) fn by_priority(instance: &Instance, priority: &[f64]) -> Vec<u32> {
    by_key(instance, |j| -priority[j])
}

/// The tasks in order of these starts, as far as the graph allows.
pub(crate) fn by_start(instance: &Instance, mut start: Vec<f64>) -> Vec<u32> {
    for j in 0..start.len() {
        start[j] = instance.dag.before.of(j).fold(start[j], |own, p| later(own, start[p]));
    }
    by_key(instance, |j| start[j])
}
