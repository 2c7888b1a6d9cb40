//! The relaxation of a problem whose cores are to be chosen: the graph alone, and windows for the
//! cores.

use super::{prices, speeds};
use crate::convex::{Iterate, Program, Relaxation, Windows};
use crate::cost::{Cost, Point};
use crate::search::Search;
use std::collections::BTreeMap;

/// Each cut costs a solve of the Laplacian in every iteration.
const MOST_CUTS: usize = 24;
const CUTS_PER_ROUND: usize = 6;
const MOST_ROUNDS: usize = 12;

/// A cut is dropped once its price times its capacity is below this share of the bound.
const SLACK_CUT: f64 = 1e-5;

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
            if broken.is_empty() || search.is_refuted() || search.is_over() {
                return;
            }
            cuts.append(&mut broken);
            self.solve(search);
        }
    }

    /// Solves again on the floors themselves.
    pub fn sharpen(&mut self, search: &mut Search) {
        self.relaxation.costs.clone_from(&self.floors);
        self.solve(search);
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
