//! The depth-first search: which task gets which core, and then which of two goes first.

use super::propagate::Propagator;
use super::setup::{MOST_MEMBERS, Node, Set, Setup, members};
use crate::budget::Work;
use crate::instance::Granule;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Schedule, by_start};

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        (1..=MOST_MEMBERS).contains(&instance.len())
            && instance.cores.len() <= MOST_MEMBERS
            && instance.problem.spec().energy_limit.is_none()
            && instance.has_one_top_speed()
    },
    start: |search| Box::new(Allocation::new(search)),
    share: |_| 3.0,
    delay: 0.0,
};

const WORK_PER_TURN: Work = 200_000;
const WORK_PER_STEP: Work = 12;

/// A schedule counts as sooner than the best only by this many times the tolerance, or more.
const LEAST_GAIN: f64 = 4.0;

struct Allocation<'a> {
    propagator: Propagator<'a>,
    granule: Granule,
    /// The nodes that are still to be visited, the next one last.
    open: Vec<Node>,
    /// The least makespan of a schedule that only the checker's tolerance would pass.
    floor: f64,
}

impl<'a> Allocation<'a> {
    fn new(search: &Search<'a>) -> Self {
        let (setup, root) = Setup::new(search.instance);
        Self {
            propagator: Propagator::new(setup),
            granule: search.instance.granule(),
            open: vec![root],
            floor: f64::INFINITY,
        }
    }

    /// When a better schedule must end, and what it proves if there is none.
    fn target(&self, search: &Search) -> (f64, f64) {
        let (instance, best) = (search.instance, search.incumbent.value());
        if search.incumbent.best().is_none() {
            return (1.0 + instance.tolerance, f64::INFINITY);
        }
        // The instance's own tolerance is that of the longest plan, which may be far longer.
        let tolerance = instance.problem.tolerance(instance.real_time(best)) / instance.scale.time;
        let cutoff = search.incumbent.cutoff().min(best - LEAST_GAIN * tolerance);
        match self.granule.below(best).filter(|&below| below + LEAST_GAIN * tolerance < cutoff) {
            Some(below) => (below + LEAST_GAIN * tolerance, self.granule.round_up(best)),
            None => (cutoff, cutoff),
        }
    }

    fn visit(&mut self, search: &mut Search, mut node: Node) {
        let deadline = self.target(search).0;
        if !self.propagator.propagate(&mut node, deadline) {
            return;
        }
        let setup = &self.propagator.setup;
        let mut other = node.clone();
        if let Some((j, core)) = self.next_allocation(&node) {
            // Whatever a task's twins could do on this core is covered by the task itself being there.
            let barred = setup.stands_for(&node, core);
            members(setup.twins[j] & !node.allocated)
                .filter(|&k| node.domain[k] == node.domain[j])
                .for_each(|k| other.domain[k] &= !barred);
            setup.allocate(&mut node, j, core);
        } else if let Some((first, second)) = self.next_pair(&node) {
            node.order(first, second);
            other.order(second, first);
        } else {
            return self.offer(search, node);
        }
        self.open.extend([other, node]);
    }

    /// The task that is hardest to fit, by its room, its cores and its past failures, and the core where
    /// it has most time to spare.
    fn next_allocation(&self, node: &Node) -> Option<(usize, usize)> {
        let (propagator, setup) = (&self.propagator, &self.propagator.setup);
        let distinct = setup.distinct_cores(node);
        let rate = |j: usize| {
            let jobs =
                members(node.domain[j] & distinct).map(|core| (core, propagator.job(j, core)));
            let (core, job) = jobs.clone().min_by(|a, b| a.1.excess().total_cmp(&b.1.excess()))?;
            let tightness = job.time / (job.time - job.excess()).max(f64::MIN_POSITIVE);
            Some((tightness * (1.0 + propagator.blame[j]) / jobs.count() as f64, j, core))
        };
        let open = (0..setup.tasks).filter(|j| node.allocated >> j & 1 == 0);
        open.filter_map(rate).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, j, core)| (j, core))
    }

    /// Of the pairs that overlap at their earliest starts, the one with least time to spare, in its
    /// better order.
    fn next_pair(&self, node: &Node) -> Option<(usize, usize)> {
        let (mut chosen, mut tightest) = (None, f64::NEG_INFINITY);
        for (core, &tasks) in node.on_core.iter().enumerate() {
            for a in members(tasks).map(|j| self.propagator.job(j, core)) {
                let earlier: Set = (1 << a.task) - 1;
                for b in members(tasks & earlier & !node.ordered_with(a.task))
                    .map(|j| self.propagator.job(j, core))
                {
                    let (forth, back) = (a.excess_before(&b), b.excess_before(&a));
                    if a.head < b.head + b.time
                        && b.head < a.head + a.time
                        && forth.min(back) > tightest
                    {
                        tightest = forth.min(back);
                        chosen =
                            Some(if forth <= back { (a.task, b.task) } else { (b.task, a.task) });
                    }
                }
            }
        }
        chosen
    }

    /// Offers a node whose earliest starts are a schedule. It may hold a still better one, so it is
    /// visited again.
    fn offer(&mut self, search: &mut Search, node: Node) {
        let instance = search.instance;
        let core: Vec<u32> = (0..instance.len()).map(|j| node.core_of(j) as u32).collect();
        let start =
            (0..instance.len()).map(|j| self.propagator.job(j, node.core_of(j)).head).collect();
        let top = |j: usize| {
            instance
                .top_choices(j)
                .find(|top| usize::from(top.cluster) == instance.cluster_of(node.core_of(j)))
        };
        let schedule = Schedule::on_cores(
            instance,
            &by_start(instance, start),
            (0..instance.len()).filter_map(top).collect(),
            &core,
        );
        let before = search.incumbent.value();
        search.offer(schedule);
        if search.incumbent.value() < before {
            self.open.push(node);
        } else {
            self.floor = self.floor.min(search.incumbent.bound());
        }
    }
}

impl<'a> Method<'a> for Allocation<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        const NODES_PER_CHECK: usize = 8;
        let end = search.budget.work() + WORK_PER_TURN;
        while search.budget.work() < end && !search.is_over() {
            for _ in 0..NODES_PER_CHECK {
                let Some(node) = self.open.pop() else {
                    let proved = self.target(search).1;
                    search.conclude(proved.min(self.floor));
                    return Turn::Done;
                };
                self.visit(search, node);
            }
            search.budget.charge(std::mem::take(&mut self.propagator.steps), WORK_PER_STEP);
        }
        Turn::Again
    }
}
