//! Where the interior-point method starts: every task stretched by the slack of the longest path
//! through it, priced at its marginal energy there.

use super::arcs::{ArcState, Bend, Pair, Segment};
use super::cuts::Cuts;
use super::newton::Newton;
use crate::convex::cut::Cut;
use crate::convex::network::{Arc, SOURCE};
use crate::convex::relaxation::Relaxation;
use crate::graph::later;
use crate::instance::{Cost, saving};

/// No price starts below this, and no sum of lengths below this: the method divides by them.
const LEAST_PRICE: f64 = 1e-100;
const LEAST_LENGTH: f64 = 1e-6;

/// A deadline that top speed only just meets is moved by this much, so that there is an interior.
const ELBOW_ROOM: f64 = 1e-11;

/// Slacks start at no less than this share of what they are compared with.
const MARGIN: f64 = 0.1;

/// Each product of a slack and its multiplier starts at this share of what an arc's time is worth.
const CENTRE: f64 = 0.1;

const STRETCHES: usize = 3;

pub(super) fn method(relaxation: &Relaxation) -> Newton {
    let network = &relaxation.network;
    // A task of no size is a link of no length.
    let cost_of = |a: usize| relaxation.cost(a).filter(|_| network.arcs[a].size > 0.0);
    let range = |a: usize| {
        let (shortest, longest) = cost_of(a).map_or((1.0, 1.0), Cost::range);
        (shortest * network.arcs[a].size, longest * network.arcs[a].size)
    };
    let ranges: Vec<(f64, f64)> = (0..network.arcs.len()).map(range).collect();
    let (lengths, horizon) = stretched(relaxation, &ranges);
    let (before, after) = network.longest_paths(&lengths);
    let mut time: Vec<f64> =
        before.iter().zip(&after).map(|(b, a)| (b + horizon - a) / 2.0).collect();
    (time[SOURCE], time[network.sink()]) = (0.0, horizon);

    let marginal =
        |a: usize| cost_of(a).map_or(0.0, |cost| cost.marginal(lengths[a] / network.arcs[a].size));
    let marginals: Vec<f64> = (0..lengths.len()).map(marginal).collect();
    let worth = marginals.iter().zip(&lengths).map(|(p, x)| p * x).sum::<f64>().max(LEAST_PRICE);
    let centre = CENTRE * worth / lengths.len() as f64;
    let typical = lengths.iter().sum::<f64>().max(LEAST_LENGTH) / lengths.len() as f64;

    let (mut arcs, mut segments) =
        (Vec::with_capacity(lengths.len()), Vec::with_capacity(lengths.len()));
    for (a, arc) in network.arcs.iter().enumerate() {
        let ((shortest, longest), price) = (ranges[a], marginals[a]);
        let room = time[arc.head as usize] - time[arc.tail as usize] - lengths[a];
        let slack = later(room, MARGIN * typical);
        let pair = Pair::new(slack, later(price / 2.0, centre / slack));
        let first = segments.len() as u32;
        let mut state =
            ArcState { tail: arc.tail, head: arc.head, shortest, pair, ..ArcState::default() };
        match cost_of(a) {
            Some(Cost::Curve(curve)) => {
                let (y, w) = (lengths[a] - shortest, longest - lengths[a]);
                segments.push(Segment::new(
                    Pair::new(y, centre / y),
                    Pair::new(w, centre / w),
                    0.0,
                ));
                let (alpha, top, idle) = (curve.alpha, curve.top * arc.size, curve.idle);
                let marginal = curve.marginal(lengths[a] / arc.size).max(LEAST_PRICE);
                state.bend = Bend { alpha, top, idle, marginal, slope: 0.0 };
            }
            Some(Cost::Hull(points)) => {
                state.energy = points[0].energy * arc.size;
                segments.extend(points.windows(2).map(|side| {
                    let width = (side[1].time - side[0].time) * arc.size;
                    centred(width, saving(side[0], side[1]), price, centre)
                }));
            }
            None => {}
        }
        state.segments = first..segments.len() as u32;
        arcs.push(state);
    }

    let cut_pair = |cut: &Cut| {
        let volume = cut.volume(&lengths).max(typical);
        let slack = later(cut.capacity(&time) - volume, MARGIN * volume);
        let worth: f64 =
            cut.arcs.iter().map(|&a| marginals[a as usize] * lengths[a as usize]).sum();
        Pair::new(slack, later(worth / volume, centre / slack))
    };
    let pairs: Vec<Pair> = relaxation.cuts.iter().map(cut_pair).collect();
    Newton {
        cuts: Cuts::new(&relaxation.cuts, &pairs, &mut arcs, network.nodes),
        conductances: vec![0.0; arcs.len()],
        shift: vec![0.0; network.nodes],
        time,
        arcs,
        segments,
    }
}

/// Lengths strictly within their ranges that about meet the deadline and the cuts, and the deadline.
fn stretched(relaxation: &Relaxation, ranges: &[(f64, f64)]) -> (Vec<f64>, f64) {
    let network = &relaxation.network;
    let mut lengths: Vec<f64> = ranges.iter().map(|range| range.0).collect();
    let mut horizon = relaxation.horizon;
    for round in 0..STRETCHES {
        let (before, after) = network.longest_paths(&lengths);
        if round == 0 {
            horizon = horizon.max(before[network.sink()] + ELBOW_ROOM);
        }
        let path = |(arc, length): (&Arc, &f64)| {
            before[arc.tail as usize] + length + after[arc.head as usize]
        };
        let mut paths: Vec<f64> = network.arcs.iter().zip(&lengths).map(path).collect();
        for cut in &relaxation.cuts {
            if let Some((from, to, cores)) = cut.interval() {
                let path = before[from] + cut.volume(&lengths) / cores + after[to];
                cut.arcs.iter().for_each(|&a| paths[a as usize] = later(paths[a as usize], path));
            }
        }
        for ((length, path), &(shortest, longest)) in lengths.iter_mut().zip(paths).zip(ranges) {
            if longest > shortest {
                *length = (*length * horizon / path).max(shortest).min(longest);
            }
        }
    }
    for (length, &(shortest, longest)) in lengths.iter_mut().zip(ranges) {
        let margin = MARGIN * (longest - shortest).min(*length);
        *length = length.max(shortest + margin).min(longest - margin);
    }
    (lengths, horizon)
}

/// A straight segment on the central path: `saving + centre / y - centre / w = price`.
fn centred(width: f64, saving: f64, price: f64, centre: f64) -> Segment {
    let tilt = (saving - price).abs() * width / centre;
    let near = 2.0 * width / (2.0 + tilt + tilt.hypot(2.0));
    let (y, w) = if saving > price { (width - near, near) } else { (near, width - near) };
    Segment::new(Pair::new(y, centre / y), Pair::new(w, centre / w), saving)
}
