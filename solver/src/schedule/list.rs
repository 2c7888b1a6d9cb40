//! Graham's list scheduling on one cluster: no core idles while a task is ready.

use super::{Keyed, Schedule};
use crate::graph::Lists;
use crate::graph::later;
use crate::instance::Instance;
use crate::ways::Way;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Marks an event as a task's release, and not its finish.
const RELEASE: u32 = 1 << 31;

/// Schedules tasks in the given ways, the ready task of highest priority first. Where cores are not
/// scarce, each task starts as early as the graph allows. Not for boards.
pub(crate) fn list_schedule(instance: &Instance, ways: Vec<Way>, priority: &[f64]) -> Schedule {
    let times: Vec<f64> = ways.iter().map(|way| way.time).collect();
    let time = |j: usize| times[j];
    let start = if instance.cores_are_scarce() {
        starts(instance, Direction::Forward, time, |j| priority[j])
    } else {
        instance.dag.earliest_starts(instance, time)
    };
    Schedule::new(instance, ways, start)
}

/// Which way time runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    /// From the deadline towards the present, along the edges turned round.
    Backward,
}

/// When each task starts, in the direction's own time.
pub(crate) fn starts(
    instance: &Instance,
    direction: Direction,
    time: impl Fn(usize) -> f64,
    priority: impl Fn(usize) -> f64,
) -> Vec<f64> {
    let dag = &instance.dag;
    let (before, after, mut start, pinned): (&Lists, &Lists, Vec<f64>, usize) = match direction {
        Direction::Forward => (&dag.before, &dag.after, instance.release.clone(), instance.running),
        Direction::Backward => {
            (&dag.after, &dag.before, instance.due.iter().map(|due| 1.0 - due).collect(), 0)
        }
    };
    let n = instance.len();
    let holds_core: Vec<bool> = (0..n).map(|j| instance.holds_core(j, instance.lane(j))).collect();
    let mut waits_for: Vec<u32> = (0..n).map(|j| before[j].len() as u32).collect();
    // Tasks whose predecessors have finished, tasks that are released too, and what happens next.
    let mut freed: Vec<usize> = (0..n).filter(|&j| waits_for[j] == 0).collect();
    let mut ready = BinaryHeap::new();
    let mut events = BinaryHeap::new();
    let (mut now, mut idle_cores) = (0.0, instance.pools[0].cores);
    loop {
        while let Some(j) = freed.pop() {
            if start[j] > now {
                events.push(Reverse(Keyed::new(start[j], RELEASE | j as u32)));
            } else if holds_core[j] {
                let rank = if j < pinned { f64::INFINITY } else { priority(j) };
                ready.push(Reverse(Keyed::new(-rank, j as u32)));
            } else {
                start[j] = now;
                free_successors(after, j, &mut waits_for, &mut freed);
            }
        }
        while idle_cores > 0
            && let Some(Reverse(first)) = ready.pop()
        {
            let j = first.item();
            idle_cores -= 1;
            start[j as usize] = now;
            events.push(Reverse(Keyed::new(now + time(j as usize), j)));
        }
        let Some(&Reverse(first)) = events.peek() else { return start };
        while let Some(&Reverse(event)) = events.peek().filter(|next| next.0.ties_with(first)) {
            events.pop();
            let j = (event.item() & !RELEASE) as usize;
            if event.item() & RELEASE != 0 {
                now = later(now, start[j]);
                freed.push(j);
            } else {
                now = later(now, start[j] + time(j));
                idle_cores += 1;
                free_successors(after, j, &mut waits_for, &mut freed);
            }
        }
    }
}

fn free_successors(after: &Lists, j: usize, waits_for: &mut [u32], freed: &mut Vec<usize>) {
    for next in after.of(j) {
        waits_for[next] -= 1;
        if waits_for[next] == 0 {
            freed.push(next);
        }
    }
}
