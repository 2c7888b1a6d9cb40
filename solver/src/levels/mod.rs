//! Chooses among discrete ways on a fixed order: wins back the slack that rounding leaves.
//!
//! One sweep lets every event of the order's network move by a whole number of steps, and finds
//! the best moves of all events together by dynamic programming (see [`contraction`]). A task then
//! takes the cheapest way that fits between its two events. Sweeps differ in the size of the step,
//! so that both long and short tasks get to trade levels.

mod contraction;
mod convolve;
mod dive;
mod round;

pub(crate) use dive::dive;
pub(crate) use round::round;

use crate::Random;
use crate::clock::Clock;
use crate::convex::network::{Arc, Network, SOURCE};
use crate::graph::later;
use crate::schedule::Order;
use crate::ways::{self, Way};
use contraction::Contraction;
use rand::Rng;

/// A sweep must save this share of the energy to count as an improvement.
const NOTICEABLE: f64 = 1e-7;

/// The table entries that one sweep may fill: it bounds memory, and makes steps coarser on large
/// graphs.
const ENTRIES_PER_SWEEP: usize = 4_000_000;

/// The [`Leveller::reach`] of a first try.
pub(crate) const LEAST_REACH: usize = 16;

pub(crate) struct Leveller<'a> {
    order: &'a Order<'a>,
    network: Network,
    contraction: Contraction,
    /// How many steps an event may move from its neighbours. More are finer, and slower.
    pub reach: usize,
}

impl<'a> Leveller<'a> {
    pub fn new(order: &'a Order<'a>) -> Self {
        let network = Network::new(order.instance, &order.dag, |_, _| false);
        Self { order, network, contraction: Contraction::default(), reach: LEAST_REACH }
    }

    /// Sweeps until `patience` sweeps in a row have saved nothing, or the energy is down to
    /// `enough`. The ways must meet the deadlines, and go on doing so.
    pub fn improve(
        &mut self,
        ways: &mut [Way],
        patience: usize,
        enough: f64,
        random: &mut Random,
        clock: &Clock,
    ) {
        let (mut energy, mut idle_sweeps) = (ways::energy(ways), 0);
        while idle_sweeps < patience && energy > enough && !clock.is_up() {
            self.sweep(ways, 0.0, random, clock);
            let before = std::mem::replace(&mut energy, ways::energy(ways));
            idle_sweeps =
                if energy < before - NOTICEABLE * before.abs() { 0 } else { idle_sweeps + 1 };
        }
    }

    /// One sweep. With `noise`, each task's energies are misjudged by up to that share, which leads
    /// out of a local optimum.
    pub fn sweep(&mut self, ways: &mut [Way], noise: f64, random: &mut Random, clock: &Clock) {
        let Some(span) = self.pick_span(ways, random) else { return };
        let arcs = &self.network.arcs;
        let reach = (ENTRIES_PER_SWEEP / (4 * arcs.len())).clamp(2, self.reach);
        let step = span / reach as f64;
        let length = |arc: &Arc| arc.task().map_or(arc.size, |j| ways[j].time);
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
                Some(j) if self.order.lanes[j].range.is_some() => {
                    let shortest = first(self.order.shortest(j)) as usize;
                    for (i, entry) in table.iter_mut().enumerate().skip(shortest) {
                        let time = room + step * (i as f64 - reach as f64);
                        let way = self.order.instance.way_within(j, self.order.lanes[j], time);
                        *entry = (way.energy - ways[j].energy) as f32;
                    }
                }
                Some(j) => {
                    let (all, size) = (&self.order.lanes[j].ways, arc.size);
                    let shortest_room = room - span;
                    let from = all.partition_point(|way| way.time * size <= shortest_room);
                    for way in &all[from.saturating_sub(1)..] {
                        let Some(rest) = table.get_mut(first(way.time * size) as usize..) else {
                            break;
                        };
                        rest.fill((weight * (way.energy * size - ways[j].energy)) as f32);
                    }
                }
            });
        }
        let Some(moves) = self.contraction.solve(random, clock) else { return };
        for (arc, room) in arcs.iter().zip(rooms) {
            let Some(j) = arc.task() else { continue };
            let (tail, head) = arc.ends();
            let room = room + step * f64::from(moves[grounded(head)] - moves[grounded(tail)]);
            ways[j] = self.order.instance.way_within(j, self.order.lanes[j], room);
        }
    }

    /// How far an event may move from its neighbours: a few times some task's next change of level.
    fn pick_span(&self, ways: &[Way], random: &mut Random) -> Option<f64> {
        let change = |j: usize| {
            let (all, size) = (&self.order.lanes[j].ways, self.order.instance.size[j]);
            let i = all
                .partition_point(|way| way.time * size <= ways[j].time)
                .clamp(1, all.len().max(2) - 1);
            all.get(i).map_or(0.0, |way| (way.time - all[i - 1].time) * size)
        };
        // The longest of a few, since long tasks hold most of the energy.
        let draws = 1 << random.random_range(0..5);
        let drawn =
            (0..draws).map(|_| change(random.random_range(0..ways.len()))).fold(0.0, f64::max);
        let change =
            if drawn > 0.0 { drawn } else { (0..ways.len()).map(change).fold(0.0, f64::max) };
        (change > 0.0).then(|| change * random.random_range(1.0..2.5))
    }

    /// Times for the events that leave each arc its length: all early, all late, or in between.
    fn events(&self, lengths: &[f64], random: &mut Random) -> Vec<f64> {
        let (before, after) = self.network.longest_paths(lengths);
        let end = later(1.0, before[self.network.sink()]);
        let lateness = random.random_range(-1.0..2.0_f64).clamp(0.0, 1.0);
        let time = |(before, after): (&f64, &f64)| before + lateness * (end - after - before);
        let mut events: Vec<f64> = before.iter().zip(&after).map(time).collect();
        (events[SOURCE], events[self.network.sink()]) = (0.0, end);
        events
    }
}
