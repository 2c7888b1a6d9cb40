//! What a node has decided, and the convex program that is left.

use crate::graph::{Dag, Lists, later};
use crate::instance::{Choice, Cost, Curve, Instance, Point, SpeedTable};

/// What has been decided about one task.
#[derive(Clone, Copy)]
pub(super) struct Decided {
    pub core: Option<usize>,
    /// The least and the most speed.
    pub speeds: (f64, f64),
    /// The first and the last rank among its table's usable choices.
    pub ranks: (u16, u16),
    /// Tasks with the same class share one speed.
    pub class: usize,
    pub release: f64,
}

#[derive(Clone)]
pub(super) struct Node {
    pub tasks: Vec<Decided>,
    /// Edges beyond the instance's own: the earlier task, the later one and the lag.
    pub edges: Vec<(usize, usize, f64)>,
    /// Its parent's bound.
    pub bound: f64,
}

/// A node's convex program.
pub(super) struct Remainder {
    pub dag: Dag,
    pub costs: Vec<Cost>,
    /// The energy of the transfers between tasks that have their cores.
    pub transfer_energy: f64,
    /// For each task, the set of those that precede it.
    pub ancestors: Vec<u64>,
}

impl Node {
    pub fn root(instance: &Instance) -> Self {
        let task = |j: usize| Decided {
            core: (j < instance.running || instance.is_mapped)
                .then(|| instance.pins_of(j)[0] as usize),
            speeds: (0.0, f64::INFINITY),
            ranks: (0, u16::MAX),
            class: j,
            release: instance.dag.release[j],
        };
        Self { tasks: (0..instance.len()).map(task).collect(), edges: Vec::new(), bound: f64::MIN }
    }

    /// The table of a task that has its core.
    pub fn table<'a>(&self, instance: &'a Instance, j: usize) -> Option<&'a SpeedTable> {
        instance.table_on(j, instance.cluster_of(self.tasks[j].core?))
    }

    /// The discrete choices that are left to a task in a table.
    pub fn choices<'a>(
        &self,
        j: usize,
        table: &'a SpeedTable,
    ) -> impl Iterator<Item = &'a Choice> + Clone {
        let Decided { speeds, ranks, .. } = self.tasks[j];
        let is_left = move |c: &&Choice| {
            (speeds.0..=speeds.1).contains(&c.speed) && (ranks.0..=ranks.1).contains(&c.rank)
        };
        table.usable().iter().filter(is_left)
    }

    /// `None` if some task has no choice left, or the edges form a cycle.
    pub fn remainder(&self, instance: &Instance, pooled: &[Cost]) -> Option<Remainder> {
        let n = instance.len();
        let cost = |j: usize| match self.table(instance, j) {
            Some(table) => self.cost(j, table),
            None => Some(pooled[instance.kind[j] as usize].clone()),
        };
        let costs = (0..n).map(cost).collect::<Option<Vec<Cost>>>()?;

        let (mut lags, mut transfer_energy) = (vec![None; n * n], 0.0);
        let mut release: Vec<f64> = self.tasks.iter().map(|task| task.release).collect();
        let mut send = |from: Option<usize>, j: usize, payload| {
            let cores = from.zip(self.tasks[j].core);
            let (delay, energy) =
                cores.map_or((0.0, 0.0), |(a, b)| instance.transfer(a, b, payload));
            transfer_energy += energy;
            delay
        };
        for (edge, p, j) in instance.dag.edges() {
            let delay = instance
                .transfers
                .as_ref()
                .map_or(0.0, |t| send(self.tasks[p].core, j, t.payloads[edge]));
            lags[j * n + p] = Some(later(delay, instance.dag.lag(edge)));
        }
        for (j, ports) in instance.transfers.iter().flat_map(|t| t.inputs.iter().enumerate()) {
            for port in ports {
                release[j] =
                    later(release[j], port.time + send(Some(port.core as usize), j, port.payload));
            }
        }
        for &(p, j, lag) in &self.edges {
            lags[j * n + p] = Some(later(lag, lags[j * n + p].unwrap_or(0.0)));
        }

        let before = |j: usize| (0..n).filter(|&p| lags[j * n + p].is_some()).collect::<Vec<_>>();
        let before: Vec<Vec<usize>> = (0..n).map(before).collect();
        let (mut order, mut ancestors, mut sorted) = (Vec::new(), vec![0u64; n], 0u64);
        while order.len() < n {
            let j = (0..n).find(|&j| {
                sorted >> j & 1 == 0 && before[j].iter().all(|p| sorted >> p & 1 == 1)
            })?;
            ancestors[j] = before[j].iter().fold(0, |all, &p| all | ancestors[p] | 1 << p);
            sorted |= 1 << j;
            order.push(j as u32);
        }
        let mut due = instance.dag.due.clone();
        (0..instance.running).for_each(|j| due[j] = due[j].min(instance.table(j).fastest().time));
        let pairs =
            before.iter().zip(0..).flat_map(|(own, j)| own.iter().map(move |&p| (j, p as u32)));
        let mut dag = Dag::new(&Lists::group(n, pairs), order, release, due);
        dag.set_lags(|_, p, j| lags[j * n + p].unwrap_or(0.0));
        Some(Remainder { dag, costs, transfer_energy, ancestors })
    }

    fn cost(&self, j: usize, table: &SpeedTable) -> Option<Cost> {
        let Some(range) = table.range else {
            let points: Vec<Point> =
                self.choices(j, table).map(|c| Point { time: c.time, energy: c.energy }).collect();
            return (!points.is_empty()).then(|| Cost::hull(points));
        };
        let (low, high) =
            (self.tasks[j].speeds.0.max(range.min), self.tasks[j].speeds.1.min(range.max));
        let (shortest, longest) = (table.at_speed(high).time, table.at_speed(low).time);
        let curve =
            Curve { shortest, longest, top: range.curve.busy_energy(shortest), ..range.curve };
        (low <= high).then(|| Cost::of_curve(curve))
    }
}
