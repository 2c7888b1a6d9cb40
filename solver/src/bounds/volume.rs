//! The volume bound, which ignores precedence: all tasks must fit in the cores' time.
//!
//! For any price `q_c >= 0` on each cluster's time, no plan beats
//! `sum_j min over choices (energy + q_c * duration) - sum_c q_c * cores_c`. That is concave in the
//! prices, and its slope along `q_c` is the time that cluster `c` is overbooked by.

use super::ellipsoid::Ellipsoid;
use crate::instance::Instance;
use crate::search::Search;

/// The best prices lie within this many times the common one, plus 1.
const RADIUS: f64 = 10.0;

/// The search for a common price halves the logarithm of this range this often.
const PRICES: (f64, f64) = (1e-30, 1e4);
const HALVINGS: usize = 24;

/// Steps of the ellipsoid method for each pair of clusters, at most, and whatever the budget.
const STEPS_PER_PAIR: usize = 25;
const MOST_STEPS: usize = 2_000;
const LEAST_STEPS: usize = 50;

/// The prices are sought on a sample of this many kinds of task.
const SAMPLED_KINDS: usize = 128;

/// Added to the rent for rounding, as a share of it.
const RENT_MARGIN: f64 = 1e-13;

/// Proves the bound, and leaves each cluster's price as a hint. It costs about one pass.
pub(crate) fn prove(search: &mut Search) {
    let (instance, clusters) = (search.instance, search.instance.clusters.len());
    search.hints.core_prices = vec![0.0; clusters];
    if !instance.cores_are_scarce() {
        return;
    }
    let all = Volume::new(instance);
    let sample = all.sample();
    let (mut low, mut high) = PRICES;
    let mut best = vec![high; clusters];
    for _ in 0..HALVINGS {
        let middle = (low * high).sqrt();
        best.fill(middle);
        let overbooked = sample.at(&best).1.iter().sum::<f64>() > 0.0;
        *(if overbooked { &mut low } else { &mut high }) = middle;
    }
    best.fill(high);
    if clusters > 1 && !sample.has_like_clusters() {
        let mut bound = sample.at(&best).0;
        let mut ellipsoid = Ellipsoid::new(best.clone(), RADIUS * (high + 1.0));
        for step in 0..MOST_STEPS.min(STEPS_PER_PAIR * clusters * clusters) {
            let prices = &ellipsoid.centre;
            let slope = match prices.iter().position(|&price| price < 0.0) {
                Some(negative) => (0..clusters).map(|c| f64::from(c == negative)).collect(),
                None => {
                    let (value, slope) = sample.at(prices);
                    if value > bound {
                        (bound, best) = (value, prices.clone());
                    }
                    slope
                }
            };
            if !ellipsoid.keep_towards(&slope) || (step >= LEAST_STEPS && search.budget.is_up()) {
                break;
            }
        }
    }
    search.incumbent.prove(all.at(&best).0);
    search.hints.core_prices = best;
}

/// What the prices of the clusters' time come to.
pub(super) fn rent(instance: &Instance, prices: &[f64]) -> f64 {
    let cores =
        instance.clusters.iter().zip(prices).map(|(group, price)| group.cores as f64 * price);
    cores.sum::<f64>() * (1.0 + instance.tolerance + RENT_MARGIN)
}

/// The tasks' sizes, added up by kind.
struct Volume<'a> {
    instance: &'a Instance<'a>,
    kinds: Vec<(usize, f64)>,
}

impl<'a> Volume<'a> {
    fn new(instance: &'a Instance<'a>) -> Self {
        Self { instance, kinds: instance.kind_sizes().into_iter().enumerate().collect() }
    }

    /// Each kind in the sample stands for its neighbours.
    fn sample(&self) -> Self {
        let runs = self.kinds.chunks(self.kinds.len().div_ceil(SAMPLED_KINDS).max(1));
        let kinds = runs.map(|run| (run[0].0, run.iter().map(|(_, size)| size).sum()));
        Self { instance: self.instance, kinds: kinds.collect() }
    }

    /// Whether every task costs the same on every cluster, so that one price serves all.
    fn has_like_clusters(&self) -> bool {
        let Instance { kinds, tables, clusters, .. } = self.instance;
        self.kinds.iter().all(|&(kind, _)| {
            let first = &tables[kinds[kind][0] as usize].cost;
            kinds[kind].len() == clusters.len()
                && kinds.of(kind).all(|table| tables[table].cost == *first)
        })
    }

    /// The bound at these prices, and its slope.
    fn at(&self, prices: &[f64]) -> (f64, Vec<f64>) {
        let instance = self.instance;
        let mut bound = -rent(instance, prices);
        let mut slope: Vec<f64> =
            instance.clusters.iter().map(|group| -(group.cores as f64)).collect();
        for &(kind, size) in &self.kinds {
            let offers =
                instance.kinds.of(kind).map(|table| &instance.tables[table]).map(|table| {
                    let point = table.cost.best(prices[table.cluster]);
                    (point.energy + prices[table.cluster] * point.time, point.time, table.cluster)
                });
            if let Some((cost, time, cluster)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
                bound += size * cost;
                slope[cluster] += size * time;
            }
        }
        (bound, slope)
    }
}
