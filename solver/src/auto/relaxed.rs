//! The relaxation of a problem whose cores are to be chosen: the graph alone, and windows for the
//! cores.

use super::{prices, speeds};
use crate::convex::{Cut, Iterate, Program, Relaxation, Windows};
use crate::cost::{Cost, Point};
use crate::search::Search;
use std::collections::BTreeMap;

/// Each cut costs a solve of the Laplacian in every iteration.
const MOST_CUTS: usize = 24;
const CUTS_PER_ROUND: usize = 6;
const MOST_ROUNDS: usize = 12;

/// A cut is dropped once its price times its capacity is below this share of the bound.
const SLACK_CUT: f64 = 1e-5;

/// A bound is tried if it promises this share of what is left to prove.
const WORTH_TRYING: f64 = 0.02;

/// The discrete bound's cells are to lose at most one part in this many of the gap.
const CELL_ACCURACY: f64 = 8.0;

/// One pass of the discrete bound takes at most this many operations. It also bounds the memory.
const MOST_CELL_OPERATIONS: usize = 100_000_000;
const MOST_CELLS: usize = 1 << 16;

pub(super) struct Relaxed<'a> {
    relaxation: Relaxation<'a>,
    iterate: Iterate,
    /// Costs that lie nowhere above each task's ways, plus what `rent` takes off again.
    floors: Vec<&'a Cost>,
    rent: f64,
}

impl<'a> Relaxed<'a> {
    /// Solves on `costs`, with the one window from the start to the deadline, and proves what the
    /// flow does for the `floors`.
    pub fn new<'s: 'a>(
        search: &mut Search<'s>,
        costs: Vec<&'a Cost>,
        floors: Vec<&'a Cost>,
        rent: f64,
    ) -> Self {
        let instance = search.instance;
        let cores = instance.cores_are_scarce().then(|| instance.cores());
        let relaxation =
            Relaxation::new(Program { cores, ..Program::new(instance, &instance.dag, costs) });
        let mut relaxed = Self { relaxation, iterate: Iterate::default(), floors, rent };
        relaxed.solve(search);
        relaxed
    }

    fn solve(&mut self, search: &mut Search) {
        let enough = search.sufficient_bound() + self.rent;
        self.iterate = self.relaxation.solve(speeds::gap(search), enough, search.clock);
        search.prove(self.relaxation.bound(&self.iterate, 1.0, |j| self.floors[j]) - self.rent);
    }

    /// Each task's duration.
    pub fn times(&self) -> Vec<f64> {
        self.relaxation.times(&self.iterate)
    }

    /// Adds the windows that are most overfull and solves again, until there are none.
    pub fn tighten(&mut self, search: &mut Search) {
        if search.is_over() || !search.instance.cores_are_scarce() {
            return;
        }
        let windows = Windows::new(&self.relaxation.network);
        for _ in 0..MOST_ROUNDS {
            let (cuts, iterate) = (&mut self.relaxation.cuts, &self.iterate);
            let mut broken = windows.broken(iterate, search.instance.cores(), CUTS_PER_ROUND);
            broken.retain(|cut| !cuts.contains(cut));
            if cuts.len() + broken.len() > MOST_CUTS {
                let (mut prices, worth) = (iterate.prices.iter(), SLACK_CUT * iterate.bound.abs());
                cuts.retain(|cut| {
                    prices.next().is_some_and(|q| q * cut.capacity(&iterate.events) > worth)
                });
                broken.truncate(MOST_CUTS.saturating_sub(cuts.len()));
            }
            if broken.is_empty() || search.is_over() {
                return;
            }
            cuts.append(&mut broken);
            self.solve(search);
        }
    }

    /// Solves again on the floors themselves.
    pub fn sharpen(&mut self, search: &mut Search) {
        let differ =
            self.relaxation.costs.iter().zip(&self.floors).any(|(a, b)| !std::ptr::eq(*a, *b));
        if differ && !search.is_over() {
            self.relaxation.costs.clone_from(&self.floors);
            self.solve(search);
        }
    }

    /// Tries the bounds that go beyond the convex program, for one cluster with a clock for each
    /// core.
    pub fn strengthen(&mut self, search: &mut Search) {
        let worth = |search: &Search| {
            let wanted = search.sufficient_bound() - search.bound();
            (WORTH_TRYING * wanted).min(WORTH_TRYING * search.bound().abs())
        };
        if !search.is_over()
            && let Some(relaxation) = self.relaxation.packed(&self.iterate, worth(search))
        {
            let floors = self.floors.clone();
            Self { relaxation, iterate: Iterate::default(), floors, rent: self.rent }.solve(search);
        }
        if !search.is_over() {
            let ramps = self.relaxation.ramps(&self.iterate, worth(search));
            self.branch(search, ramps);
        }
        if search.instance.is_discrete() {
            self.count_levels(search);
        }
    }

    /// Proves the least of the bounds that each of these cuts gives.
    fn branch(&mut self, search: &mut Search, cuts: Vec<Cut>) {
        let mut least = None;
        for cut in cuts {
            self.relaxation.cuts.push(cut);
            let enough = least.unwrap_or(search.sufficient_bound());
            let iterate = self.relaxation.solve(speeds::gap(search), enough, search.clock);
            let bound = self.relaxation.bound(&iterate, 1.0, |j| self.floors[j]);
            self.relaxation.cuts.pop();
            if bound <= search.bound() || search.clock.is_up() {
                return;
            }
            least = Some(least.map_or(bound, |least: f64| least.min(bound)));
        }
        least.into_iter().for_each(|least| search.prove(least));
    }

    /// Proves the discrete bound on ever finer cells, while it gains and the cells matter.
    fn count_levels(&self, search: &mut Search) {
        let relaxation = &self.relaxation;
        let (depth, most) = (
            relaxation.depth(),
            MOST_CELLS.min(MOST_CELL_OPERATIONS / relaxation.operations_per_cell()),
        );
        let gap =
            |search: &Search| search.gap_between(search.energy().min(f64::MAX), search.bound());
        // Rounding to cells loses about `depth / cells` of the energy.
        let mut directions = vec![false, true];
        let mut cells = 0;
        while !search.is_over() && cells < most && (cells as f64) < depth * 4.0 / search.target_gap
        {
            cells = ((CELL_ACCURACY * depth / gap(search)) as usize).max(4 * cells).min(most);
            let before = search.bound();
            if cells < 2 || depth / cells as f64 > gap(search) {
                return;
            }
            let mut best = (f64::MIN, false);
            for &backward in &directions {
                let Some(bound) =
                    relaxation.discrete_bound(&self.iterate, cells, backward, search.clock)
                else {
                    return;
                };
                search.prove(bound);
                best = if bound > best.0 { (bound, backward) } else { best };
            }
            if search.bound() <= before {
                return;
            }
            directions = vec![best.1];
        }
    }
}

/// Proves a bound for a board, as if every core had its own clock and tasks could be split between
/// clusters. Windows count all cores alike, so dearer clusters pay their `prices` on top.
pub(super) fn prove_for_board(search: &mut Search, prices: &[f64]) {
    let instance = search.instance;
    let common = prices.iter().copied().fold(f64::MAX, f64::min);
    let shares: &[f64] =
        if prices.iter().any(|&price| price > common) { &[1.0, 0.5] } else { &[0.0] };
    for share in shares {
        if search.is_over() {
            return;
        }
        let prices: Vec<f64> = prices.iter().map(|price| share * (price - common)).collect();
        let pooled = |(from, to): (usize, usize)| match &instance.lanes[from..to] {
            [lane] if prices[lane.cluster] == 0.0 => lane.cost.clone(),
            lanes => {
                let points = lanes.iter().flat_map(|lane| {
                    let price = prices[lane.cluster];
                    let priced = move |p: Point| Point { energy: p.energy + price * p.time, ..p };
                    lane.cost.floor().into_iter().map(priced)
                });
                Cost::hull(points.collect())
            }
        };
        let menu = |j: usize| (instance.menu(j).start, instance.menu(j).end);
        let mut costs = BTreeMap::new();
        for j in 0..instance.len() {
            costs.entry(menu(j)).or_insert_with(|| pooled(menu(j)));
        }
        let costs: Vec<&Cost> = (0..instance.len()).map(|j| &costs[&menu(j)]).collect();
        Relaxed::new(search, costs.clone(), costs, prices::rent(instance, &prices)).tighten(search);
    }
}
