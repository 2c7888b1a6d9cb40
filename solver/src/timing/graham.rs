//! Graham's list scheduling on identical cores: no core idles while a task is ready.

use super::cores::assign;
use super::keyed::Keyed;
use super::schedule::Schedule;
use crate::graph::{Lists, later};
use crate::instance::{Choice, Instance};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Marks an event as a task's release, and not its finish.
const RELEASE: u32 = 1 << 31;

/// Schedules tasks in the given choices, the ready task of highest priority first. Where cores are
/// not scarce, each task starts as early as the graph allows.
pub(crate) fn list_schedule(
    instance: &Instance,
    choices: Vec<Choice>,
    priority: &[f64],
) -> Schedule {
    if !instance.cores_are_scarce() {
        return Schedule::replay(instance, &instance.dag.order, choices, &[]);
    }
    let times: Vec<f64> = choices.iter().map(|choice| choice.time).collect();
    let dispatched = dispatch(instance, Direction::Forward, &times, |j| priority[j]);
    let core = dispatched.cores(instance, &choices);
    Schedule::on_cores(instance, &dispatched.list, choices, &core)
}

/// The direction in which time runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    /// From the deadline towards the present, along the edges turned round.
    Backward,
}

/// The tasks in the order in which they were started, and when, in the direction's own time.
pub(crate) struct Dispatched {
    pub list: Vec<u32>,
    pub start: Vec<f64>,
}

impl Dispatched {
    /// Cores for a forward pass, whose durations are those of `choices`.
    pub fn cores(&self, instance: &Instance, choices: &[Choice]) -> Vec<u32> {
        assign(instance, choices, &self.start, || self.list.clone())
    }
}

/// Plays the rule through for tasks of these durations.
pub(crate) fn dispatch(
    instance: &Instance,
    direction: Direction,
    times: &[f64],
    priority: impl Fn(usize) -> f64,
) -> Dispatched {
    let dag = &instance.dag;
    let (before, after, mut start, pinned): (&Lists, &Lists, Vec<f64>, usize) = match direction {
        Direction::Forward => (&dag.before, &dag.after, dag.release.clone(), instance.running),
        Direction::Backward => {
            (&dag.after, &dag.before, dag.due.iter().map(|due| 1.0 - due).collect(), 0)
        }
    };
    let n = instance.len();
    let mut list = Vec::with_capacity(n);
    let mut waits_for: Vec<u32> = (0..n).map(|j| before[j].len() as u32).collect();
    // Tasks whose predecessors have finished, tasks that are released too, and what happens next.
    let mut freed: Vec<usize> = (0..n).filter(|&j| waits_for[j] == 0).collect();
    let mut ready = BinaryHeap::new();
    let mut events = BinaryHeap::new();
    let (mut now, mut idle_cores) = (0.0, instance.clusters[0].cores);
    loop {
        while let Some(j) = freed.pop() {
            if start[j] > now {
                events.push(Reverse(Keyed::new(start[j], RELEASE | j as u32)));
            } else if times[j] > 0.0 {
                let rank = if j < pinned { f64::INFINITY } else { priority(j) };
                ready.push(Reverse(Keyed::new(-rank, j as u32)));
            } else {
                start[j] = now;
                list.push(j as u32);
                free_successors(after, j, &mut waits_for, &mut freed);
            }
        }
        while idle_cores > 0
            && let Some(Reverse(first)) = ready.pop()
        {
            let j = first.item();
            idle_cores -= 1;
            start[j as usize] = now;
            list.push(j);
            events.push(Reverse(Keyed::new(now + times[j as usize], j)));
        }
        let Some(&Reverse(first)) = events.peek() else { return Dispatched { list, start } };
        while let Some(&Reverse(event)) = events.peek().filter(|next| next.0.ties_with(first)) {
            events.pop();
            let j = (event.item() & !RELEASE) as usize;
            if event.item() & RELEASE != 0 {
                now = later(now, start[j]);
                freed.push(j);
            } else {
                now = later(now, start[j] + times[j]);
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
