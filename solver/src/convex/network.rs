//! A task graph as a network of events: as few nodes as state the same timing constraints.
//!
//! An arc says `time[head] - time[tail] >= length`. A task's arc has its duration for a length; a
//! link has a fixed one. Tasks with the same predecessors start at one node, a task with one thing
//! waiting for it ends at that thing's node, and a chain of tasks of one kind is one arc.
//! An edge with a lag is a link between nodes of its own.

use crate::graph::{Dag, later};
use crate::instance::Instance;
use rustc_hash::FxHashMap;

/// The node at time 0. The last node is the sink, at the deadline.
pub(crate) const SOURCE: usize = 0;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub tail: u32,
    pub head: u32,
    /// The first task on the arc, or `NONE` on a link.
    task: u32,
    /// The sizes of its tasks together, or the length of a link.
    pub size: f64,
}

impl Arc {
    /// The first task on the arc, unless it is a link.
    pub fn task(&self) -> Option<usize> {
        (self.task != NONE).then_some(self.task as usize)
    }

    /// A link between the same nodes.
    pub fn as_link(&self, length: f64) -> Self {
        Self { task: NONE, size: length, ..*self }
    }

    /// An arc with the same kind of task.
    pub fn between(&self, tail: usize, head: usize, size: f64) -> Self {
        Self { tail: tail as u32, head: head as u32, size, ..*self }
    }

    pub fn ends(&self) -> (usize, usize) {
        (self.tail as usize, self.head as usize)
    }
}

#[derive(Debug)]
pub(crate) struct Network {
    /// Nodes are numbered so that every arc leads to a higher one.
    pub nodes: usize,
    /// Each arc stands after all the arcs into its tail.
    pub arcs: Vec<Arc>,
    /// Each task's arc.
    pub arc_of: Vec<u32>,
}

impl Network {
    pub fn sink(&self) -> usize {
        self.nodes - 1
    }

    /// Tasks in a chain share an arc where `alike` says that they may share a speed.
    pub fn new(instance: &Instance, dag: &Dag, alike: impl Fn(usize, usize) -> bool) -> Self {
        let n = instance.len();
        let (mut waits_longer, mut is_waited_for) = (vec![false; n], vec![false; n]);
        for (_, p, j) in dag.lags.iter().flat_map(|lags| dag.edges().filter(|e| lags[e.0] > 0.0)) {
            (is_waited_for[p], waits_longer[j]) = (true, true);
        }
        let leader = leaders(dag, &waits_longer);
        let is_due_early = |j: usize| dag.due[j] < 1.0;
        // The leader of all that waits for a task, if it is one group and nothing else needs the
        // task's finish.
        let sole_follower = |j: usize| {
            let first = leader[*dag.after[j].first()? as usize];
            (!is_due_early(j)
                && !is_waited_for[j]
                && dag.after.of(j).all(|next| leader[next] == first))
            .then_some(first)
        };

        let mut network = Self { nodes: 1, arcs: Vec::with_capacity(2 * n), arc_of: vec![0; n] };
        let (mut start, mut finish) = (vec![NONE; n], vec![NONE; n]);
        for j in dag.tasks() {
            let (before, release) = (&dag.before[j], dag.release[j]);
            let mut chained = None;
            start[j] = match (before, release > 0.0 || waits_longer[j]) {
                _ if leader[j] as usize != j => start[leader[j] as usize],
                ([], false) => SOURCE as u32,
                (&[p], false) if finish[p as usize] != NONE => finish[p as usize],
                (&[p], false) if dag.after[p as usize].len() == 1 && alike(p as usize, j) => {
                    chained = Some(network.arc_of[p as usize]);
                    NONE
                }
                _ => network.join(dag, j, &finish),
            };
            match chained {
                Some(arc) => {
                    network.arc_of[j] = arc;
                    network.arcs[arc as usize].size += instance.size[j];
                }
                None => {
                    network.arc_of[j] = network.arcs.len() as u32;
                    let size = instance.size[j];
                    network.arcs.push(Arc { tail: start[j], head: NONE, task: j as u32, size });
                }
            }
            let ends_at_sink = dag.after[j].is_empty() && !is_due_early(j);
            if !ends_at_sink && sole_follower(j).is_none() {
                finish[j] = network.add_node();
                network.arcs[network.arc_of[j] as usize].head = finish[j];
                if is_due_early(j) {
                    network.link(finish[j], NONE, 1.0 - dag.due[j]);
                }
            }
        }
        let sink = network.add_node();
        network.arcs.iter_mut().filter(|arc| arc.head == NONE).for_each(|arc| arc.head = sink);
        network
    }

    /// For each node, the longest path from the source and the longest to the sink.
    pub fn longest_paths(&self, lengths: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut before, mut after) = (vec![0.0; self.nodes], vec![0.0; self.nodes]);
        let arcs = self.arcs.iter().map(|arc| arc.ends()).zip(lengths);
        for ((tail, head), length) in arcs.clone() {
            before[head] = later(before[head], before[tail] + length);
        }
        for ((tail, head), length) in arcs.rev() {
            after[tail] = later(after[tail], after[head] + length);
        }
        (before, after)
    }

    /// The same events with other arcs, on which the tasks have no place.
    pub fn with_arcs(&self, arcs: Vec<Arc>) -> Self {
        Self { nodes: self.nodes, arcs, arc_of: Vec::new() }
    }

    fn add_node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes as u32 - 1
    }

    fn link(&mut self, tail: u32, head: u32, length: f64) {
        self.arcs.push(Arc { tail, head, task: NONE, size: length });
    }

    /// A node that follows a task's predecessors and its release.
    fn join(&mut self, dag: &Dag, j: usize, finish: &[u32]) -> u32 {
        let (node, release) = (self.add_node(), dag.release[j]);
        for (edge, p) in dag.edges_into(j) {
            match finish[p] {
                NONE => self.arcs[self.arc_of[p] as usize].head = node,
                finish => self.link(finish, node, dag.lag(edge)),
            }
        }
        if release > 0.0 {
            self.link(SOURCE as u32, node, release);
        }
        node
    }
}

/// For each task, the first in the graph's order that has the same predecessors and release. A
/// task that `waits_longer`, for a lag, stands alone.
fn leaders(dag: &Dag, waits_longer: &[bool]) -> Vec<u32> {
    let mut leader: Vec<u32> = (0..dag.order.len() as u32).collect();
    let mut first_after = vec![NONE; dag.order.len()];
    let mut groups: FxHashMap<(&[u32], u64), u32> = FxHashMap::default();
    for j in dag.tasks().filter(|&j| !waits_longer[j]) {
        let release = dag.release[j];
        match dag.before[j] {
            [] if release == 0.0 => {}
            [p] if release == 0.0 => {
                let first = &mut first_after[p as usize];
                *first = if *first == NONE { j as u32 } else { *first };
                leader[j] = *first;
            }
            // A predecessor that has no other successor rules out a twin, without hashing.
            ref before if before.iter().any(|&p| dag.after[p as usize].len() == 1) => {}
            ref before => {
                leader[j] = *groups.entry((before, release.to_bits())).or_insert(j as u32)
            }
        }
    }
    leader
}
