//! Draws the consequences of a node's decisions, until nothing more follows.

use super::capacity::{Job, fits_all_cores, squeeze};
use super::setup::{BACKWARD, FORWARD, Node, Set, Setup, members};
use crate::graph::{earlier, later};

/// The consequences are drawn no more often than this, unless they allocate or order a task.
const MOST_ROUNDS: usize = 3;

pub(super) struct Propagator<'a> {
    pub setup: Setup<'a>,
    /// For each direction, by task and then core: the *head*, which is the earliest start forwards,
    /// and backwards the latest finish, negated.
    pub head: [Vec<f64>; 2],
    /// How often each task has been the one that did not fit.
    pub blame: Vec<f64>,
    /// How many pairs of a task and a core have been looked at.
    pub steps: usize,
    /// Each task's least head plus duration on any core.
    done_by: Vec<f64>,
    /// The tasks on each core so far in a pass, by descending head.
    queues: Vec<Vec<Job>>,
    order: Vec<usize>,
    arrivals: Vec<(f64, usize)>,
}

impl<'a> Propagator<'a> {
    pub fn new(setup: Setup<'a>) -> Self {
        let head = [(); 2].map(|()| vec![0.0; setup.tasks * setup.cores]);
        let (blame, done_by, queues) =
            (vec![0.0; setup.tasks], vec![0.0; setup.tasks], vec![Vec::new(); setup.cores]);
        Self {
            order: (0..setup.tasks).collect(),
            setup,
            head,
            blame,
            steps: 0,
            done_by,
            queues,
            arrivals: Vec::new(),
        }
    }

    #[inline]
    pub fn job(&self, j: usize, core: usize) -> Job {
        let i = j * self.setup.cores + core;
        Job {
            task: j,
            head: self.head[FORWARD][i],
            time: self.setup.time[i],
            tail: self.head[BACKWARD][i],
        }
    }

    /// Narrows a node to what a schedule that ends by `deadline` needs. False if there is none.
    pub fn propagate(&mut self, node: &mut Node, deadline: f64) -> bool {
        let mut rounds = 0;
        loop {
            let distinct = self.setup.distinct_cores(node);
            self.order.sort_by_key(|&j| node.before[FORWARD][j].count_ones());
            for direction in [FORWARD, BACKWARD] {
                self.find_heads(node, direction, distinct, deadline);
            }
            let Some(has_narrowed) = self.narrow(node, distinct) else { return false };
            let jobs = |j: usize| members(node.domain[j] & distinct).map(move |core| (core, j));
            if !fits_all_cores(&self.setup, node, |j| {
                jobs(j).map(|(core, j)| (core, self.job(j, core)))
            }) {
                return false;
            }
            let Some(has_ordered) = self.order_pairs(node) else { return false };
            let has_allocated = self.allocate_forced(node);
            rounds += 1;
            if !(has_allocated || has_ordered || (has_narrowed && rounds < MOST_ROUNDS)) {
                return true;
            }
        }
    }

    fn find_heads(&mut self, node: &Node, direction: usize, distinct: Set, deadline: f64) {
        let (setup, head) = (&self.setup, &mut self.head[direction]);
        let (cores, tolerance) = (setup.cores, setup.instance.tolerance);
        self.queues.iter_mut().for_each(Vec::clear);
        for i in 0..setup.tasks {
            let j = self.order[if direction == FORWARD { i } else { setup.tasks - 1 - i }];
            let neighbours = &setup.neighbours[direction][j];
            // When the data of each neighbour that has no core yet would come from elsewhere, last first.
            self.arrivals.clear();
            let open = neighbours.iter().filter(|other| node.allocated >> other.task & 1 == 0);
            self.arrivals.extend(
                open.map(|other| (self.done_by[other.task] + other.least_delay, other.task)),
            );
            self.arrivals.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            self.done_by[j] = f64::INFINITY;
            for core in members(node.domain[j] & distinct) {
                self.steps += 1 + neighbours.len() / 2;
                let mut start = match direction {
                    FORWARD => setup.release[j * cores + core],
                    _ => -earlier(setup.due[j] + tolerance, deadline),
                };
                for other in neighbours.iter().filter(|other| node.allocated >> other.task & 1 == 1)
                {
                    let from = node.core_of(other.task);
                    start = later(
                        start,
                        self.done_by[other.task]
                            + setup.instance.transfer(from, core, other.payload).0,
                    );
                }
                // The tasks before it on this core run one after another.
                let (mut work, mut first, mut done) = (0.0, f64::INFINITY, start);
                for job in self.queues[core]
                    .iter()
                    .filter(|job| node.before[direction][j] >> job.task & 1 == 1)
                {
                    (work, first) = (work + job.time, job.head);
                    done = later(done, first + work);
                }
                // So do the neighbours whose data would come too late from elsewhere.
                let (mut least, mut own_work, mut own_first) = (f64::INFINITY, 0.0, f64::INFINITY);
                for &(arrival, p) in &self.arrivals {
                    least = earlier(least, later(done, arrival));
                    if arrival <= done || node.domain[p] >> core & 1 == 0 {
                        done = f64::INFINITY;
                        break;
                    }
                    let (own, time) = (head[p * cores + core], setup.time[p * cores + core]);
                    if time > 0.0 {
                        (own_work, own_first) = (own_work + time, earlier(own_first, own));
                        done = later(
                            done,
                            later(
                                own_first + own_work,
                                earlier(first, own_first) + work + own_work,
                            ),
                        );
                    }
                    done = later(done, own + time);
                }
                let (start, time) = (earlier(least, done), setup.time[j * cores + core]);
                head[j * cores + core] = start;
                self.done_by[j] = earlier(self.done_by[j], start + time);
                if node.on_core[core] >> j & 1 == 1 {
                    let queue = &mut self.queues[core];
                    let place = queue.partition_point(|job| job.head > start);
                    queue.insert(place, Job { task: j, head: start, time, tail: 0.0 });
                }
            }
        }
    }

    /// Strikes out the cores on which a task no longer fits, and says whether there were any. `None`
    /// if a task fits nowhere.
    fn narrow(&mut self, node: &mut Node, distinct: Set) -> Option<bool> {
        let mut has_narrowed = false;
        for core in members(distinct) {
            // The backward pass left each queue by descending tail.
            let mut queue = std::mem::take(&mut self.queues[core]);
            queue.iter_mut().for_each(|job| *job = self.job(job.task, core));
            if let Some(late) = queue.iter().find(|job| squeeze(&queue, job, false) > 0.0) {
                self.blame[late.task] += 1.0;
                return None;
            }
            for j in (0..self.setup.tasks).filter(|j| node.on_core[core] >> j & 1 == 0) {
                if node.domain[j] >> core & 1 == 0 {
                    continue;
                }
                let job = self.job(j, core);
                self.steps += 1 + queue.len() / 2;
                if job.excess() > 0.0 || (job.time > 0.0 && squeeze(&queue, &job, true) > 0.0) {
                    node.domain[j] &= !self.setup.stands_for(node, core);
                    has_narrowed = true;
                    if node.domain[j] == 0 {
                        self.blame[j] += 1.0;
                        return None;
                    }
                }
            }
            self.queues[core] = queue;
        }
        Some(has_narrowed)
    }

    /// Orders the tasks of a core that fit only one way round, and says whether there were any.
    fn order_pairs(&mut self, node: &mut Node) -> Option<bool> {
        let mut has_ordered = false;
        for (core, queue) in self.queues.iter().enumerate() {
            for a in queue {
                for b in members(node.on_core[core] & !node.ordered_with(a.task))
                    .map(|j| self.job(j, core))
                {
                    if a.excess_before(&b) > 0.0 {
                        if node.before[FORWARD][b.task] >> a.task & 1 == 1
                            || b.excess_before(a) > 0.0
                        {
                            return None;
                        }
                        node.order(b.task, a.task);
                        has_ordered = true;
                    }
                }
            }
        }
        Some(has_ordered)
    }

    /// Allocates the tasks that have one core left, or only spare ones of one class.
    fn allocate_forced(&self, node: &mut Node) -> bool {
        let mut has_allocated = false;
        for j in 0..self.setup.tasks {
            let core = node.core_of(j);
            if node.allocated >> j & 1 == 0
                && node.domain[j] & !self.setup.stands_for(node, core) == 0
            {
                self.setup.allocate(node, j, core);
                has_allocated = true;
            }
        }
        has_allocated
    }
}
