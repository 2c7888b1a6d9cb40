//! Sweeps: dynamic programming over the events of an order's network.
//!
//! One sweep lets every event of the order's network move by a whole number of steps, and finds
//! the best moves of all events together by dynamic programming (see [`Contraction`]). A task then
//! takes the cheapest choice that fits between its two events. Sweeps differ in the size of the step,
//! so that both long and short tasks get to trade levels.

use super::contraction::Contraction;
use crate::budget::{Budget, Work};
use crate::convex::{Arc, Network, SOURCE};
use crate::graph::later;
use crate::instance::{Choice, energy_of};
use crate::random::{Random, share_or_end};
use crate::timing::Order;
use rand::Rng;

/// A sweep spans a multiple in this range of some task's next change of level.
const SPANS: std::ops::Range<f64> = 1.0..2.5;

/// The work of a sweep, for each arc and each step of its reach.
const WORK_PER_ENTRY: Work = 12;

/// A sweep must save this share of the energy to count as an improvement.
const NOTICEABLE: f64 = 1e-7;

/// The table entries that one sweep may fill: it bounds memory, and makes steps coarser on large
/// graphs.
const ENTRIES_PER_SWEEP: usize = 4_000_000;

/// The [`Sweeper::reach`] of a first try.
pub(crate) const LEAST_REACH: usize = 16;

pub(crate) struct Sweeper<'a> {
    pub order: Order<'a>,
    network: Network,
    contraction: Contraction,
    /// How many steps an event may move from its neighbours. More are finer, and slower.
    pub reach: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(order: Order<'a>) -> Self {
        let network = Network::new(order.instance, &order.dag, |_, _| false);
        Self { order, network, contraction: Contraction::default(), reach: LEAST_REACH }
    }

    /// Sweeps until `patience` sweeps in a row have saved nothing, or the energy is down to
    /// `enough`. The choices must meet the deadlines, and go on doing so.
    pub fn improve(
        &mut self,
        choices: &mut [Choice],
        patience: usize,
        enough: f64,
        random: &mut Random,
        budget: &Budget,
    ) {
        let (mut energy, mut idle_sweeps) = (energy_of(choices), 0);
        while idle_sweeps < patience && energy > enough && !budget.is_up() {
            self.sweep(choices, 0.0, random, budget);
            let before = std::mem::replace(&mut energy, energy_of(choices));
            idle_sweeps =
                if energy < before - NOTICEABLE * before.abs() { 0 } else { idle_sweeps + 1 };
        }
    }

    /// One sweep. With `noise`, each task's energies are misjudged by up to that share, which leads
    /// out of a local optimum.
    pub fn sweep(
        &mut self,
        choices: &mut [Choice],
        noise: f64,
        random: &mut Random,
        budget: &Budget,
    ) {
        let Some(span) = self.pick_span(choices, random) else { return };
        let arcs = &self.network.arcs;
        let reach = (ENTRIES_PER_SWEEP / (4 * arcs.len())).clamp(2, self.reach);
        budget.charge(arcs.len() * reach, WORK_PER_ENTRY);
        let step = span / reach as f64;
        let length = |arc: &Arc| arc.task().map_or(arc.size, |j| choices[j].time);
        let events = self.events(&arcs.iter().map(length).collect::<Vec<f64>>(), random);
        let room =
            |arc: &Arc| later(length(arc), events[arc.head as usize] - events[arc.tail as usize]);
        let rooms: Vec<f64> = arcs.iter().map(room).collect();

        let sink = self.network.sink();
        let grounded = |v: usize| if v == sink { SOURCE } else { v };
        self.contraction.clear(self.network.nodes, reach);
        for (arc, &room) in arcs.iter().zip(&rooms) {
            let weight =
                if noise > 0.0 { 1.0 + noise * random.random_range(-1.0..1.0) } else { 1.0 };
            // The first move of the head, counted from the furthest back, that leaves this much time.
            let first = |time: f64| ((time - room) / step).ceil() + reach as f64;
            let (tail, head) = arc.ends();
            self.contraction.add(grounded(tail), grounded(head), |table| match arc.task() {
                None => table[first(arc.size) as usize..].fill(0.0),
                Some(j) if self.order.tables[j].range.is_some() => {
                    let shortest = first(self.order.shortest(j)) as usize;
                    for (i, entry) in table.iter_mut().enumerate().skip(shortest) {
                        let time = room + step * (i as f64 - reach as f64);
                        let choice =
                            self.order.instance.choice_within(j, self.order.tables[j], time);
                        *entry = (choice.energy - choices[j].energy) as f32;
                    }
                }
                Some(j) => {
                    let (all, size) = (&self.order.tables[j].choices, arc.size);
                    let shortest_room = room - span;
                    let from = all.partition_point(|choice| choice.time * size <= shortest_room);
                    for choice in &all[from.saturating_sub(1)..] {
                        let Some(rest) = table.get_mut(first(choice.time * size) as usize..) else {
                            break;
                        };
                        rest.fill((weight * (choice.energy * size - choices[j].energy)) as f32);
                    }
                }
            });
        }
        let Some(moves) = self.contraction.solve(random, budget) else { return };
        for (arc, room) in arcs.iter().zip(rooms) {
            let Some(j) = arc.task() else { continue };
            let (tail, head) = arc.ends();
            let room = room + step * f64::from(moves[grounded(head)] - moves[grounded(tail)]);
            choices[j] = self.order.instance.choice_within(j, self.order.tables[j], room);
        }
    }

    /// How far an event may move from its neighbours: a few times some task's next change of level.
    fn pick_span(&self, choices: &[Choice], random: &mut Random) -> Option<f64> {
        let change = |j: usize| {
            let (all, size) = (&self.order.tables[j].choices, self.order.instance.size[j]);
            let i = all
                .partition_point(|choice| choice.time * size <= choices[j].time)
                .clamp(1, all.len().max(2) - 1);
            all.get(i).map_or(0.0, |choice| (choice.time - all[i - 1].time) * size)
        };
        // The longest of a few, since long tasks hold most of the energy.
        let draws = 1 << random.random_range(0..5);
        let drawn =
            (0..draws).map(|_| change(random.random_range(0..choices.len()))).fold(0.0, f64::max);
        let change =
            if drawn > 0.0 { drawn } else { (0..choices.len()).map(change).fold(0.0, f64::max) };
        (change > 0.0).then(|| change * random.random_range(SPANS))
    }

    /// Times for the events that leave each arc its length: all early, all late, or in between.
    fn events(&self, lengths: &[f64], random: &mut Random) -> Vec<f64> {
        let (before, after) = self.network.longest_paths(lengths);
        let end = later(1.0, before[self.network.sink()]);
        let lateness = share_or_end(random);
        let time = |(before, after): (&f64, &f64)| before + lateness * (end - after - before);
        let mut events: Vec<f64> = before.iter().zip(&after).map(time).collect();
        (events[SOURCE], events[self.network.sink()]) = (0.0, end);
        events
    }
}
