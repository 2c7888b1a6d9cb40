//! The bound that comes of ignoring precedence: all tasks must fit in the cores' time.
//!
//! For any price `q_c >= 0` on each cluster's time, no plan beats
//! `sum_j min over ways (energy + q_c * duration) - sum_c q_c * cores_c`. That is concave in the
//! prices, and its slope along `q_c` is the time that cluster `c` is overbooked by.

use crate::instance::Instance;
use crate::search::Search;
use std::collections::BTreeMap;
use std::ops::Range;

/// The search for a common price halves the range of its logarithm this often.
const HALVINGS: usize = 24;

/// Steps of the ellipsoid method for each pair of clusters, and at most.
const STEPS_PER_PAIR: usize = 25;
const MOST_STEPS: usize = 2_000;

/// Proves the bound, and returns each cluster's price.
pub(super) fn per_cluster(search: &mut Search) -> Vec<f64> {
    let volume = Volume::new(search.instance);
    let clusters = search.instance.pools.len();
    let (mut low, mut high) = (1e-30_f64, 1e4_f64);
    for _ in 0..HALVINGS {
        let middle = (low * high).sqrt();
        let overbooked = volume.at(&vec![middle; clusters]).1.iter().sum::<f64>() > 0.0;
        *(if overbooked { &mut low } else { &mut high }) = middle;
        if volume.is_costly() && search.clock.is_up() {
            break;
        }
    }
    let mut best = vec![high; clusters];
    let mut bound = volume.at(&best).0;
    if clusters > 1 {
        let mut ellipsoid = Ellipsoid::new(best.clone(), 10.0 * (high + 1.0));
        for _ in 0..MOST_STEPS.min(STEPS_PER_PAIR * clusters * clusters) {
            let prices = &ellipsoid.centre;
            let slope = match prices.iter().position(|&price| price < 0.0) {
                Some(negative) => (0..clusters).map(|c| f64::from(c == negative)).collect(),
                None => {
                    let (value, slope) = volume.at(prices);
                    if value > bound {
                        (bound, best) = (value, prices.clone());
                    }
                    slope
                }
            };
            if !ellipsoid.keep_towards(&slope) || search.clock.is_up() {
                break;
            }
        }
    }
    search.prove(bound);
    best
}

/// What the prices of the clusters' time come to, with a margin for rounding.
pub(super) fn rent(instance: &Instance, prices: &[f64]) -> f64 {
    let cores = instance.pools.iter().zip(prices).map(|(pool, price)| pool.cores as f64 * price);
    cores.sum::<f64>() * (1.0 + instance.tolerance() + 1e-13)
}

/// The tasks' sizes, added up by the lanes that they may use.
struct Volume<'a> {
    instance: &'a Instance<'a>,
    kinds: Vec<(Range<usize>, f64)>,
}

impl<'a> Volume<'a> {
    fn new(instance: &'a Instance<'a>) -> Self {
        let mut sizes: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for (j, size) in instance.size.iter().enumerate() {
            *sizes.entry((instance.menu(j).start, instance.menu(j).end)).or_default() += size;
        }
        Self {
            instance,
            kinds: sizes.into_iter().map(|((from, to), size)| (from..to, size)).collect(),
        }
    }

    /// Whether one evaluation takes longer than a look at the clock.
    fn is_costly(&self) -> bool {
        self.kinds.len() > 16
    }

    /// The bound at these prices, and its slope.
    fn at(&self, prices: &[f64]) -> (f64, Vec<f64>) {
        let mut bound = -rent(self.instance, prices);
        let mut slope: Vec<f64> =
            self.instance.pools.iter().map(|pool| -(pool.cores as f64)).collect();
        for (menu, size) in &self.kinds {
            let offers = self.instance.lanes[menu.clone()].iter().map(|lane| {
                let point = lane.cost.best(prices[lane.cluster]);
                (point.energy + prices[lane.cluster] * point.time, point.time, lane.cluster)
            });
            if let Some((cost, time, cluster)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
                bound += size * cost;
                slope[cluster] += size * time;
            }
        }
        (bound, slope)
    }
}

/// An ellipsoid, in two dimensions or more, that holds the best prices.
struct Ellipsoid {
    centre: Vec<f64>,
    shape: Vec<Vec<f64>>,
}

impl Ellipsoid {
    fn new(centre: Vec<f64>, radius: f64) -> Self {
        let row =
            |i| (0..centre.len()).map(|j| if i == j { radius * radius } else { 0.0 }).collect();
        Self { shape: (0..centre.len()).map(row).collect(), centre }
    }

    /// Shrinks around the half that `slope` points into, unless there is nothing left to gain.
    fn keep_towards(&mut self, slope: &[f64]) -> bool {
        let along = |row: &Vec<f64>| row.iter().zip(slope).map(|(a, b)| a * b).sum::<f64>();
        let towards: Vec<f64> = self.shape.iter().map(along).collect();
        let (n, squared) = (slope.len() as f64, along(&towards));
        if !squared.is_normal() || squared < 0.0 {
            return false;
        }
        for ((centre, row), &own) in self.centre.iter_mut().zip(&mut self.shape).zip(&towards) {
            *centre += own / (squared.sqrt() * (n + 1.0));
            for (entry, other) in row.iter_mut().zip(&towards) {
                *entry = n * n / (n * n - 1.0) * (*entry - 2.0 / (n + 1.0) * own * other / squared);
            }
        }
        true
    }
}
