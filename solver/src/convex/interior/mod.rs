//! A primal-dual interior-point method for the convex program on a network.
//!
//! ```text
//! minimise    sum_a energy_a(x_a)
//! subject to  t_head - t_tail - x_a = s_a >= 0         for each arc, with multiplier f_a
//!             sum_v w_cv t_v - sum_{a in c} x_a >= 0    for each cut, with multiplier q_c
//! ```
//!
//! The multipliers `f` are a flow. Each arc's own variables are eliminated in closed form, which
//! leaves it a conductance, so that each Newton system is a graph Laplacian in the event times `t`,
//! plus one rank for each cut. Steps are Mehrotra's predictor and corrector, from a start that need
//! not be feasible.

mod arcs;
mod cuts;
mod start;

use super::laplacian::Laplacian;
use super::network::SOURCE;
use super::{Iterate, Relaxation};
use crate::clock::Clock;
use arcs::{ArcState, Segment, Stride};
use cuts::Cuts;

const MOST_ITERATIONS: usize = 80;

/// Steps shorter than this, a few times in a row, mean that the method has stalled.
const STALLED_STEP: f64 = 1e-3;

/// The state of the method.
struct Method {
    time: Vec<f64>,
    arcs: Vec<ArcState>,
    segments: Vec<Segment>,
    cuts: Cuts,
    conductances: Vec<f64>,
    /// The right side of a Newton system, and then the step in `time`.
    shift: Vec<f64>,
}

/// Where the method stands.
#[derive(Default)]
struct Measures {
    energy: f64,
    /// The sum of the products of slacks and their multipliers.
    complementarity: f64,
    /// About what it costs to mend the constraints that are broken.
    infeasibility: f64,
}

/// Iterates until the relative gap is `gap`, the bound reaches `enough`, or time is up.
pub(super) fn solve(
    relaxation: &Relaxation,
    laplacian: &mut Laplacian,
    gap: f64,
    enough: f64,
    clock: &Clock,
) -> Iterate {
    let mut method = start::method(relaxation);
    let (mut stalls, mut best) = (0, None::<Iterate>);
    for iteration in 0.. {
        let measures = method.linearise();
        let allowed = gap * (relaxation.base_energy() + measures.energy).abs();
        let reachable = measures.energy + measures.infeasibility;
        let is_close = measures.complementarity + measures.infeasibility <= 2.0 * allowed;
        if is_close || reachable > enough + 2.0 * measures.complementarity || !laplacian.is_exact()
        {
            let mut iterate = method.iterate(relaxation, best.take());
            iterate.converged =
                (is_close && reachable - iterate.bound <= allowed) || iterate.bound >= enough;
            if iterate.converged {
                return iterate;
            }
            best = Some(iterate);
        }
        if iteration == MOST_ITERATIONS || stalls == 3 || clock.is_up() {
            break;
        }
        match method.step(laplacian, &measures, clock) {
            Some(step) => stalls = if step < STALLED_STEP { stalls + 1 } else { 0 },
            None => break,
        }
    }
    method.iterate(relaxation, best)
}

impl Method {
    /// Works out each arc's conductance at the present point.
    fn linearise(&mut self) -> Measures {
        let mut measures = Measures::default();
        self.cuts.clear();
        for (arc, conductance) in self.arcs.iter_mut().zip(&mut self.conductances) {
            arc.linearise(&mut self.segments, &self.time, &mut measures);
            *conductance = arc.conductance;
            self.cuts.count(arc);
        }
        self.cuts.measure(&self.time, &mut measures);
        measures
    }

    /// Takes one step and returns its length, unless time is up or the numbers have failed.
    fn step(
        &mut self,
        laplacian: &mut Laplacian,
        measures: &Measures,
        clock: &Clock,
    ) -> Option<f64> {
        laplacian.update(&self.conductances, clock)?;
        self.cuts.prepare(&self.arcs, laplacian, clock)?;
        let pairs = self.arcs.len() + 2 * self.segments.len() + self.cuts.len();
        let products = measures.complementarity;

        let predictor = self.direction(0.0, 0.0, laplacian, clock)?;
        let reach = predictor.longest(1.0);
        let left = (1.0 - reach + reach * reach * predictor.products / products).clamp(0.0, 1.0);
        let centre = left.powi(3) * products / pairs as f64;
        let corrector = self.direction(centre, 1.0, laplacian, clock)?;

        let step = corrector.longest(1.0 - left.clamp(0.001, 0.01));
        self.time.iter_mut().zip(&self.shift).for_each(|(time, shift)| *time += step * shift);
        self.arcs.iter_mut().for_each(|arc| arc.advance(&mut self.segments, step));
        self.cuts.advance(step);
        Some(step)
    }

    /// The Newton direction towards products of `centre`, corrected by `weight` times the products
    /// of the last direction.
    fn direction(
        &mut self,
        centre: f64,
        weight: f64,
        laplacian: &mut Laplacian,
        clock: &Clock,
    ) -> Option<Stride> {
        self.shift.fill(0.0);
        for arc in &mut self.arcs {
            let class = &mut self.cuts.classes[arc.class as usize];
            let current = arc.aim(&mut self.segments, class, centre, weight);
            self.shift[arc.head as usize] += current;
            self.shift[arc.tail as usize] -= current;
        }
        self.cuts.aim(&mut self.shift, centre, weight);
        laplacian.solve(&mut self.shift, clock)?;
        let mut stride = Stride::default();
        self.cuts.direct(&mut self.shift, &mut stride);
        for arc in &mut self.arcs {
            let price_step = self.cuts.classes[arc.class as usize].price_step;
            arc.direct(&mut self.segments, &self.shift, price_step, &mut stride);
        }
        stride.products.is_finite().then_some(stride)
    }

    /// The present point, with the flow of an `earlier` one if that proved more.
    fn iterate(&self, relaxation: &Relaxation, earlier: Option<Iterate>) -> Iterate {
        let mut iterate = Iterate {
            events: self.time.iter().map(|time| time - self.time[SOURCE]).collect(),
            lengths: self.arcs.iter().map(|arc| arc.length).collect(),
            flow: self.arcs.iter().map(|arc| arc.pair.dual).collect(),
            prices: self.cuts.prices(),
            bound: f64::NEG_INFINITY,
            converged: false,
        };
        relaxation.conserve(&mut iterate);
        iterate.bound = relaxation.bound_at_horizon(&iterate);
        match earlier {
            Some(Iterate { flow, prices, bound, .. }) if bound > iterate.bound => {
                Iterate { flow, prices, bound, ..iterate }
            }
            _ => iterate,
        }
    }
}
