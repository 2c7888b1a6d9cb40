//! A bound that knows that a task cannot be split between cores.
//!
//! Whatever the cores in an interval run, each has some load, and by convexity takes no less energy
//! than one task of that size would. So the interval's tasks may be replaced by one for each core, if
//! their sizes are no less even than any packing's loads. How even those can be follows from the
//! pigeonhole principle: five long tasks on four cores put two on one.

use crate::convex::{Arc, Cut, Iterate, Relaxation};
use crate::graph::Lists;
use std::iter::repeat_n;

/// The pigeonhole principle is tried on up to this many of the largest tasks for each core.
const TASKS_PER_CORE: usize = 6;

/// An interval whose tasks are replaced by loads.
struct Packing<'c> {
    interval: &'c Cut,
    loads: Vec<Arc>,
    /// What that adds to the energy if no event moves.
    gain: f64,
}

impl<'a> Relaxation<'a> {
    /// The relaxation with loads in those of its intervals where they raise the energy by more than
    /// `worth`, if there are any. Its arcs no longer give the tasks' durations.
    pub fn packed(&self, iterate: &Iterate, worth: f64) -> Option<Self> {
        let arcs = &self.network.arcs;
        let tasks_on = Lists::group(arcs.len(), self.network.arc_of.iter().copied().zip(0..));
        let mut packings: Vec<Packing> =
            self.cuts.iter().filter_map(|cut| self.pack(cut, iterate, &tasks_on)).collect();
        packings.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let mut replaced = vec![false; arcs.len()];
        packings.retain(|packing| {
            let inside = || packing.interval.arcs.iter().map(|&a| a as usize);
            let is_chosen = packing.gain > worth && inside().all(|a| !replaced[a]);
            inside().for_each(|a| replaced[a] |= is_chosen);
            is_chosen
        });
        if packings.is_empty() {
            return None;
        }

        // A replaced arc stays as a link, as long as it is at top speed.
        let stand_in = |(a, arc): (usize, &Arc)| match self.cost(a).filter(|_| replaced[a]) {
            Some(cost) => arc.as_link(cost.range().0 * arc.size),
            None => *arc,
        };
        let loads = packings.iter().flat_map(|packing| packing.loads.iter().copied());
        let mut all: Vec<(Arc, usize)> =
            arcs.iter().enumerate().map(stand_in).chain(loads).zip(0..).collect();
        all.sort_by_key(|(arc, _)| arc.tail);
        let mut place = vec![0; all.len()];
        all.iter().zip(0..).for_each(|(&(_, old), new)| place[old] = new);
        let moved = |cut: &Cut| {
            let kept = cut.arcs.iter().filter(|&&a| !replaced[a as usize]);
            Cut { arcs: kept.map(|&a| place[a as usize]).collect(), weights: cut.weights.clone() }
        };
        let cuts = self.cuts.iter().map(moved).filter(|cut| !cut.arcs.is_empty()).collect();
        let network = self.network.with_arcs(all.into_iter().map(|(arc, _)| arc).collect());
        Some(self.on(network, cuts))
    }

    fn pack<'c>(
        &self,
        interval: &'c Cut,
        iterate: &Iterate,
        tasks_on: &Lists,
    ) -> Option<Packing<'c>> {
        let (from, to, cores) = interval.interval()?;
        let inside = || interval.arcs.iter().map(|&a| a as usize);
        let model = self.network.arcs[inside().next()?];
        let (cost, kind) = (self.costs[model.task()?], self.instance.kind[model.task()?]);
        let tasks = || inside().flat_map(|a| tasks_on.of(a));
        // A lone table, since a pooled cost holds prices that the loads would not pay for.
        if self.instance.kinds[kind as usize].len() > 1
            || tasks().any(|j| self.instance.kind[j] != kind)
        {
            return None;
        }
        let loads =
            most_even_loads(tasks().map(|j| self.instance.size[j]).collect(), cores as usize);
        let energy = |size: f64, time: f64| {
            let (shortest, longest) = cost.range();
            let beyond = (shortest * size - time).max(0.0) * cost.marginal(shortest);
            if size > 0.0 {
                size * cost.energy((time / size).clamp(shortest, longest)) + beyond
            } else {
                0.0
            }
        };
        let span = iterate.events[to] - iterate.events[from];
        let packed: f64 = loads.iter().map(|&load| energy(load, span)).sum();
        let apart: f64 =
            inside().map(|a| energy(self.network.arcs[a].size, iterate.lengths[a])).sum();
        let loads = loads.into_iter().map(|load| model.between(from, to, load)).collect();
        Some(Packing { interval, loads, gain: packed - apart })
    }
}

/// Loads, largest first, whose first `k` add up to no more than the `k` largest of any packing of
/// these sizes on the cores, for every `k`.
fn most_even_loads(mut sizes: Vec<f64>, cores: usize) -> Vec<f64> {
    sizes.sort_by(|a, b| b.total_cmp(a));
    let mut sums = vec![0.0];
    sizes.iter().for_each(|size| sums.push(sums[sums.len() - 1] + size));
    // Of the `r` largest tasks, the `k` cores that have most hold at least this much.
    let held = |k: usize, r: usize| sums[r] - sums[r - (r / cores * k + k.min(r % cores))];
    // That peaks wherever `r` is `k` more than a multiple of the cores.
    let most = sizes.len().min(TASKS_PER_CORE * cores);
    let least = |k: usize| match k == cores {
        true => sums[sizes.len()],
        false => (0..TASKS_PER_CORE).map(|q| held(k, most.min(q * cores + k))).fold(0.0, f64::max),
    };
    // The sums of sorted loads are concave in `k`, so they are above the concave hull of these.
    // Each run is a side of that hull: its rise and its length.
    let mut runs: Vec<(f64, usize)> = Vec::new();
    for k in 0..cores {
        let mut run = (least(k + 1) - least(k), 1);
        while let Some(last) = runs.pop_if(|last| last.0 / last.1 as f64 <= run.0 / run.1 as f64) {
            run = (last.0 + run.0, last.1 + run.1);
        }
        runs.push(run);
    }
    let side = |(rise, length): (f64, usize)| repeat_n((rise / length as f64).max(0.0), length);
    runs.into_iter().flat_map(side).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_tasks_on_four_cores_put_the_two_smallest_together() {
        assert_eq!(most_even_loads(vec![5.0, 4.0, 6.0, 4.0, 7.0], 4)[0], 8.0);
    }

    #[test]
    fn many_small_tasks_spread_evenly_beside_a_large_one() {
        let sizes = [vec![10.0], vec![1.0; 8]].concat();
        assert_eq!(most_even_loads(sizes, 3), [10.0, 4.0, 4.0]);
    }

    #[test]
    fn a_hundred_thousand_cores_take_one_pair_and_share_the_rest() {
        let loads = most_even_loads(vec![1.0; 100_001], 100_000);
        assert_eq!((loads[0], loads[1], loads[99_999]), (2.0, 1.0, 1.0));
    }
}
