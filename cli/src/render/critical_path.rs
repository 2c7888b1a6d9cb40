//! The chain of tasks that decides when a plan ends.
//!
//! A task has waited for a predecessor and its data, for the task before it on its core, or for one
//! that held its clock at another speed. The path leads back from the end of the plan through the
//! waits that ended last, to a task that waited for nothing or only for its release. A plan of least
//! energy stretches most chains to the deadline, so of those it takes the one with the most cycles.

use super::schedule::{Schedule, cluster_of};
use slackline_solver::TIME_TOLERANCE;
use std::collections::HashMap;

/// Waits that end within this share of the makespan of each other count as ending together. It is
/// about the slack that a search may leave once it has reached its target gap.
const TIE: f64 = 1e-3;

/// A task that another waited for.
#[derive(Clone, Copy)]
struct Wait {
    task: usize,
    until: f64,
}

/// The chain with the most cycles that ends in a task.
#[derive(Clone, Copy)]
struct Chain {
    cycles: f64,
    previous: Option<usize>,
}

struct Waits<'a> {
    schedule: &'a Schedule<'a>,
    tie: f64,
    /// When each edge's data arrives, by sender and receiver.
    arrivals: HashMap<(u32, u32), f64>,
    /// For each task that follows a switch, the task before that and the switch's end.
    switches: HashMap<u32, (u32, f64)>,
    /// For each cluster that shares a clock, its tasks in order of their finish.
    clocks: HashMap<usize, Vec<usize>>,
}

/// The tasks of the path, first to last.
pub fn find(schedule: &Schedule) -> Vec<usize> {
    let waits = Waits::new(schedule);
    let ends = schedule.bars().map(|bar| Wait { task: bar.position, until: bar.slot.finish });
    let ends = waits.last_of(&ends.collect::<Vec<_>>(), 0.0);
    let mut chains: Vec<Option<Chain>> = vec![None; schedule.plan.slots.len()];
    let mut is_open = vec![false; chains.len()];
    let heaviest = |tasks: &[usize], chains: &[Option<Chain>]| {
        let known = tasks.iter().filter_map(|&task| Some((task, chains[task]?.cycles)));
        known.reduce(|best, next| if next.1 > best.1 { next } else { best })
    };
    // Depth first, on a stack of its own since a chain may hold every task.
    let mut stack = ends.clone();
    while let Some(&task) = stack.last() {
        if chains[task].is_some() {
            stack.pop();
            continue;
        }
        let before = waits.last_of(&waits.of(task), schedule.problem.tasks[task].release);
        if !std::mem::replace(&mut is_open[task], true) {
            stack.extend(before.into_iter().filter(|&other| !is_open[other]));
            continue;
        }
        let (slot, previous) = (&schedule.plan.slots[task], heaviest(&before, &chains));
        let cycles = slot.speed * (slot.finish - slot.start) + previous.map_or(0.0, |p| p.1);
        chains[task] = Some(Chain { cycles, previous: previous.map(|p| p.0) });
    }
    let last = heaviest(&ends, &chains).map(|(task, _)| task);
    let mut path: Vec<_> = std::iter::successors(last, |&task| chains[task]?.previous).collect();
    path.reverse();
    path
}

impl<'a> Waits<'a> {
    fn new(schedule: &'a Schedule<'a>) -> Self {
        let mut arrivals = HashMap::new();
        for transfer in &schedule.items.transfers {
            let arrival = arrivals.entry((transfer.from, transfer.to)).or_insert(transfer.finish);
            *arrival = transfer.finish.max(*arrival);
        }
        let switches = schedule.items.switches.iter().map(|s| (s.after, (s.before, s.finish)));
        let mut clocks: HashMap<_, Vec<_>> = HashMap::new();
        for lane in schedule.lanes.iter().filter(|l| schedule.clusters()[l.cluster].shared_clock) {
            clocks.entry(lane.cluster).or_default().extend(lane.bars.iter().map(|b| b.position));
        }
        let finish = |task: &usize| schedule.plan.slots[*task].finish;
        clocks.values_mut().for_each(|tasks| tasks.sort_by(|a, b| finish(a).total_cmp(&finish(b))));
        let tie = TIE * schedule.plan.makespan;
        Self { schedule, tie, arrivals, switches: switches.collect(), clocks }
    }

    /// All that a task may have waited for.
    fn of(&self, task: usize) -> Vec<Wait> {
        let Schedule { problem, plan, .. } = self.schedule;
        let (slots, slot) = (&plan.slots, &plan.slots[task]);
        let for_data = |&from: &u32| {
            let arrival = self.arrivals.get(&(from, task as u32)).copied();
            let until = arrival.unwrap_or(slots[from as usize].finish);
            Wait { task: from as usize, until }
        };
        let mut waits: Vec<_> = problem.tasks[task].predecessors.iter().map(for_data).collect();
        if slot.finish <= slot.start {
            return waits;
        }
        let for_end = |task: usize| Wait { task, until: slots[task].finish };
        let on_core = self.schedule.lane(slot.core).and_then(|lane| {
            let bars = &self.schedule.lanes[lane].bars;
            bars[..bars.partition_point(|bar| bar.slot.start < slot.start)].last()
        });
        waits.extend(on_core.map(|bar| for_end(bar.position)));
        let clock =
            cluster_of(problem, slot.core).and_then(|(cluster, _)| self.clocks.get(&cluster));
        let on_clock = clock.and_then(|tasks| {
            let ended = tasks.partition_point(|&other| {
                slots[other].finish <= slot.start + TIME_TOLERANCE * plan.makespan
            });
            tasks[..ended].last().filter(|&&other| slots[other].speed != slot.speed)
        });
        waits.extend(on_clock.map(|&other| for_end(other)));
        let switch = self.switches.get(&(task as u32));
        waits.extend(switch.map(|&(before, until)| Wait { task: before as usize, until }));
        waits
    }

    /// The tasks of the waits that end last, unless a release comes later still.
    fn last_of(&self, waits: &[Wait], release: f64) -> Vec<usize> {
        let last = waits.iter().map(|wait| wait.until).fold(release, f64::max);
        waits.iter().filter(|wait| wait.until + self.tie >= last).map(|wait| wait.task).collect()
    }
}
