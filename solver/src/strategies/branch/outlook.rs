//! A bound on the energy of the tasks that are still to be placed.
//!
//! Core time is bought at a price `q`, and each task's cost is divided among its predecessors in
//! shares that add up to 1. The graph then falls into trees, on which dynamic programming is exact:
//!
//! ```text
//! cost_j(t) = min over choices that fit of
//!             energy + q * duration + sum over successors k of share_jk * cost_k(t + duration)
//! ```
//!
//! No completion beats the costs of the open tasks at their earliest starts, each less the shares of
//! its open predecessors, minus `q` times the core time that is left. Any prices give a bound, so a
//! few are carried side by side. Costs are tabulated on cells of time, rounded down.

use crate::graph::later;
use crate::instance::Instance;
use crate::strategies::settings::Ladder;
use std::array;

const PRICE_SETS: usize = 8;

/// A task's shares go with this power of its predecessors' earliest finishes.
const SHARE_EXPONENT: i32 = 4;

/// Stands for a cost at which nothing fits. Unlike infinity, it can be multiplied by a share of 0.
pub(super) const UNREACHABLE: f64 = 1e100;

/// One number for each set of prices.
pub(in crate::strategies) type PerPrice = [f64; PRICE_SETS];

#[inline]
pub(super) fn add_scaled(sum: &mut PerPrice, factor: f64, other: &PerPrice) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

#[inline]
pub(super) fn lower(least: &mut PerPrice, other: &PerPrice) {
    least
        .iter_mut()
        .zip(other)
        .for_each(|(least, &other)| *least = crate::graph::earlier(*least, other));
}

#[inline]
pub(super) fn highest(values: &PerPrice) -> f64 {
    values.iter().copied().fold(f64::MIN, later)
}

/// Each cluster's price in each set: none, a run of turning prices around the `likely` ones, and one
/// so high that it only asks whether the work fits.
pub(in crate::strategies) fn price_sets(instance: &Instance, likely: &[f64]) -> Vec<PerPrice> {
    const OVERWHELMING: f64 = 100.0;
    let mut prices = Ladder::new(instance).core_prices();
    prices.retain(|prices| prices.iter().any(|&price| price > 0.0));
    let sum = |prices: &[f64]| prices.iter().sum::<f64>();
    let above = prices.iter().filter(|prices| sum(prices) > sum(likely)).count();
    let step = prices.len().div_ceil(2 * PRICE_SETS).max(1);
    let first = (above / step)
        .saturating_sub(PRICE_SETS / 2)
        .min(prices.len().div_ceil(step).saturating_sub(PRICE_SETS - 2));
    let fastest = instance.fastest_choices();
    let of_cluster = |c: usize| {
        let tops = (0..instance.len()).filter_map(|j| {
            Some((fastest[j].time, instance.table_on(j, c)?.fastest().time * instance.size[j]))
        });
        let (best, own) =
            tops.fold((0.0, f64::MIN_POSITIVE), |sum, top| (sum.0 + top.0, sum.1 + top.1));
        array::from_fn(|set| match set {
            _ if !instance.clusters[c].is_scarce => 0.0,
            0 => 0.0,
            1 => OVERWHELMING * best / own,
            _ => prices.get((first + set - 2) * step).map_or(0.0, |prices| prices[c]),
        })
    };
    (0..instance.clusters.len()).map(of_cluster).collect()
}

/// One task's costs, by when it starts.
struct Costs {
    earliest: f64,
    latest: f64,
    cells_per_time: f64,
    cells: Vec<PerPrice>,
}

pub(super) struct Outlook {
    pub prices: Vec<PerPrice>,
    /// Each task's successors that give it a share, and each one's predecessors that take one.
    heirs: Vec<Vec<(usize, f64)>>,
    pub sharers: Vec<Vec<(usize, f64)>>,
    pub shortest: Vec<f64>,
    /// When each task must finish, if all that follow it run at top speed.
    pub latest: Vec<f64>,
    costs: Vec<Costs>,
}

impl Outlook {
    pub fn new(instance: &Instance, prices: Vec<PerPrice>, cells: usize) -> Self {
        let (dag, n) = (&instance.dag, instance.len());
        let shortest: Vec<f64> =
            instance.fastest_choices().iter().map(|choice| choice.time).collect();
        let earliest = dag.earliest_starts(|j| shortest[j]);
        let due = dag.due.iter().map(|due| due + instance.tolerance).collect();
        let latest = dag.latest_finishes_by(due, |j| shortest[j]);
        let (mut heirs, mut sharers, mut ancestors) =
            (vec![Vec::new(); n], vec![Vec::new(); n], vec![0u64; n]);
        for j in 0..n {
            let implied = dag.before.of(j).fold(0, |implied, p| implied | ancestors[p]);
            ancestors[j] = dag.before.of(j).fold(implied, |all, p| all | 1 << p);
            let weight =
                |p: usize| ((earliest[p] + shortest[p]) / earliest[j]).powi(SHARE_EXPONENT);
            let direct =
                || dag.before.of(j).filter(|&p| implied >> p & 1 == 0 && weight(p).is_normal());
            let all: f64 = direct().map(weight).sum();
            sharers[j] = direct().map(|p| (p, weight(p) / all)).collect();
            sharers[j].iter().for_each(|&(p, share)| heirs[p].push((j, share)));
        }
        let blank = |j: usize| {
            let (earliest, latest) = (earliest[j], latest[j] - shortest[j]);
            let cells_per_time = (cells as f64 / (latest - earliest)).clamp(0.0, f64::MAX);
            Costs { earliest, latest, cells_per_time, cells: Vec::new() }
        };
        let costs = (0..n).map(blank).collect();
        let mut outlook = Self { prices, heirs, sharers, shortest, latest, costs };
        (0..n).rev().for_each(|j| outlook.costs[j].cells = outlook.tabulate(instance, j, cells));
        outlook
    }

    fn tabulate(&self, instance: &Instance, j: usize, cells: usize) -> Vec<PerPrice> {
        let Costs { earliest, latest, .. } = self.costs[j];
        let mut table = vec![[UNREACHABLE; PRICE_SETS]; cells + 1];
        let cell = later(latest - earliest, 0.0) / cells as f64;
        for choice in instance.tables_of(j).flat_map(|table| &table.choices) {
            let choice = choice.scaled(instance.size[j]);
            let mut own = [choice.energy; PRICE_SETS];
            add_scaled(&mut own, choice.time, &self.prices[usize::from(choice.cluster)]);
            for (i, least) in table.iter_mut().enumerate() {
                // A cell begins a hair early, so that rounding cannot put a start before its cell.
                let finish = earliest + i as f64 * cell + choice.time - f64::EPSILON * 4.0;
                if finish > self.latest[j] {
                    break;
                }
                let mut cost = own;
                self.add_heirs(&mut cost, j, finish);
                lower(least, &cost);
            }
        }
        table
    }

    /// The cost of a task that starts no earlier than this.
    #[inline]
    pub fn cost(&self, j: usize, start: f64) -> &PerPrice {
        let costs = &self.costs[j];
        let cell = ((start - costs.earliest) * costs.cells_per_time) as usize;
        if start > costs.latest + f64::EPSILON * 4.0 {
            &[UNREACHABLE; PRICE_SETS]
        } else {
            &costs.cells[cell.min(costs.cells.len() - 1)]
        }
    }

    /// Adds the shares that fall to a task which finishes at this time.
    #[inline]
    pub fn add_heirs(&self, cost: &mut PerPrice, j: usize, finish: f64) {
        self.heirs[j]
            .iter()
            .for_each(|&(next, share)| add_scaled(cost, share, self.cost(next, finish)));
    }
}
