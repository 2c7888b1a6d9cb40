//! Constraints that limited cores put on a network.
//!
//! All that must run after event `u` and before event `v` has to fit on the cores between them:
//! `sum x <= cores * (t_v - t_u)`. Such an interval is sought among the events where most arcs meet.

use crate::convex::{Cut, Iterate, Network, SOURCE};
use std::collections::BTreeMap;

/// The events that may bound an interval: one for each bit of a mask.
const CANDIDATES: usize = 64;

/// An interval counts as broken if it is overfull by this share of the cores' whole time.
const WORTH_ADDING: f64 = 1e-4;

/// Which arcs lie between which candidate events.
pub(crate) struct Intervals {
    events: Vec<usize>,
    /// Arcs with tasks, by the candidates before them and the candidates after them.
    groups: Vec<((u64, u64), Vec<u32>)>,
}

impl Intervals {
    pub fn new(network: &Network) -> Self {
        let mut degree = vec![0u32; network.nodes];
        for (tail, head) in network.arcs.iter().map(|arc| arc.ends()) {
            degree[tail] += 1;
            degree[head] += 1;
        }
        (degree[SOURCE], degree[network.sink()]) = (u32::MAX, u32::MAX);
        let mut events: Vec<usize> = (0..network.nodes).filter(|&v| degree[v] > 2).collect();
        events.sort_by_key(|&v| !degree[v]);
        events.truncate(CANDIDATES);

        let mut before = vec![0u64; network.nodes];
        events.iter().enumerate().for_each(|(bit, &v)| before[v] = 1 << bit);
        let mut after = before.clone();
        let arcs = network.arcs.iter().map(|arc| arc.ends());
        arcs.clone().for_each(|(tail, head)| before[head] |= before[tail]);
        arcs.rev().for_each(|(tail, head)| after[tail] |= after[head]);
        let mut groups: BTreeMap<(u64, u64), Vec<u32>> = BTreeMap::new();
        for (a, arc) in (0..).zip(&network.arcs).filter(|(_, arc)| arc.task().is_some()) {
            groups
                .entry((before[arc.tail as usize], after[arc.head as usize]))
                .or_default()
                .push(a);
        }
        Self { events, groups: groups.into_iter().collect() }
    }

    /// The intervals that are most overfull, worst first, no two of which share an arc.
    pub fn broken(&self, iterate: &Iterate, cores: usize, most: usize) -> Vec<Cut> {
        let count = self.events.len();
        let mut volume = vec![0.0; count * count];
        for ((before, after), arcs) in &self.groups {
            let length: f64 = arcs.iter().map(|&a| iterate.lengths[a as usize]).sum();
            for from in bits(*before) {
                bits(*after).for_each(|to| volume[from * count + to] += length);
            }
        }
        let time = |bit: usize| iterate.events[self.events[bit]];
        let excess = |i: usize| volume[i] / cores as f64 - (time(i % count) - time(i / count));
        let mut broken: Vec<usize> =
            (0..volume.len()).filter(|&i| volume[i] > 0.0 && excess(i) > WORTH_ADDING).collect();
        broken.sort_by(|&a, &b| excess(b).total_cmp(&excess(a)));

        let (mut cuts, mut chosen) = (Vec::new(), Vec::<(usize, usize)>::new());
        let mut covered = vec![false; self.groups.len()];
        for (from, to) in broken.into_iter().take(4 * CANDIDATES).map(|i| (i / count, i % count)) {
            let inside = || (0..self.groups.len()).filter(|&g| self.holds(g, from, to));
            if chosen.len() < most && inside().all(|g| !covered[g]) {
                inside().for_each(|g| covered[g] = true);
                chosen.push((from, to));
                let arcs = inside().flat_map(|g| &self.groups[g].1).copied().collect();
                cuts.push(Cut::between(self.events[from], self.events[to], cores, arcs));
            }
        }
        cuts
    }

    fn holds(&self, group: usize, from: usize, to: usize) -> bool {
        let (before, after) = self.groups[group].0;
        before >> from & after >> to & 1 == 1
    }
}

fn bits(mask: u64) -> impl Iterator<Item = usize> {
    let without_lowest = |&mask: &u64| Some(mask & mask.wrapping_sub(1));
    let masks = std::iter::successors(Some(mask), without_lowest).take_while(|&mask| mask != 0);
    masks.map(|mask| mask.trailing_zeros() as usize)
}
