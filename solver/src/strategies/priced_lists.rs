//! Chooses among unlike or linked cores with free clocks: list schedules in which each task weighs
//! its finish against energy at its own price of time.
//!
//! A task's price is what a unit of its time saves in the best schedule, which is high on the
//! critical path. Of a few random lists, the best by energy plus priced lateness has its speeds solved.

use super::speeds::try_order;
use crate::budget::Work;
use crate::graph::later;
use crate::instance::{Choice, Instance};
use crate::random::{Random, share_or_end};
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::{Order, Schedule, by_priority, insert};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        !instance.is_coupled() && !instance.is_mapped && !instance.has_identical_cores()
    },
    start: |_| Box::new(PricedLists { best: PricedParams::default() }),
    share: |_| 2.0,
    delay: 0.0,
};

const LISTS_PER_TURN: usize = 3;
const LISTS_WITH_TRANSFERS: usize = 6;
const WORK_PER_ITEM: Work = 15;

/// Priorities misjudge durations by up to this share.
const MOST_NOISE: f64 = 0.3;

/// A list's thrift differs from that of the last winner by a factor of up to `exp` of this.
const THRIFT_SPREAD: f64 = 1.5;

/// The thrift of a task whose time is worth nothing.
const MOST_THRIFT: f64 = 1e6;

/// How one list is made.
#[derive(Clone, Copy)]
struct PricedParams {
    /// Scales how long a task will wait to save energy.
    thrift: f64,
    /// How far each task's price is moved towards the mean, from 0 to 1.
    evenness: f64,
    /// How much of each transfer's delay counts in the priorities.
    delays: f64,
    noise: f64,
    /// Whether each task without predecessors is given a cluster in advance.
    spreads_roots: bool,
}

impl Default for PricedParams {
    fn default() -> Self {
        Self { thrift: 1.0, evenness: 0.5, delays: 0.5, noise: 0.0, spreads_roots: false }
    }
}

struct PricedLists {
    best: PricedParams,
}

impl<'a> Method<'a> for PricedLists {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, price) = (search.instance, search.time_price());
        let prices = prices(instance, search.current());
        let mut winner: Option<(f64, Schedule, PricedParams)> = None;
        let lists =
            if instance.transfers.is_some() { LISTS_WITH_TRANSFERS } else { LISTS_PER_TURN };
        for i in 0..lists {
            let random = &mut search.random;
            let params = if i == 0 {
                self.best
            } else {
                PricedParams {
                    thrift: self.best.thrift
                        * random.random_range(-THRIFT_SPREAD..THRIFT_SPREAD).exp(),
                    evenness: share_or_end(random),
                    delays: random.random(),
                    noise: MOST_NOISE * random.random::<f64>().powi(3),
                    spreads_roots: instance.transfers.is_some()
                        && instance.clusters.len() > 1
                        && random.random(),
                }
            };
            let schedule = list(instance, &prices, params, random);
            search.budget.charge(instance.items() * (1 + instance.clusters.len()), WORK_PER_ITEM);
            let cost = schedule.energy() + price * schedule.lateness(instance);
            if winner.as_ref().is_none_or(|(least, ..)| cost < *least) {
                winner = Some((cost, schedule, params));
            }
            if search.budget.is_up() {
                break;
            }
        }
        if let Some((_, schedule, params)) = winner {
            self.best = params;
            let order = Order::of(instance, &schedule);
            search.offer(order.fitted(&schedule.times()));
            try_order(search, order, 0);
        }
        Turn::Again
    }
}

fn prices(instance: &Instance, schedule: &Schedule) -> Vec<f64> {
    let price = |(choice, &size): (&Choice, &f64)| {
        instance.table_of(choice).price_at(if size > 0.0 { choice.time / size } else { 0.0 })
    };
    schedule.choices.iter().zip(&instance.size).map(price).collect()
}

fn list(
    instance: &Instance,
    prices: &[f64],
    params: PricedParams,
    random: &mut Random,
) -> Schedule {
    let (dag, n) = (&instance.dag, instance.len());
    let weighted: f64 = prices.iter().zip(&instance.size).map(|(price, size)| price * size).sum();
    let mean = weighted / instance.size.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    // Only a price below the mean moves: a task on the critical path stays fast.
    let price = |j: usize| later(prices[j], prices[j] + params.evenness * (mean - prices[j]));
    let choices = |j: usize| {
        instance.tables_of(j).map(move |table| table.at_price(price(j)).scaled(instance.size[j]))
    };
    let mut tail: Vec<f64> = dag.due.iter().map(|due| 1.0 - due).collect();
    for j in (0..n).rev() {
        let time = instance.table(j).at_price(price(j)).time * instance.size[j];
        tail[j] += time * (1.0 + params.noise * random.random_range(-1.0..1.0));
        for (edge, p) in dag.edges_into(j) {
            let delay =
                instance.transfers.as_ref().map_or(0.0, |t| t.least_delay(t.payloads[edge]));
            tail[p] = later(tail[p], tail[j] + params.delays * delay);
        }
    }
    let thrift = |j: usize| (params.thrift / price(j)).min(MOST_THRIFT);
    let homes = if params.spreads_roots {
        root_clusters(instance, params.noise, random)
    } else {
        vec![None; n]
    };
    let at_home = |j: usize| {
        let home = homes[j];
        choices(j).filter(move |choice| home.is_none_or(|home| home == usize::from(choice.cluster)))
    };
    insert(instance, &by_priority(instance, &tail), at_home, thrift).schedule(instance)
}

/// A cluster for each task without predecessors, so that the work which follows them is spread
/// evenly. A list schedule would put them side by side, and leave their successors to crowd or to wait
/// for data.
fn root_clusters(instance: &Instance, noise: f64, random: &mut Random) -> Vec<Option<usize>> {
    let (dag, n) = (&instance.dag, instance.len());
    let mut work: Vec<f64> = instance.fastest_choices().iter().map(|choice| choice.time).collect();
    for j in (0..n).rev() {
        work[j] *= 1.0 + noise * random.random_range(-1.0..1.0);
        dag.before.of(j).for_each(|p| work[p] += work[j] / dag.before[j].len() as f64);
    }
    let mut roots: Vec<usize> = (0..n).filter(|&j| dag.before[j].is_empty()).collect();
    roots.sort_by(|&a, &b| work[b].total_cmp(&work[a]));
    let (mut loads, mut homes) = (vec![0.0; instance.clusters.len()], vec![None; n]);
    for j in roots {
        let with_it =
            |cluster: usize| (loads[cluster] + work[j]) / instance.clusters[cluster].cores as f64;
        homes[j] = instance
            .tables_of(j)
            .map(|table| table.cluster)
            .min_by(|&a, &b| with_it(a).total_cmp(&with_it(b)));
        homes[j].into_iter().for_each(|home| loads[home] += work[j]);
    }
    homes
}
