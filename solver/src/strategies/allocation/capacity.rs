//! Whether sets of tasks fit in the time that their cores have.

use super::setup::{MOST_MEMBERS, Node, Setup};
use crate::graph::{earlier, later};

/// A task on a core. It fits if its head, duration and tail add up to no more than 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Job {
    pub task: usize,
    pub head: f64,
    pub time: f64,
    /// The latest finish, negated.
    pub tail: f64,
}

impl Job {
    #[inline]
    pub fn excess(&self) -> f64 {
        self.head + self.time + self.tail
    }

    /// The excess if it runs before another on the same core.
    #[inline]
    pub fn excess_before(&self, other: &Self) -> f64 {
        self.head + self.time + other.time + other.tail
    }
}

/// The most that a set of one core's jobs exceeds the time between its least head and its least
/// tail: Jackson's preemptive bound. `queue` is by descending tail. The sets are those that begin
/// with `job` or, if it `is_extra` and so not in the queue, also those that begin with the first of all.
#[inline]
pub(super) fn squeeze(queue: &[Job], job: &Job, is_extra: bool) -> f64 {
    let extra = if is_extra { job.time } else { 0.0 };
    let (mut work, mut most) = (extra, f64::NEG_INFINITY);
    let (mut all_work, mut first) = (extra, job.head);
    for other in queue {
        let tail = if is_extra { earlier(other.tail, job.tail) } else { other.tail };
        if other.head >= job.head {
            work += other.time;
            most = later(most, job.head + work + tail);
        }
        (all_work, first) = (all_work + other.time, earlier(first, other.head));
        most = later(most, first + all_work + tail);
    }
    most
}

/// Whether the tasks with the latest heads, and those with the longest tails, fit on all cores
/// together, however many of them are taken. `jobs` gives a task on each distinct core that is left to it.
pub(super) fn fits_all_cores<I: Iterator<Item = (usize, Job)>>(
    setup: &Setup,
    node: &Node,
    jobs: impl Fn(usize) -> I,
) -> bool {
    // Each task's least head, tail and weighted duration.
    let mut least = [Job::default(); MOST_MEMBERS];
    let least = &mut least[..setup.tasks];
    for (j, least) in least.iter_mut().enumerate() {
        *least = Job { task: j, head: f64::MAX, time: f64::MAX, tail: f64::MAX };
        for (core, job) in jobs(j) {
            least.head = earlier(least.head, job.head);
            least.tail = earlier(least.tail, job.tail);
            least.time = earlier(least.time, job.time * setup.weight[core]);
        }
    }
    let keys: [fn(&Job) -> f64; 2] = [|job| job.head, |job| job.tail];
    keys.into_iter().all(|key| {
        least.sort_unstable_by(|a, b| key(b).total_cmp(&key(a)));
        // For each core, the least head and tail and all the work of the tasks so far, and what it can take.
        let mut spans =
            [(Job { task: 0, head: f64::MAX, time: 0.0, tail: f64::MAX }, 0.0); MOST_MEMBERS];
        let (mut work, mut room) = (0.0, 0.0);
        least.iter().filter(|task| task.time > 0.0).all(|task| {
            for (core, job) in jobs(task.task) {
                let (span, own_room) = &mut spans[core];
                (span.head, span.tail) =
                    (earlier(span.head, job.head), earlier(span.tail, job.tail));
                span.time += job.time;
                let count = f64::from(setup.stands_for(node, core).count_ones());
                let more =
                    setup.weight[core] * earlier(count * -(span.head + span.tail), span.time);
                room += more - std::mem::replace(own_room, more);
            }
            work += task.time;
            work <= room + setup.instance.tolerance
        })
    })
}
