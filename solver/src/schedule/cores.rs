//! Gives cores to tasks whose times are settled.

use super::{Keyed, NO_CORE, by_start};
use crate::instance::Instance;
use crate::ways::Way;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A task stays on a predecessor's core where it can, since that orders nothing that was not ordered
/// already. Otherwise it takes the core that has been free for longest. Where there is no limit on
/// cores, it uses as few as the overlaps allow.
pub(super) fn assign(instance: &Instance, ways: &[Way], start: &[f64]) -> Vec<u32> {
    let mut core = vec![NO_CORE; ways.len()];
    let mut free_at: Vec<f64> = Vec::new();
    // Each core has one entry here, whose time is behind if the core was since taken directly.
    let mut queues = vec![BinaryHeap::new(); instance.pools.len()];
    // Tasks come in no order that the caches like, so what is needed of their ways is packed first.
    let holding = |(j, way): (usize, &Way)| {
        let lane = instance.lane_of(way);
        instance.holds_core(j, lane).then_some(lane.cluster as u8)
    };
    let cluster_of: Vec<Option<u8>> = ways.iter().enumerate().map(holding).collect();
    let in_turn = |j: u32| (j as usize, start[j as usize], ways[j as usize].time);
    let tasks: Vec<_> = by_start(ways, start).into_iter().map(in_turn).collect();
    for (j, start, time) in tasks {
        let Some(cluster) = cluster_of[j].map(usize::from) else { continue };
        let queue = &mut queues[cluster];
        let inherited = instance.dag.before.of(j).rev().find_map(|p| {
            let is_free = cluster_of[p] == cluster_of[j]
                && core[p] != NO_CORE
                && free_at[core[p] as usize] <= start;
            is_free.then_some(core[p])
        });
        let cores = instance.pools[cluster].cores;
        let has_spare = queue.len() < cores && cores < instance.len();
        let reused = || if has_spare { None } else { longest_free(queue, &free_at, start) };
        core[j] = inherited.or_else(reused).unwrap_or_else(|| {
            let fresh = free_at.len() as u32;
            free_at.push(0.0);
            queue.push(Reverse(Keyed::new(start + time, fresh)));
            fresh
        });
        free_at[core[j] as usize] = start + time;
    }
    core
}

fn longest_free(queue: &mut BinaryHeap<Reverse<Keyed>>, free_at: &[f64], now: f64) -> Option<u32> {
    loop {
        let mut first = queue.peek_mut()?;
        let Reverse(noted) = *first;
        // No entry is ahead of its core, so none is free if the first is not.
        if noted > Keyed::new(now, u32::MAX) {
            return None;
        }
        let current = Keyed::new(free_at[noted.item() as usize], noted.item());
        if noted == current {
            return Some(noted.item());
        }
        *first = Reverse(current);
    }
}
