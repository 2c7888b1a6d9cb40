//! One arc's share of a Newton step.
//!
//! An arc's length is its shortest plus the sum of its segments `0 <= y <= y + w`, whose bounds
//! have multipliers `l` and `u`. A unit of `y` saves `g` and costs the arc's price `F`: its flow
//! plus the prices of its cuts. So `g + l - u = F` at the optimum. A hull has a segment for each of
//! its sides; a curve has one, whose `g` falls with slope `h`.
//!
//! With `l y`, `u w` and `f s` aimed at given values, Newton's method gives `dy = r - c dF` for
//! `c = 1 / (h + l/y + u/w)`, and then `df = G (R - C dQ - d(t_head - t_tail))`, where `C` sums
//! the `c`, `Q` is the cuts' part of `F`, and the conductance is `G = 1 / (C + s/f)`.

use crate::graph::later;

/// Where the method stands.
#[derive(Default)]
pub(super) struct Measures {
    pub energy: f64,
    /// The sum of the products of slacks and their multipliers.
    pub complementarity: f64,
    /// About what it costs to mend the constraints that are broken.
    pub infeasibility: f64,
}

/// The arcs that are in the same cuts.
#[derive(Clone, Default)]
pub(super) struct Class {
    pub cuts: Vec<usize>,
    /// The prices of those cuts together, and their step.
    pub price: f64,
    pub price_step: f64,
    /// The arcs' lengths together, and how that grows in a step in which no time or price moves.
    pub length: f64,
    pub growth: f64,
    /// How much that length gives for a unit of price.
    pub compliance: f64,
}

/// A direction's effect on the pairs of slacks and multipliers.
#[derive(Default)]
pub(super) struct Stride {
    /// The largest share of itself that any of them loses in a full step.
    shrinkage: f64,
    /// The sum of the products of each pair's two steps.
    pub products: f64,
}

impl Stride {
    /// Takes the two steps of a pair, each as a share of its variable, and the pair's product.
    #[inline]
    pub fn note(&mut self, first: f64, second: f64, product: f64) {
        self.shrinkage = later(self.shrinkage, later(-first, -second));
        self.products += first * second * product;
    }

    /// The longest step, up to 1, that goes this `share` of the way to the nearest bound.
    pub fn longest(&self, share: f64) -> f64 {
        (share / self.shrinkage).min(1.0)
    }
}

/// A slack and its multiplier, both positive.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub slack: f64,
    pub dual: f64,
    /// `1 / (slack * dual)`.
    inverse: f64,
    /// The product that the step aims at, as a share of the present one.
    aim: f64,
    /// The steps, each as a share of its variable.
    slack_step: f64,
    dual_step: f64,
}

impl Pair {
    pub fn new(slack: f64, dual: f64) -> Self {
        Self { slack, dual, ..Self::default() }
    }

    /// Returns the product.
    #[inline]
    pub fn linearise(&mut self) -> f64 {
        let product = self.slack * self.dual;
        self.inverse = 1.0 / product;
        product
    }

    #[inline]
    pub fn over_slack(&self) -> f64 {
        self.dual * self.inverse
    }

    #[inline]
    pub fn over_dual(&self) -> f64 {
        self.slack * self.inverse
    }

    /// Aims the product at `centre`, less `weight` times what the last steps add to it.
    #[inline]
    pub fn aim(&mut self, centre: f64, weight: f64) -> f64 {
        self.aim = centre * self.inverse - weight * self.slack_step * self.dual_step;
        self.aim
    }

    /// The slack after a step in which the multiplier does not move.
    pub fn aimed_slack(&self) -> f64 {
        self.aim * self.slack
    }

    #[inline]
    fn step_slack(&mut self, by: f64, stride: &mut Stride) {
        self.slack_step = by * self.over_slack();
        self.dual_step = self.aim - 1.0 - self.slack_step;
        stride.note(self.slack_step, self.dual_step, self.slack * self.dual);
    }

    #[inline]
    pub fn step_dual(&mut self, by: f64, stride: &mut Stride) {
        self.dual_step = by * self.over_dual();
        self.slack_step = self.aim - 1.0 - self.dual_step;
        stride.note(self.slack_step, self.dual_step, self.slack * self.dual);
    }

    #[inline]
    pub fn advance(&mut self, step: f64) {
        self.slack += step * self.slack_step * self.slack;
        self.dual += step * self.dual_step * self.dual;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// `y` and `l`.
    lower: Pair,
    /// `w` and `u`.
    upper: Pair,
    /// `g`.
    saving: f64,
    /// `c`.
    compliance: f64,
    /// `r`.
    pull: f64,
}

impl Segment {
    pub fn new(lower: Pair, upper: Pair, saving: f64) -> Self {
        Self { lower, upper, saving, compliance: 0.0, pull: 0.0 }
    }
}

/// A curve's marginal saving `p` is a variable of its own, tied to the length `x` by
/// `(P(x) / p)^(1/4) = 1` for the true marginal `P`. That is nearly linear in `x`, and two square
/// roots away, where Newton's method on `P(x)` itself creeps.
#[derive(Clone, Copy, Default)]
pub(super) struct Bend {
    /// 0 for an arc that is not a curve.
    pub alpha: f64,
    /// The busy energy at the shortest length.
    pub top: f64,
    pub idle: f64,
    pub marginal: f64,
    /// `h`.
    pub slope: f64,
}

#[derive(Clone, Default)]
pub(super) struct ArcState {
    pub tail: u32,
    pub head: u32,
    /// Which cuts it is in.
    pub class: u32,
    pub segments: std::ops::Range<u32>,
    pub shortest: f64,
    /// For a hull, the energy at the shortest length.
    pub energy: f64,
    pub bend: Bend,
    /// `s` and `f`.
    pub pair: Pair,
    /// `x`.
    pub length: f64,
    /// `C`.
    pub compliance: f64,
    /// `G`.
    pub conductance: f64,
    /// `t_head - t_tail - x`.
    pub room: f64,
    /// `R`.
    pub demand: f64,
}

impl ArcState {
    #[inline]
    fn own<'a>(&self, segments: &'a mut [Segment]) -> &'a mut [Segment] {
        &mut segments[self.segments.start as usize..self.segments.end as usize]
    }

    #[inline]
    pub fn linearise(&mut self, segments: &mut [Segment], time: &[f64], measures: &mut Measures) {
        let segments = self.own(segments);
        let (mut length, mut energy, mut compliance) = (self.shortest, self.energy, 0.0);
        let mut products = self.pair.linearise();
        let bend = &mut self.bend;
        if let ([segment], true) = (&mut *segments, bend.alpha > 0.0) {
            let x = length + segment.lower.slack;
            let (over_x, p) = (1.0 / x, bend.marginal);
            let speed = length * over_x;
            let busy = bend.top
                * if bend.alpha == 3.0 { speed * speed } else { speed.powf(bend.alpha - 1.0) };
            let ratio = ((bend.alpha - 1.0) * busy * over_x / p).sqrt().sqrt();
            bend.slope = bend.alpha * p * over_x;
            segment.saving = bend.idle + p + 4.0 * p * (ratio - 1.0);
            energy = busy - bend.idle * x + segment.saving * segment.lower.slack;
        }
        for segment in segments {
            let Segment { lower, upper, .. } = segment;
            products += lower.linearise() + upper.linearise();
            let stiffness = lower.dual * lower.over_slack() + upper.dual * upper.over_slack();
            length += lower.slack;
            energy -= segment.saving * lower.slack;
            segment.compliance = 1.0 / (bend.slope + stiffness);
            compliance += segment.compliance;
        }
        (self.length, self.compliance) = (length, compliance);
        self.conductance = 1.0 / (compliance + self.pair.slack * self.pair.over_dual());
        self.room = time[self.head as usize] - time[self.tail as usize] - length;
        measures.energy += energy;
        measures.complementarity += products;
        measures.infeasibility += self.pair.dual * later(0.0, -self.room);
    }

    /// Works out `R`, and returns the flow after a step in which no time or price moves.
    #[inline]
    pub fn aim(
        &mut self,
        segments: &mut [Segment],
        class: &mut Class,
        centre: f64,
        weight: f64,
    ) -> f64 {
        let (price, mut pull) = (self.pair.dual + class.price, 0.0);
        for segment in self.own(segments) {
            let Segment { lower, upper, .. } = segment;
            let push =
                lower.aim(centre, weight) * lower.dual - upper.aim(centre, weight) * upper.dual;
            segment.pull = segment.compliance * (segment.saving + push - price);
            pull += segment.pull;
        }
        self.demand = pull + self.pair.aim(centre, weight) * self.pair.slack - self.room;
        let flow_step = self.conductance * self.demand;
        class.growth += pull - self.compliance * flow_step;
        self.pair.dual + flow_step
    }

    /// Works out the arc's steps from those of the times and of its cuts' prices.
    #[inline]
    pub fn direct(
        &mut self,
        segments: &mut [Segment],
        shift: &[f64],
        price_step: f64,
        stride: &mut Stride,
    ) {
        let widening = shift[self.head as usize] - shift[self.tail as usize];
        let flow_step = self.conductance * (self.demand - self.compliance * price_step - widening);
        self.pair.step_dual(flow_step, stride);
        for segment in self.own(segments) {
            let step = segment.pull - segment.compliance * (flow_step + price_step);
            segment.lower.step_slack(step, stride);
            segment.upper.step_slack(-step, stride);
        }
    }

    #[inline]
    pub fn advance(&mut self, segments: &mut [Segment], step: f64) {
        self.pair.advance(step);
        let segments = self.own(segments);
        let bend = &mut self.bend;
        if let ([segment], true) = (&*segments, bend.alpha > 0.0) {
            let lengthening = segment.lower.slack_step * segment.lower.slack;
            let target = segment.saving - bend.idle - bend.slope * lengthening;
            let marginal = bend.marginal + step * (target - bend.marginal);
            bend.marginal = later(marginal, bend.marginal / 10.0);
        }
        for segment in segments {
            segment.lower.advance(step);
            segment.upper.advance(step);
        }
    }
}
