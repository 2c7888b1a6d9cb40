//! The depth-first search. It can pause and resume.

use super::memo::Memo;
use super::outlook::{Outlook, PerPrice, UNREACHABLE, add_scaled, highest, lower};
use super::symmetry::{core_classes, earlier_twins};
use crate::budget::{Budget, Work};
use crate::graph::{earlier, later};
use crate::instance::{Choice, Frontier, Instance};
use crate::timing::{Placement, Placer, Spot};

/// Sets of tasks are the bits of one word.
pub(in crate::strategies) const MOST_TASKS: usize = 64;

/// The work of a node, of each child that it weighs, and of each state that it is compared with.
const WORK_PER_NODE: Work = 120;
const WORK_PER_CHILD: Work = 20;
const WORK_PER_RIVAL: Work = 6;

/// The budget is consulted after this much work.
const WORK_PER_CHECK: Work = 30_000;

/// Taken off each bound for rounding, as a share of the highest price.
const BOUND_MARGIN: f64 = 1e-14;

/// Far below the tolerance on times, and above their rounding.
const TIE_BREAK: f64 = 1e-14;

/// Why the search returned.
pub(in crate::strategies) enum Event {
    /// It has a schedule below the cutoff, of this energy.
    Found(Placement, f64),
    Paused,
    Exhausted,
}

/// One way to extend a list.
#[derive(Clone, Copy)]
struct Child {
    bound: f64,
    task: usize,
    choice: Choice,
    spot: Spot,
}

/// A partial list.
#[derive(Clone, Default)]
struct Node {
    frontier: Frontier,
    done: u64,
    energy: f64,
    /// The last start, and the task that has it.
    now: f64,
    last: usize,
    /// The children that are still to be visited, the most promising last.
    children: Vec<Child>,
}

pub(in crate::strategies) struct ListTree {
    outlook: Outlook,
    memo: Memo,
    /// Each task's predecessors, and its earlier twin.
    before: Vec<u64>,
    twin: Vec<u64>,
    core_class: Vec<usize>,
    /// For each of the placer's cores, the latest that it can be of use.
    ends: Vec<f64>,
    /// The path from the root: `nodes[..depth]`, and the placement that it stands for.
    nodes: Vec<Node>,
    depth: usize,
    path: Placement,
    finish: Vec<f64>,
    is_started: bool,
    /// The least bound of anything that was cut off for its energy.
    floor: f64,
    margin: f64,
    work: Work,
    /// Room for [`Self::expand`] and [`Self::is_new`].
    earliest: Vec<f64>,
    costs: Vec<PerPrice>,
    row: Vec<f64>,
}

impl ListTree {
    /// For a window of at least one task. More `cells` make the bound sharper, and slower to set up.
    pub fn new(instance: &Instance, prices: Vec<PerPrice>, cells: usize, budget: &Budget) -> Self {
        let (n, placer) = (instance.len(), Placer::new(instance));
        let choices: usize =
            (0..n).flat_map(|j| instance.tables_of(j)).map(|table| table.choices.len()).sum();
        budget.charge(choices * cells, 4);
        let margin = BOUND_MARGIN
            * prices.iter().map(highest).fold(1.0, later)
            * (n + instance.cores.len()) as f64;
        let outlook = Outlook::new(instance, prices, cells);
        let last = outlook.latest.iter().copied().fold(0.0, later);
        let needs = instance.closing.iter().flat_map(|closing| &closing.free);
        Self {
            outlook,
            memo: Memo::default(),
            before: (0..n)
                .map(|j| instance.dag.before.of(j).fold(0, |set, p| set | 1 << p))
                .collect(),
            twin: earlier_twins(instance)
                .into_iter()
                .map(|twin| twin.map_or(0, |j| 1 << j))
                .collect(),
            core_class: if instance.names_cores { core_classes(instance) } else { Vec::new() },
            ends: needs.map(|need| earlier(need + instance.tolerance, last)).collect(),
            nodes: vec![Node { frontier: placer.frontier, ..Node::default() }; n + 1],
            depth: 0,
            path: Placement {
                list: vec![0; n],
                choices: vec![Choice::default(); n],
                core: vec![0; n],
            },
            finish: vec![0.0; n],
            is_started: false,
            floor: f64::INFINITY,
            margin,
            work: 0,
            earliest: vec![0.0; n],
            costs: Vec::new(),
            row: Vec::new(),
        }
    }

    /// No schedule that has not been found takes less energy than this.
    pub fn bound(&self) -> f64 {
        let open = self.nodes[..self.depth].iter().filter_map(|node| node.children.last());
        if self.is_started {
            open.map(|child| child.bound).fold(self.floor, earlier)
        } else {
            f64::MIN
        }
    }

    /// Searches for a schedule below `cutoff`, for about this much work.
    pub fn search(
        &mut self,
        instance: &Instance,
        cutoff: f64,
        work: Work,
        budget: &Budget,
    ) -> Event {
        let mut placer = Placer::new(instance);
        (placer.finish, placer.core) = (std::mem::take(&mut self.finish), self.path.core.clone());
        if !std::mem::replace(&mut self.is_started, true) {
            self.expand(&placer, cutoff);
            self.depth = 1;
        }
        let end = budget.work().saturating_add(work);
        let event = loop {
            if self.depth == 0 {
                break Event::Exhausted;
            }
            if self.work >= WORK_PER_CHECK {
                budget.charge(1, std::mem::take(&mut self.work));
                if budget.work() >= end || budget.is_up() {
                    break Event::Paused;
                }
            }
            if let Some(energy) = self.step(&mut placer, cutoff) {
                break Event::Found(self.path.clone(), energy);
            }
        };
        self.finish = placer.finish;
        event
    }

    /// Visits the next child, or goes back up. Returns the energy of a complete schedule that is on time.
    fn step(&mut self, placer: &mut Placer, cutoff: f64) -> Option<f64> {
        let (parents, rest) = self.nodes.split_at_mut(self.depth);
        let (parent, node) = (&mut parents[self.depth - 1], &mut rest[0]);
        let next = parent.children.pop();
        let Some(Child { task, choice, spot, .. }) = next.filter(|child| child.bound < cutoff)
        else {
            self.floor = next.map_or(self.floor, |child| earlier(self.floor, child.bound));
            self.depth -= 1;
            return None;
        };
        placer.frontier.copy_from(&parent.frontier);
        placer.book(task, &choice, spot);
        (self.path.list[self.depth - 1], self.path.choices[task], self.path.core[task]) =
            (task as u32, choice, spot.core);
        node.frontier.copy_from(&placer.frontier);
        node.done = parent.done | 1 << task;
        node.energy = parent.energy + choice.energy + spot.transfer_energy;
        (node.now, node.last) = (spot.start, task);
        self.work += WORK_PER_NODE;
        if self.depth == self.before.len() {
            let energy = node.energy;
            return self.is_on_time(placer, energy).then_some(energy);
        }
        self.expand(placer, cutoff);
        if !self.nodes[self.depth].children.is_empty() && self.is_new(placer) {
            self.depth += 1;
        }
        None
    }

    /// A schedule that only the checker's tolerance would pass is not offered, but no bound may pass it.
    fn is_on_time(&mut self, placer: &Placer, energy: f64) -> bool {
        let own = (0..self.before.len())
            .map(|j| placer.finish[j] - placer.due(j, placer.core[j] as usize));
        let lateness = own.fold(placer.closing_lateness(), later);
        if lateness <= placer.instance.tolerance {
            self.floor = earlier(self.floor, energy);
        }
        lateness <= placer.instance.lateness_allowed
    }

    /// Lists the children of the node at the present depth that could beat the cutoff.
    fn expand(&mut self, placer: &Placer, cutoff: f64) {
        let (instance, outlook) = (placer.instance, &self.outlook);
        let node = &mut self.nodes[self.depth];
        let (done, now) = (node.done, node.now);
        node.children.clear();
        self.costs.clear();
        let mut total = [node.energy - self.margin; _];
        for (span, prices) in placer.spans.iter().zip(&outlook.prices) {
            let cores = placer.frontier.free[span.clone()].iter().zip(&self.ends[span.clone()]);
            add_scaled(
                &mut total,
                -cores.map(|(&free, end)| later(0.0, end - later(free, now))).sum::<f64>(),
                prices,
            );
        }
        let used = if placer.names_cores { used_cores(done, &self.path.core) } else { Vec::new() };
        for j in (0..self.before.len()).filter(|j| done >> j & 1 == 0) {
            if self.before[j] & !done != 0 {
                let finish =
                    |p: usize| if done >> p & 1 == 1 { placer.finish[p] } else { self.earliest[p] };
                let start = instance
                    .dag
                    .before
                    .of(j)
                    .map(finish)
                    .fold(later(now, instance.dag.release[j]), later);
                let shared: f64 = outlook.sharers[j]
                    .iter()
                    .filter(|(p, _)| done >> p & 1 == 0)
                    .map(|s| s.1)
                    .sum();
                add_scaled(&mut total, later(0.0, 1.0 - shared), outlook.cost(j, start));
                self.earliest[j] = start + outlook.shortest[j];
                continue;
            }
            let (first, mut least, mut soonest) =
                (node.children.len(), [UNREACHABLE; _], f64::INFINITY);
            let is_next = self.twin[j] & !done == 0;
            for table in instance.tables_of(j) {
                let prices = &outlook.prices[table.cluster];
                let mut try_core = |core: usize| {
                    let arrival = placer.arrival(j, core);
                    let due = earlier(outlook.latest[j], placer.due(j, core) + instance.tolerance);
                    for choice in table.usable() {
                        let choice = choice.scaled(instance.size[j]);
                        let opening = placer.opening(&choice, core, arrival.start);
                        let finish = later(opening, now) + choice.time;
                        if later(arrival.start, now) + choice.time > due {
                            break;
                        }
                        if finish > due {
                            continue;
                        }
                        let mut cost = [choice.energy + arrival.transfer_energy; _];
                        add_scaled(&mut cost, choice.time, prices);
                        outlook.add_heirs(&mut cost, j, finish);
                        lower(&mut least, &cost);
                        soonest = earlier(soonest, finish);
                        self.work += WORK_PER_CHILD;
                        if is_next && (opening > now || (opening == now && j >= node.last)) {
                            let spot = Spot { start: opening, ..arrival };
                            node.children.push(Child { bound: 0.0, task: j, choice, spot });
                            self.costs.push(cost);
                        }
                        if instance.size[j] == 0.0 {
                            break;
                        }
                    }
                };
                if placer.names_cores {
                    let is_first_spare = |core: usize| {
                        let class = self.core_class[core];
                        (class..core)
                            .all(|other| self.core_class[other] != class || used.contains(&other))
                    };
                    let cores = instance.cores_for(j, table.cluster);
                    cores
                        .filter(|core| used.contains(core) || is_first_spare(*core))
                        .for_each(try_core);
                } else {
                    try_core(instance.clusters[table.cluster].first);
                }
            }
            if least[0] >= UNREACHABLE {
                return node.children.clear();
            }
            self.costs[first..].iter_mut().for_each(|cost| add_scaled(cost, -1.0, &least));
            add_scaled(&mut total, 1.0, &least);
            self.earliest[j] = soonest;
        }
        let mut costs = self.costs.iter_mut();
        node.children.retain_mut(|child| {
            let cost = costs
                .next()
                .map_or(total, |cost| std::array::from_fn(|set| cost[set] + total[set]));
            child.bound = highest(&cost);
            if (cutoff..UNREACHABLE.sqrt()).contains(&child.bound) {
                self.floor = earlier(self.floor, child.bound);
            }
            child.bound < cutoff
        });
        node.children.sort_unstable_by(|a, b| b.bound.total_cmp(&a.bound));
    }

    /// Whether no state seen before is as good as the node at the present depth. Nothing that ended
    /// before the last start can matter any more, so times count from then.
    fn is_new(&mut self, placer: &Placer) -> bool {
        let (instance, node, row) = (placer.instance, &self.nodes[self.depth], &mut self.row);
        let (done, now) = (node.done, node.now);
        let mut hash = 0u64;
        // What must be equal goes in twice, once negated, so that no clash of hashes can cut wrongly.
        let mut push_equal = |row: &mut Vec<f64>, value: f64| {
            hash = (hash ^ value.to_bits()).rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            row.extend([value, -value]);
        };
        row.clear();
        // Of two states with the same last start, the one with the higher last task has fewer children.
        row.extend([node.energy, now + node.last as f64 * TIE_BREAK]);
        row.extend(placer.frontier.free.iter().map(|&free| later(free, now)));
        for clock in &placer.frontier.clocks {
            push_equal(row, if clock.next > now { clock.speed } else { 0.0 });
            row.extend([later(clock.start, now), later(clock.next, now)]);
        }
        for j in 0..self.before.len() {
            let is_done = done >> j & 1 == 1;
            if instance.transfers.is_some() {
                if is_done && instance.dag.after.of(j).any(|next| done >> next & 1 == 0) {
                    push_equal(row, f64::from(placer.core[j]));
                    row.push(placer.finish[j]);
                }
            } else if !is_done && self.before[j] & done != 0 {
                let finishes = instance
                    .dag
                    .before
                    .of(j)
                    .filter(|p| done >> p & 1 == 1)
                    .map(|p| placer.finish[p]);
                row.push(finishes.fold(now, later));
            }
        }
        let compared = self.memo.compared;
        let is_new = self.memo.admits((done, hash), row);
        self.work += (self.memo.compared - compared) as Work * WORK_PER_RIVAL;
        is_new
    }
}

fn used_cores(done: u64, core: &[u32]) -> Vec<usize> {
    (0..core.len()).filter(|j| done >> j & 1 == 1).map(|j| core[j] as usize).collect()
}

/// The most children that one task can give a node.
pub(in crate::strategies) fn children_of(instance: &Instance, j: usize) -> usize {
    let cores = |cluster: usize| {
        if instance.names_cores { instance.cores_for(j, cluster).size_hint().0 } else { 1 }
    };
    instance.tables_of(j).map(|table| table.usable().len() * cores(table.cluster)).sum()
}
