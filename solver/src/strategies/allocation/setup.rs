//! The problem as this search sees it, and what a node has decided.

use crate::instance::{Instance, Payload};
use crate::strategies::branch::{core_classes, earlier_twins};

/// Sets of tasks and of cores are the bits of one word.
pub(super) type Set = u64;
pub(super) const MOST_MEMBERS: usize = 64;

#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// An edge, seen from one of its tasks.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub task: usize,
    pub payload: Payload,
    pub least_delay: f64,
}

/// Time runs forwards for the tasks' starts, and backwards, negated, for their finishes.
pub(super) const FORWARD: usize = 0;
pub(super) const BACKWARD: usize = 1;

pub(super) struct Setup<'a> {
    pub instance: &'a Instance<'a>,
    pub tasks: usize,
    pub cores: usize,
    /// By task and then core: the duration, and the earliest start that the past allows.
    pub time: Vec<f64>,
    pub release: Vec<f64>,
    pub due: Vec<f64>,
    /// For each direction, each task's neighbours that come before it.
    pub neighbours: [Vec<Vec<Neighbour>>; 2],
    /// For each core, the set of those that are just like it, and for each task likewise.
    pub like_cores: Vec<Set>,
    pub twins: Vec<Set>,
    /// What a unit of each core's time is worth, beside the fastest.
    pub weight: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Node {
    /// The cores that are left to each task.
    pub domain: Vec<Set>,
    /// The tasks that have been given their core, and those on each core that take time there.
    pub allocated: Set,
    pub on_core: Vec<Set>,
    pub used_cores: Set,
    /// For each direction, the tasks that come before each task.
    pub before: [Vec<Set>; 2],
}

impl<'a> Setup<'a> {
    pub fn new(instance: &'a Instance<'a>) -> (Self, Node) {
        let (tasks, cores, dag) = (instance.len(), instance.cores.len(), &instance.dag);
        let (mut time, mut release) =
            (vec![f64::INFINITY; tasks * cores], vec![0.0; tasks * cores]);
        let mut node = Node {
            domain: vec![0; tasks],
            allocated: 0,
            on_core: vec![0; cores],
            used_cores: 0,
            before: [vec![0; tasks], vec![0; tasks]],
        };
        let (mut due, mut rates) = (dag.due.clone(), vec![(0.0, f64::MIN_POSITIVE); cores]);
        for (j, fastest) in instance.fastest_choices().iter().enumerate() {
            for top in instance.top_choices(j) {
                for core in instance.cores_for(j, top.cluster.into()) {
                    let ports =
                        instance.transfers.iter().flat_map(|transfers| &transfers.inputs[j]);
                    let arrivals = ports.map(|port| {
                        port.time + instance.transfer(port.core as usize, core, port.payload).0
                    });
                    (time[j * cores + core], release[j * cores + core]) =
                        (top.time, arrivals.fold(dag.release[j], f64::max));
                    node.domain[j] |= 1 << core;
                    rates[core] = (rates[core].0 + fastest.time, rates[core].1 + top.time);
                }
            }
            if j < instance.running {
                due[j] = due[j].min(fastest.time);
            }
        }
        let mut neighbours = [vec![Vec::new(); tasks], vec![Vec::new(); tasks]];
        for (edge, p, j) in dag.edges() {
            let transfer = instance
                .transfers
                .as_ref()
                .map(|t| (t.payloads[edge], t.least_delay(t.payloads[edge])));
            let (payload, least_delay) = transfer.unwrap_or_default();
            neighbours[FORWARD][j].push(Neighbour { task: p, payload, least_delay });
            neighbours[BACKWARD][p].push(Neighbour { task: j, payload, least_delay });
            node.order(p, j);
        }
        let sets = |class: Vec<usize>| {
            let set = |&own: &usize| {
                (0..class.len()).filter(|&i| class[i] == own).fold(0, |set, i| set | 1 << i)
            };
            class.iter().map(set).collect()
        };
        let mut twin_class: Vec<usize> = Vec::new();
        earlier_twins(instance)
            .into_iter()
            .enumerate()
            .for_each(|(j, twin)| twin_class.push(twin.map_or(j, |t| twin_class[t])));
        let weight = rates.into_iter().map(|(best, own)| best / own).collect();
        let (like_cores, twins) = (sets(core_classes(instance)), sets(twin_class));
        (
            Self {
                instance,
                tasks,
                cores,
                time,
                release,
                due,
                neighbours,
                like_cores,
                twins,
                weight,
            },
            node,
        )
    }

    /// The cores that a core stands for: itself if it is in use, and else all spare ones like it.
    #[inline]
    pub fn stands_for(&self, node: &Node, core: usize) -> Set {
        if node.used_cores >> core & 1 == 1 {
            1 << core
        } else {
            self.like_cores[core] & !node.used_cores
        }
    }

    /// The cores in use, and the first spare one of each class.
    pub fn distinct_cores(&self, node: &Node) -> Set {
        let is_first =
            |&core: &usize| self.stands_for(node, core).trailing_zeros() as usize == core;
        (0..self.cores).filter(is_first).fold(0, |set, core| set | 1 << core)
    }

    pub fn allocate(&self, node: &mut Node, j: usize, core: usize) {
        node.domain[j] = 1 << core;
        node.allocated |= 1 << j;
        node.used_cores |= 1 << core;
        node.on_core[core] |= Set::from(self.time[j * self.cores + core] > 0.0) << j;
    }
}

impl Node {
    /// Puts one task before another, and with it all that that implies.
    pub fn order(&mut self, first: usize, second: usize) {
        let earlier = self.before[FORWARD][first] | 1 << first;
        let later = self.before[BACKWARD][second] | 1 << second;
        members(later).for_each(|j| self.before[FORWARD][j] |= earlier);
        members(earlier).for_each(|j| self.before[BACKWARD][j] |= later);
    }

    /// The tasks whose order with this one is settled, itself included.
    pub fn ordered_with(&self, j: usize) -> Set {
        self.before[FORWARD][j] | self.before[BACKWARD][j] | 1 << j
    }

    /// The core of a task that has been allocated.
    #[inline]
    pub fn core_of(&self, j: usize) -> usize {
        self.domain[j].trailing_zeros() as usize
    }
}
