//! The path bound, which knows shared clocks and gives each cluster its own price in each stretch.
//!
//! The tasks of the longest path run one after another, so they cut time into *segments*. Every other
//! task is *side work*, and can run only in the segments between its last ancestor and its first
//! descendant on the path. While a path task runs, it holds one core of one cluster, and if the clock
//! is shared it sets the speed of that cluster's other cores.
//!
//! Give time a price `T`, and a unit of side work in segment `i` a value `s_i`. A core at a level
//! with duration `t` and energy `e` for a unit of work then earns `max(0, (s_i - e) / t)`. Let
//! `R(s)` be what all cores earn at their best levels, and `R(s, c, l)` the same while a path task
//! runs on cluster `c` at level `l`. If every `R(s_i) <= T`, no plan beats
//!
//! ```text
//! sum over side tasks of size * (least s_i of its segments)
//!     + sum_i size_i * min over c, l of (e + t * (T - R(s_i, c, l)))  -  T * deadline
//! ```
//!
//! The best values rise with the density of side work, so the segments fall into blocks of one value
//! that do not depend on `T`. They are the critical intervals of Yao, Demers and Shenker (1995).

use crate::graph::later;
use crate::instance::{Instance, Point, SpeedTable};
use crate::search::{Listing, Method, Search, Turn};

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        !instance.is_mapped
            && (!instance.has_identical_cores()
                || (instance.cores_are_scarce() && instance.len() > FLOW_IS_QUICK))
    },
    start: |_| Box::new(PathBound),
    share: |_| 1.0,
    delay: 0.0,
};

/// On identical cores the flow bound is stronger, and up to this many tasks it is quick too.
const FLOW_IS_QUICK: usize = 250;

/// A longer path's tasks share segments.
const MOST_SEGMENTS: usize = 40;

/// The price of time is a useful hint only if the kind has this share of the tasks' sizes.
const MOST_OF_THE_WORK: f64 = 0.8;

/// Steps of each golden-section search.
const STEPS: usize = 22;

/// The price of time is sought within this factor of the tasks' dearest energy, either way.
const PRICE_SPAN: f64 = 1e4;

/// Taken off for rounding, as a share of the terms that the bound is a difference of.
const MARGIN: f64 = 1e-11;

struct PathBound;

impl<'a> Method<'a> for PathBound {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let instance = search.instance;
        let sizes = instance.kind_sizes();
        // The other kinds of task count at their cheapest, and take no time.
        let Some(kind) = (0..sizes.len()).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])) else {
            return Turn::Done;
        };
        let size =
            |j: usize| if instance.kind[j] as usize == kind { instance.size[j] } else { 0.0 };
        let Some(earners) = Earners::new(instance, kind) else { return Turn::Done };
        let others =
            instance.least(|table| table.cost.priced(0.0)) - sizes[kind] * earners.cheapest;
        let blocks = blocks(instance, size);
        let at = |log_price: f64| earners.bound(&blocks, log_price.exp(), 1.0 + instance.tolerance);
        let typical = earners.dearest * sizes[kind];
        let (log_price, bound) =
            maximise(at, (typical / PRICE_SPAN).ln(), (typical * PRICE_SPAN).ln());
        search.budget.charge(blocks.len() * earners.points(), (STEPS * STEPS * 4) as u64);
        search
            .incumbent
            .prove(bound + others - MARGIN * (log_price.exp() + others.abs() + typical));
        if sizes[kind] > MOST_OF_THE_WORK * sizes.iter().sum::<f64>() {
            search.hints.time_price = Some(log_price.exp());
        }
        Turn::Done
    }
}

/// Segments that share one value.
struct Block {
    path: f64,
    side: f64,
}

/// The blocks, densest first.
fn blocks(instance: &Instance, size: impl Fn(usize) -> f64) -> Vec<Block> {
    let (dag, n) = (&instance.dag, instance.len());
    let tails = dag.tails(&size);
    let longest = |tasks: &mut dyn Iterator<Item = usize>| {
        tasks.max_by(|&a, &b| tails[a].total_cmp(&tails[b]))
    };
    let path: Vec<usize> =
        std::iter::successors(longest(&mut (0..n)), |&j| longest(&mut dag.after.of(j))).collect();
    // Side task `j` can run beside the path's tasks `from[j]..to[j]`.
    let (mut from, mut to, mut is_side) = (vec![0; n], vec![path.len(); n], vec![true; n]);
    for (i, &j) in path.iter().enumerate() {
        (from[j], to[j], is_side[j]) = (i + 1, i, false);
    }
    (0..n).for_each(|j| from[j] = dag.before.of(j).map(|p| from[p]).fold(from[j], usize::max));
    (0..n).rev().for_each(|j| to[j] = dag.after.of(j).map(|next| to[next]).fold(to[j], usize::min));
    let side = || (0..n).filter(|&j| is_side[j] && from[j] < to[j]);

    // Segments end where most side work begins or ends.
    let mut weight = vec![0.0; path.len() + 1];
    side().for_each(|j| [from[j], to[j]].into_iter().for_each(|end| weight[end] += size(j)));
    let mut borders: Vec<usize> = (1..path.len()).filter(|&i| weight[i] > 0.0).collect();
    borders.sort_by(|&a, &b| weight[b].total_cmp(&weight[a]));
    borders.truncate(MOST_SEGMENTS - 1);
    borders.sort_unstable();
    let segment = |i: usize| borders.partition_point(|&border| border <= i);
    let count = borders.len() + 1;
    let (mut lengths, mut work) = (vec![0.0; count], vec![vec![0.0; count]; count]);
    path.iter().enumerate().for_each(|(i, &j)| lengths[segment(i)] += size(j));
    side().for_each(|j| work[segment(from[j])][segment(to[j] - 1)] += size(j));
    let mut blocks = critical_intervals(lengths, work);
    // Rounding can leave a task no segment. It then gets the lowest value.
    let stray = (0..n).filter(|&j| is_side[j] && from[j] >= to[j]).map(size).sum();
    blocks.push(Block { path: 0.0, side: stray });
    blocks
}

/// Takes out the interval of segments with the most side work for its length, again and again.
/// `work[a][b]` is the work that can use the segments from `a` to `b`.
fn critical_intervals(mut lengths: Vec<f64>, mut work: Vec<Vec<f64>>) -> Vec<Block> {
    let (count, mut blocks) = (lengths.len(), Vec::new());
    loop {
        let (mut best, mut densest) = (None, 0.0);
        let mut ending_at = vec![0.0; count];
        for a in (0..count).rev() {
            let (mut side, mut path) = (0.0, 0.0);
            for b in a..count {
                ending_at[b] += work[a][b];
                (side, path) = (side + ending_at[b], path + lengths[b]);
                if side > 0.0 && side / path > densest {
                    (best, densest) = (Some((a..b + 1, Block { path, side })), side / path);
                }
            }
        }
        let Some((interval, block)) = best else { break };
        lengths[interval.clone()].fill(0.0);
        work[interval.clone()].iter_mut().for_each(|row| row[interval.clone()].fill(0.0));
        blocks.push(block);
    }
    blocks.push(Block { path: lengths.iter().sum(), side: 0.0 });
    blocks
}

/// The clusters that can run one kind of task.
struct Earners {
    /// Each one's cores, whether they share a clock, and the corners of a hull under its choices.
    clusters: Vec<(f64, bool, Vec<Point>)>,
    cheapest: f64,
    dearest: f64,
}

impl Earners {
    /// `None` if the kind can take no time.
    fn new(instance: &Instance, kind: usize) -> Option<Self> {
        let tables = || instance.kinds.of(kind).map(|table| &instance.tables[table]);
        let clusters = tables().map(|table| {
            let group = &instance.clusters[table.cluster];
            (group.cores as f64, group.shared_clock && !repeats_a_speed(table), table.cost.floor())
        });
        let cheapest = tables().map(|table| table.cost.priced(0.0)).fold(f64::MAX, f64::min);
        let dearest = tables().map(|table| table.dearest().abs()).fold(cheapest.abs(), f64::max);
        let takes_time = tables().all(|table| table.fastest().time > 0.0);
        takes_time.then(|| Self { clusters: clusters.collect(), cheapest, dearest })
    }

    fn points(&self) -> usize {
        self.clusters.iter().map(|(.., points)| points.len()).sum()
    }

    /// `R(s)`.
    fn earnings(&self, value: f64) -> f64 {
        self.clusters.iter().map(|(cores, _, points)| cores * best_earning(points, value)).sum()
    }

    /// What a unit of the path costs.
    fn path_cost(&self, value: f64, price: f64) -> f64 {
        let net_price = price - self.earnings(value);
        let on_cluster = |(cores, shared_clock, points): &(f64, bool, Vec<Point>)| {
            let best = best_earning(points, value);
            let cost = |point: &Point| {
                let beside = if *shared_clock { earning(point, value) } else { best };
                point.energy + point.time * (net_price + cores * best - (cores - 1.0) * beside)
            };
            points.iter().map(cost).fold(f64::MAX, f64::min)
        };
        self.clusters.iter().map(on_cluster).fold(f64::MAX, f64::min)
    }

    /// The highest value at which the cores earn no more than the price, from below.
    fn highest_value(&self, price: f64) -> f64 {
        let points = || self.clusters.iter().flat_map(|(.., points)| points);
        let mut low = points().map(|point| point.energy).fold(f64::MAX, f64::min);
        let mut high =
            points().map(|point| point.energy + price * point.time).fold(f64::MAX, f64::min);
        for _ in 0..STEPS {
            let middle = (low + high) / 2.0;
            *(if self.earnings(middle) <= price { &mut low } else { &mut high }) = middle;
        }
        low
    }

    fn bound(&self, blocks: &[Block], price: f64, deadline: f64) -> f64 {
        let mut highest = self.highest_value(price);
        let lowest = self.cheapest.min(highest);
        let mut bound = -price * deadline;
        for block in blocks {
            let worth = |value: f64| block.side * value + block.path * self.path_cost(value, price);
            // A side task may use any earlier block, so values must not rise.
            let (value, most) = match block.side > 0.0 {
                true => maximise(worth, lowest, highest),
                false => (lowest, worth(lowest)),
            };
            (highest, bound) = (value, bound + most);
        }
        bound
    }
}

/// Whether two modes of different durations have one speed. Tasks on a shared clock may then differ.
fn repeats_a_speed(table: &SpeedTable) -> bool {
    let mut modes: Vec<(f64, f64)> = table.usable().iter().map(|c| (c.speed, c.time)).collect();
    modes.sort_by(|a, b| a.0.total_cmp(&b.0));
    modes.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
}

fn earning(point: &Point, value: f64) -> f64 {
    later(0.0, (value - point.energy) / point.time)
}

fn best_earning(points: &[Point], value: f64) -> f64 {
    points.iter().fold(0.0, |best, point| later(best, earning(point, value)))
}

/// Where a function with one peak is highest, and its value there, by golden-section search.
fn maximise(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> (f64, f64) {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let at = |x: f64| (x, function(x));
    let (mut left, mut right) = (at(high - GOLDEN * (high - low)), at(low + GOLDEN * (high - low)));
    for _ in 0..STEPS {
        if left.1 < right.1 {
            (low, left) = (left.0, right);
            right = at(low + GOLDEN * (high - low));
        } else {
            (high, right) = (right.0, left);
            left = at(high - GOLDEN * (high - low));
        }
    }
    if left.1 < right.1 { right } else { left }
}
