//! A bound that knows that a task takes one level, and not a mixture of two.
//!
//! Time is cut into cells and every duration is rounded down. Going through the network, each
//! event gets a table of the least energy of all that precedes it, by the cell in which it happens.
//! Where several arcs leave an event, each takes a share of its table, in proportion to its flow,
//! and is free to choose its own time for the event. That relaxes the problem, and no further than
//! the flow's own bound does. It is exact, up to the cells, where the graph only ever joins; the
//! same pass from the other end is exact where it only ever forks.

use crate::budget::Budget;
use crate::convex::{Iterate, Relaxation, SOURCE};
use crate::graph::{Lists, earlier};

/// Every arc gets at least this weight, so that an event without flow still shares its table out.
const LEAST_WEIGHT: f64 = 1e-100;

/// Taken off for rounding, as a share of the bound and of a cell.
const CELL_ROUNDING: f64 = 1e-9;

const OPERATIONS_PER_WORK: usize = 4;

impl Relaxation<'_> {
    /// About how many operations [`Self::discrete_bound`] takes for each cell.
    pub fn operations_per_cell(&self) -> usize {
        let choices = (0..self.instance.len()).map(|j| self.instance.table(j).choices.len());
        choices.sum::<usize>() + 16 * self.network.arcs.len()
    }

    /// The most tasks on any path. Rounding costs about half a cell for each.
    pub fn depth(&self) -> f64 {
        let mut tasks = vec![0.0; self.network.arcs.len()];
        self.network.arc_of.iter().for_each(|&a| tasks[a as usize] += 1.0);
        self.network.longest_paths(&tasks).0[self.network.sink()]
    }

    /// The bound on each task's first table, which must be discrete, unless time runs out.
    pub fn discrete_bound(
        &self,
        iterate: &Iterate,
        cells: usize,
        backward: bool,
        budget: &Budget,
    ) -> Option<f64> {
        let (instance, network) = (self.instance, &self.network);
        budget.charge(cells * self.operations_per_cell() / OPERATIONS_PER_WORK, 1);
        let tasks_on = Lists::group(network.arcs.len(), network.arc_of.iter().copied().zip(0..));
        let prices = self.arc_prices(iterate);
        let mut inflow = self.cut_inflows(&iterate.prices);
        let deadline = 1.0 + instance.tolerance;
        let cell = deadline / (cells - 1) as f64;
        let whole_cells = |time: f64| (time / cell - CELL_ROUNDING) as usize;

        let mut arcs: Vec<(usize, (usize, usize))> =
            network.arcs.iter().map(|arc| arc.ends()).enumerate().collect();
        let (mut first, mut last) = (SOURCE, network.sink());
        // The cuts' part of the Lagrangian is `-inflow_v * t_v`.
        let mut fixed = -std::mem::take(&mut inflow[last]) * deadline;
        inflow[first] = 0.0;
        if backward {
            arcs.reverse();
            arcs.iter_mut().for_each(|(_, ends)| *ends = (ends.1, ends.0));
            (first, last) = (last, first);
            fixed -= inflow.iter().sum::<f64>() * deadline;
            inflow.iter_mut().for_each(|inflow| *inflow = -*inflow);
        }
        let weight = |a: usize| iterate.flow[a] + LEAST_WEIGHT;
        let (mut outflow, mut waiting) = (vec![0.0; network.nodes], vec![0u32; network.nodes]);
        for &(a, (from, _)) in &arcs {
            outflow[from] += weight(a);
            waiting[from] += 1;
        }

        let mut tables: Vec<Vec<f64>> = vec![Vec::new(); network.nodes];
        let mut is_ready = vec![false; network.nodes];
        tables[first] = vec![0.0; cells];
        let (mut table, mut next) = (Vec::new(), Vec::new());
        for (a, (from, to)) in arcs {
            if !std::mem::replace(&mut is_ready[from], true) {
                charge(&mut tables[from], -inflow[from] * cell);
            }
            if budget.is_up() {
                return None;
            }
            let share = weight(a) / outflow[from];
            table.clear();
            table.extend(tables[from].iter().map(|energy| energy * share));
            waiting[from] -= 1;
            if waiting[from] == 0 {
                tables[from] = Vec::new();
            }
            if network.arcs[a].task().is_none() {
                extend(
                    &mut table,
                    &mut next,
                    [(whole_cells(network.arcs[a].size), 0.0)].into_iter(),
                );
            }
            let price = prices[a] - iterate.flow[a];
            for j in tasks_on.of(a) {
                let choices =
                    instance.table(j).choices.iter().map(|choice| choice.scaled(instance.size[j]));
                extend(
                    &mut table,
                    &mut next,
                    choices.map(|choice| {
                        (whole_cells(choice.time), choice.energy + price * choice.time)
                    }),
                );
                if budget.is_up() {
                    return None;
                }
            }
            tables[to].resize(cells, 0.0);
            tables[to].iter_mut().zip(&table).for_each(|(sum, energy)| *sum += energy);
        }
        let energy = tables[last][cells - 1];
        Some(energy + fixed - CELL_ROUNDING * (energy.abs() + fixed.abs()))
    }
}

/// Adds `slope` for each cell, at the cell's cheaper end, and lets the event happen earlier than it
/// is needed.
fn charge(table: &mut [f64], slope: f64) {
    if slope != 0.0 {
        let mut least = f64::INFINITY;
        for (i, energy) in table.iter_mut().enumerate() {
            least = earlier(least, *energy + slope * i as f64 + slope.min(0.0));
            *energy = least;
        }
    }
}

/// Follows a table by one of these steps, each some cells and an energy.
fn extend(table: &mut Vec<f64>, next: &mut Vec<f64>, steps: impl Iterator<Item = (usize, f64)>) {
    let reachable = table.partition_point(|energy| energy.is_infinite());
    next.clear();
    next.resize(table.len(), f64::INFINITY);
    for (cells, energy) in steps {
        let later = next.get_mut(reachable.saturating_add(cells)..).unwrap_or_default();
        later
            .iter_mut()
            .zip(&table[reachable..])
            .for_each(|(least, before)| *least = earlier(*least, before + energy));
    }
    std::mem::swap(table, next);
}
