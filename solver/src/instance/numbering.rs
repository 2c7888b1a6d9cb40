//! Chooses the cores that an instance keeps, and tells each task which of them it may use.

use super::catalogue::ClusterSet;
use super::cores::{Clock, Core, CoreGroup};
use crate::graph::Lists;
use crate::model::{Problem, Spec, Started};

/// Finds the cluster of one of the caller's cores.
pub(super) struct Layout {
    /// One past each cluster's last core.
    ends: Vec<u32>,
}

impl Layout {
    pub fn new(spec: &Spec) -> Self {
        let counts = spec.clusters.iter().map(|c| if c.cores == 0 { u32::MAX } else { c.cores });
        let running_sum = |end: &mut u32, count| {
            *end += count;
            Some(*end)
        };
        Self { ends: counts.scan(0, running_sum).collect() }
    }

    fn cluster_of(&self, core: u32) -> usize {
        self.ends.partition_point(|&end| end <= core)
    }

    fn numbers(&self, cluster: usize) -> std::ops::Range<u32> {
        cluster.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cluster]
    }
}

/// Where each task of an instance may run, in the caller's numbers.
pub(super) struct Pins {
    /// The clusters that are open to each task. Empty if all are, to every task.
    open: Vec<ClusterSet>,
    /// Its cores, unless it may use every core of those clusters.
    cores: Option<Lists>,
    /// Whether a task that has yet to start lists only part of a cluster.
    pub splits_a_cluster: bool,
}

impl Pins {
    /// For the problem's tasks at these positions.
    pub fn new(spec: &Spec, layout: &Layout, origin: &[u32]) -> Self {
        let mut pins = Self { open: Vec::new(), cores: None, splits_a_cluster: false };
        let tasks = || origin.iter().map(|&t| &spec.tasks[t as usize]);
        if spec.mapping.is_empty() && tasks().all(|t| t.cores.is_empty() && t.execution.is_none()) {
            return pins;
        }
        let mut mapped = vec![None; spec.tasks.len()];
        for (core, order) in (0..).zip(&spec.mapping) {
            order.iter().for_each(|&t| mapped[t as usize] = Some(core));
        }
        let (mut lists, mut own) = (Lists::with_capacity(origin.len(), origin.len()), Vec::new());
        for (task, &t) in tasks().zip(origin) {
            let fixed = task.execution.as_ref().map(|past| past.core).or(mapped[t as usize]);
            own.clear();
            own.extend(if fixed.is_some() { fixed.as_slice() } else { &task.cores });
            own.sort_unstable();
            own.dedup();
            let (mut open, mut is_whole) = (0, fixed.is_none());
            for cores in own.chunk_by(|&a, &b| layout.cluster_of(a) == layout.cluster_of(b)) {
                let cluster = layout.cluster_of(cores[0]);
                open |= 1 << cluster;
                is_whole &= cores.len() == layout.numbers(cluster).len();
            }
            pins.open.push(if own.is_empty() { ClusterSet::MAX } else { open });
            pins.splits_a_cluster |= !is_whole && fixed.is_none();
            own.iter().filter(|_| !is_whole).for_each(|&core| lists.push(core));
            lists.close();
        }
        Self { cores: Some(lists), ..pins }
    }

    pub fn open_to(&self, j: usize) -> ClusterSet {
        self.open.get(j).copied().unwrap_or(ClusterSet::MAX)
    }

    /// Every core that some task lists.
    pub fn named(&self) -> impl Iterator<Item = u32> + '_ {
        self.cores.iter().flat_map(|lists| (0..lists.len()).flat_map(|j| &lists[j])).copied()
    }

    /// Each task's cores in the instance's numbers.
    pub fn renumbered(&self, cores: &[Core]) -> Option<Lists> {
        let lists = self.cores.as_ref()?;
        let mut renumbered = Lists::with_capacity(lists.len(), lists.total());
        for j in 0..lists.len() {
            lists[j].iter().for_each(|&number| renumbered.push(id_of(cores, number) as u32));
            renumbered.close();
        }
        Some(renumbered)
    }
}

/// The instance's number for a core that it keeps.
pub(super) fn id_of(cores: &[Core], number: u32) -> usize {
    cores.partition_point(|core| core.number < number)
}

/// In each cluster, ascending: the `named` cores, and the lowest `spare` others. At least one.
pub(super) fn kept_cores(layout: &Layout, mut named: Vec<u32>, spare: usize) -> Vec<Core> {
    named.sort_unstable();
    named.dedup();
    let mut cores = Vec::new();
    for cluster in 0..layout.ends.len() {
        let (numbers, first) = (layout.numbers(cluster), cores.len());
        let place = |number: u32| named.partition_point(|&core| core < number);
        let own = &named[place(numbers.start)..place(numbers.end)];
        let others = numbers.filter(|number| own.binary_search(number).is_err());
        let kept = own.iter().copied().chain(others.take(spare.max(usize::from(own.is_empty()))));
        cores.extend(kept.map(|number| Core { cluster: cluster as u32, number }));
        if !own.is_empty() {
            cores[first..].sort_by_key(|core| core.number);
        }
    }
    cores
}

/// Each clock as the tasks that have started leave it, in units of `time_unit` from now.
pub(super) fn clocks_after_history(
    problem: &Problem,
    groups: &[CoreGroup],
    cores: &[Core],
    time_unit: f64,
) -> Vec<Clock> {
    let mut clocks = vec![Clock::UNUSED; groups.iter().map(CoreGroup::clocks).sum()];
    let takes_time = |started: &&Started| started.slot.finish > started.slot.start;
    let mut history: Vec<&Started> = problem.started.iter().filter(takes_time).collect();
    history.sort_by(|a, b| a.slot.finish.total_cmp(&b.slot.finish));
    for started in history {
        let (group, slot) = (&groups[started.cluster as usize], started.slot);
        if let Some(clock) = group.clock(id_of(cores, slot.core)) {
            let next = (slot.finish - problem.spec().now) / time_unit + group.switch_time;
            clocks[clock] = Clock { speed: slot.speed, start: 0.0, next: next.max(0.0) };
        }
    }
    clocks
}
