//! One step of the method.

use super::arcs::{ArcState, Measures, Segment, Stride};
use super::cuts::Cuts;
use crate::budget::Budget;
use crate::convex::iterate::Iterate;
use crate::convex::laplacian::Laplacian;
use crate::convex::network::SOURCE;
use crate::convex::relaxation::Relaxation;

/// A step stops short of the nearest bound by a share in this range.
const KEPT_OFF: (f64, f64) = (0.001, 0.01);

/// A direction aims at products of `centre`, corrected by `weight` times those of the last direction.
struct Aim {
    centre: f64,
    weight: f64,
}

/// The state of the method.
pub(super) struct Newton {
    pub time: Vec<f64>,
    pub arcs: Vec<ArcState>,
    pub segments: Vec<Segment>,
    pub cuts: Cuts,
    pub conductances: Vec<f64>,
    /// The right side of a Newton system, and then the step in `time`.
    pub shift: Vec<f64>,
}

impl Newton {
    /// Works out each arc's conductance at the present point.
    pub fn linearise(&mut self) -> Measures {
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
    pub fn step(
        &mut self,
        laplacian: &mut Laplacian,
        measures: &Measures,
        budget: &Budget,
    ) -> Option<f64> {
        laplacian.update(&self.conductances, budget)?;
        self.cuts.prepare(&self.arcs, laplacian, budget)?;
        let pairs = self.arcs.len() + 2 * self.segments.len() + self.cuts.len();
        let products = measures.complementarity;

        let predictor = self.direction(Aim { centre: 0.0, weight: 0.0 }, laplacian, budget)?;
        let reach = predictor.longest(1.0);
        let left = (1.0 - reach + reach * reach * predictor.products / products).clamp(0.0, 1.0);
        let centre = left.powi(3) * products / pairs as f64;
        let corrector = self.direction(Aim { centre, weight: 1.0 }, laplacian, budget)?;

        let step = corrector.longest(1.0 - left.clamp(KEPT_OFF.0, KEPT_OFF.1));
        self.time.iter_mut().zip(&self.shift).for_each(|(time, shift)| *time += step * shift);
        self.arcs.iter_mut().for_each(|arc| arc.advance(&mut self.segments, step));
        self.cuts.advance(step);
        Some(step)
    }

    /// The Newton direction.
    fn direction(
        &mut self,
        Aim { centre, weight }: Aim,
        laplacian: &mut Laplacian,
        budget: &Budget,
    ) -> Option<Stride> {
        self.shift.fill(0.0);
        for arc in &mut self.arcs {
            let class = &mut self.cuts.classes[arc.class as usize];
            let current = arc.aim(&mut self.segments, class, centre, weight);
            self.shift[arc.head as usize] += current;
            self.shift[arc.tail as usize] -= current;
        }
        self.cuts.aim(&mut self.shift, centre, weight);
        laplacian.solve(&mut self.shift, budget)?;
        let mut stride = Stride::default();
        self.cuts.direct(&mut self.shift, &mut stride);
        for arc in &mut self.arcs {
            let price_step = self.cuts.classes[arc.class as usize].price_step;
            arc.direct(&mut self.segments, &self.shift, price_step, &mut stride);
        }
        stride.products.is_finite().then_some(stride)
    }

    /// The present point, with the flow of an `earlier` one if that proved more.
    pub fn iterate(&self, relaxation: &Relaxation, earlier: Option<Iterate>) -> Iterate {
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
