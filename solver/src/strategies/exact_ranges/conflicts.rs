//! Finds a rule that a node's solution breaks, and the children that keep it.

use super::node::{Node, Remainder};
use crate::instance::{Choice, Instance, SpeedTable};

/// Speeds and durations within this share of each other count as equal.
pub(super) const SAME: f64 = 1e-7;

/// A split leaves at least this share of an interval of speeds on either side, so that it shrinks.
const LEAST_PART: f64 = 0.1;

/// A node's relaxed schedule.
pub(super) struct Sketch<'a> {
    pub instance: &'a Instance<'a>,
    pub node: &'a Node,
    pub remainder: &'a Remainder,
    pub times: Vec<f64>,
    pub start: Vec<f64>,
}

impl Sketch<'_> {
    /// The slowest choice that is left to a task and is within its duration, once it has a core.
    pub fn choice(&self, j: usize) -> Option<Choice> {
        let (table, size) = (self.node.table(self.instance, j)?, self.instance.size[j]);
        if table.range.is_some() {
            let (low, high) = self.node.tasks[j].speeds;
            let speed = self.instance.choice_within(j, table, self.times[j]).speed;
            return Some(table.at_speed(speed.min(high).max(low)).scaled(size));
        }
        let left = self.node.choices(j, table).map(|choice| choice.scaled(size));
        let fitting = left.clone().filter(|choice| choice.time <= self.times[j] * (1.0 + SAME));
        fitting.min_by(|a, b| a.energy.total_cmp(&b.energy)).or_else(|| left.clone().next())
    }

    /// The children, the most promising first. `None` if the sketch keeps every rule.
    pub fn children(&self, core_classes: &[usize]) -> Option<Vec<Node>> {
        let choices: Vec<Option<Choice>> = (0..self.times.len()).map(|j| self.choice(j)).collect();
        self.instant_or_not()
            .or_else(|| self.overlap(&choices))
            .or_else(|| self.missing_core(core_classes))
            .or_else(|| self.between_levels(&choices))
            .or_else(|| self.clash_with_the_past(&choices))
            .or_else(|| self.unequal_speeds(&choices))
    }

    fn child(&self, decide: impl FnOnce(&mut Node)) -> Node {
        let mut child = self.node.clone();
        decide(&mut child);
        child
    }

    /// The children in which a task takes a choice up to this rank, and one beyond it.
    fn split_ranks(&self, j: usize, rank: u16) -> Vec<Node> {
        vec![
            self.child(|node| node.tasks[j].ranks.1 = rank),
            self.child(|node| node.tasks[j].ranks.0 = rank + 1),
        ]
    }

    /// A choice that takes no time is exempt from every rule between two tasks, so that comes first.
    fn instant_or_not(&self) -> Option<Vec<Node>> {
        (0..self.times.len()).find_map(|j| {
            let left = self.node.choices(j, self.node.table(self.instance, j)?);
            let last_instant = left.clone().filter(|choice| choice.time == 0.0).last()?;
            left.clone()
                .any(|choice| choice.time > 0.0)
                .then(|| self.split_ranks(j, last_instant.rank))
        })
    }

    fn clock(&self, j: usize) -> Option<usize> {
        let core = self.node.tasks[j].core?;
        self.instance.clusters[self.instance.cluster_of(core)].clock(core)
    }

    /// Whether a task's speed is still free to move, so that it equals another's by chance at best.
    fn can_drift(&self, j: usize) -> bool {
        let (low, high) = self.node.tasks[j].speeds;
        low < high && self.node.table(self.instance, j).is_some_and(SpeedTable::is_continuous)
    }

    /// The worst overlap of two tasks on a core, or of two speeds on a clock.
    fn overlap(&self, choices: &[Option<Choice>]) -> Option<Vec<Node>> {
        let (tasks, n) = (&self.node.tasks, self.times.len());
        let is_ordered = |a: usize, b: usize| {
            (self.remainder.ancestors[a] >> b | self.remainder.ancestors[b] >> a) & 1 == 1
        };
        let is_kept_apart = |a: usize, b: usize, lag: f64| {
            self.node
                .edges
                .iter()
                .any(|&(p, j, own)| own >= lag && [(a, b), (b, a)].contains(&(p, j)))
        };
        let conflict = |(a, b): (usize, usize)| {
            let (first, second) =
                (choices[a].filter(|c| c.time > 0.0)?, choices[b].filter(|c| c.time > 0.0)?);
            let shortfall = |a: usize, b: usize| self.start[a] + self.times[a] - self.start[b];
            let overlap = shortfall(a, b).min(shortfall(b, a));
            if tasks[a].core == tasks[b].core && overlap > 0.0 && !is_ordered(a, b) {
                return Some((overlap, a, b, None));
            }
            let switch = self.instance.clusters[usize::from(first.cluster)].switch_time;
            let clashes = self.clock(a).is_some()
                && self.clock(a) == self.clock(b)
                && tasks[a].class != tasks[b].class
                && (first.speed != second.speed || self.can_drift(a) || self.can_drift(b))
                && overlap + switch > 0.0
                && !is_kept_apart(a, b, switch);
            clashes.then_some((overlap + switch, a, b, Some(switch)))
        };
        let pairs = (0..n).flat_map(|b| (0..b).map(move |a| (a, b)));
        let (_, a, b, switch) = pairs.filter_map(conflict).max_by(|x, y| x.0.total_cmp(&y.0))?;
        let (a, b) = if self.start[a] <= self.start[b] { (a, b) } else { (b, a) };
        let ordered = [(a, b), (b, a)]
            .map(|(p, j)| self.child(|node| node.edges.push((p, j, switch.unwrap_or(0.0)))));
        let joined = switch.map(|_| {
            self.child(|node| {
                let (class, other) = (tasks[a].class, tasks[b].class);
                node.tasks
                    .iter_mut()
                    .filter(|task| task.class == other)
                    .for_each(|task| task.class = class);
                limit_speeds(node, class, tasks[a].speeds);
                limit_speeds(node, class, tasks[b].speeds);
            })
        });
        Some(joined.into_iter().chain(ordered).collect())
    }

    /// The longest task without a core, on each core that is in use and on the first spare one of each class.
    fn missing_core(&self, classes: &[usize]) -> Option<Vec<Node>> {
        let (instance, tasks) = (self.instance, &self.node.tasks);
        let j = (0..tasks.len())
            .filter(|&j| tasks[j].core.is_none())
            .max_by(|&a, &b| self.times[a].total_cmp(&self.times[b]))?;
        let on = |core: usize| (0..tasks.len()).filter(move |&k| tasks[k].core == Some(core));
        let is_used = |core: usize| on(core).next().is_some();
        let is_first_spare = |core: usize| {
            (classes[core]..core).all(|other| classes[other] != classes[core] || is_used(other))
        };
        // Where a cluster has a core for every task, none needs to share one.
        let is_worth_trying = |&core: &usize| match is_used(core) {
            true => instance.clusters[instance.cluster_of(core)].is_scarce,
            false => is_first_spare(core),
        };
        let mut cores: Vec<usize> = instance
            .tables_of(j)
            .flat_map(|t| instance.cores_for(j, t.cluster))
            .filter(is_worth_trying)
            .collect();
        let overlap = |k: usize| {
            (self.start[j] + self.times[j]).min(self.start[k] + self.times[k])
                - self.start[j].max(self.start[k])
        };
        let crowding = |core: usize| on(core).map(|k| overlap(k).max(0.0)).sum::<f64>();
        cores.sort_by(|&a, &b| crowding(a).total_cmp(&crowding(b)));
        Some(
            cores
                .into_iter()
                .map(|core| self.child(|node| node.tasks[j].core = Some(core)))
                .collect(),
        )
    }

    /// The task whose relaxed energy is furthest below that of a real choice.
    fn between_levels(&self, choices: &[Option<Choice>]) -> Option<Vec<Node>> {
        let loss = |j: usize| {
            let (choice, size) = (choices[j]?, self.instance.size[j]);
            let table = self.instance.table_of(&choice);
            let last = self
                .node
                .choices(j, table)
                .last()
                .filter(|_| table.range.is_none() && size > 0.0)?;
            let loss = choice.energy - size * self.remainder.costs[j].energy(self.times[j] / size);
            (loss > SAME * choice.energy.abs() && choice.rank < last.rank).then_some((
                loss,
                j,
                choice.rank,
            ))
        };
        let (_, j, rank) =
            (0..choices.len()).filter_map(loss).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.split_ranks(j, rank))
    }

    /// A task that starts at another speed before the clock can have left that of a finished task.
    fn clash_with_the_past(&self, choices: &[Option<Choice>]) -> Option<Vec<Node>> {
        (self.instance.running..choices.len()).find_map(|j| {
            let (choice, clock) = (
                choices[j].filter(|c| c.time > 0.0)?,
                self.instance.opening.clocks[self.clock(j)?],
            );
            let class = self.node.tasks[j].class;
            ((choice.speed != clock.speed || self.can_drift(j)) && self.start[j] < clock.next).then(
                || {
                    let same =
                        self.child(|node| limit_speeds(node, class, (clock.speed, clock.speed)));
                    vec![same, self.child(|node| node.tasks[j].release = clock.next)]
                },
            )
        })
    }

    /// The class whose tasks differ most in speed.
    fn unequal_speeds(&self, choices: &[Option<Choice>]) -> Option<Vec<Node>> {
        let tasks = &self.node.tasks;
        let spread = |class: usize| {
            let speeds = (0..tasks.len())
                .filter(|&j| tasks[j].class == class)
                .filter_map(|j| Some(choices[j]?.speed));
            let (low, high) = (speeds.clone().reduce(f64::min)?, speeds.reduce(f64::max)?);
            (high > low * (1.0 + SAME)).then_some((high / low, class, low, high))
        };
        let (_, class, low, high) =
            (0..tasks.len()).filter_map(spread).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let members =
            || (0..tasks.len()).filter(|&j| tasks[j].class == class).filter_map(|j| choices[j]);
        let mean = members().map(|c| c.speed * c.time).sum::<f64>()
            / members().map(|c| c.time).sum::<f64>();
        let middle =
            mean.max(low + LEAST_PART * (high - low)).min(high - LEAST_PART * (high - low));
        let parts = [(middle, f64::INFINITY), (0.0, middle)];
        Some(parts.map(|speeds| self.child(|node| limit_speeds(node, class, speeds))).into())
    }
}

fn limit_speeds(node: &mut Node, class: usize, (low, high): (f64, f64)) {
    for task in node.tasks.iter_mut().filter(|task| task.class == class) {
        task.speeds = (task.speeds.0.max(low), task.speeds.1.min(high));
    }
}
