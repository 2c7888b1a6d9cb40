//! Lower bounds from flows.
//!
//! Take any flow `f >= 0` on the arcs and any prices `q >= 0` on the cuts. Adding each constraint,
//! times its multiplier, to the energy shows that no plan beats
//!
//! ```text
//! sum_a min over choices (energy + (f_a + q_a) * duration)  -  sum_v inflow_v * t_v
//! ```
//!
//! where `q_a` sums the prices of the cuts that hold arc `a`, and `inflow_v` is the net flow into
//! node `v`, a cut counting as its price times its weight there. Where flow is conserved only the
//! sink's term is left. Whatever rounding leaves elsewhere is charged at the worst `t_v`. So the
//! bound holds however far the solver was from converging.

use super::iterate::Iterate;
use super::network::SOURCE;
use super::relaxation::Relaxation;
use crate::instance::Cost;

/// Taken off for rounding, as a share of the terms that the bound is a difference of.
const CANCELLATION: f64 = 1e-13;

impl Relaxation<'_> {
    /// Scales the flow out of each node to match the flow into it.
    pub(super) fn conserve(&self, iterate: &mut Iterate) {
        let mut supply = self.cut_inflows(&iterate.prices);
        let mut demand = vec![f64::MIN_POSITIVE; supply.len()];
        let arcs = || self.network.arcs.iter().map(|arc| arc.ends());
        arcs().zip(&iterate.flow).for_each(|((tail, _), flow)| demand[tail] += flow);
        for ((tail, head), flow) in arcs().zip(&mut iterate.flow) {
            if tail != SOURCE {
                *flow = (*flow / demand[tail] * supply[tail]).max(0.0);
            }
            supply[head] += *flow;
        }
    }

    /// What the flow, times `scale`, proves for the real deadline. `cost` gives each task's cost,
    /// which must be the same along an arc.
    pub fn bound<'c>(
        &self,
        iterate: &Iterate,
        scale: f64,
        cost: impl Fn(usize) -> &'c Cost,
    ) -> f64 {
        self.evaluate(iterate, scale, 1.0 + self.instance.tolerance, cost)
    }

    /// What the flow proves for the program as it was stated.
    pub(super) fn bound_at_horizon(&self, iterate: &Iterate) -> f64 {
        self.evaluate(iterate, 1.0, self.horizon, |j| self.costs[j])
    }

    /// What a unit of each arc's time costs: its flow, and the prices of its cuts.
    pub fn arc_prices(&self, iterate: &Iterate) -> Vec<f64> {
        let mut prices = iterate.flow.clone();
        for (cut, price) in self.cuts.iter().zip(&iterate.prices) {
            cut.arcs.iter().for_each(|&a| prices[a as usize] += price);
        }
        prices
    }

    fn evaluate<'c>(
        &self,
        iterate: &Iterate,
        scale: f64,
        deadline: f64,
        cost: impl Fn(usize) -> &'c Cost,
    ) -> f64 {
        let mut inflow = self.cut_inflows(&iterate.prices);
        let mut gains = 0.0;
        let priced = self.network.arcs.iter().zip(self.arc_prices(iterate));
        for ((arc, price), flow) in priced.zip(&iterate.flow) {
            inflow[arc.head as usize] += flow;
            inflow[arc.tail as usize] -= flow;
            gains += arc.size * arc.task().map_or(scale * price, |j| cost(j).priced(scale * price));
        }
        let sink = self.network.sink();
        let stray: f64 = inflow[1..sink].iter().map(|inflow| inflow.max(0.0)).sum();
        let losses = scale * (inflow[sink] + stray) * deadline;
        let bound = gains - losses - CANCELLATION * (gains.abs() + losses.abs());
        if bound.is_finite() { bound } else { f64::NEG_INFINITY }
    }

    pub fn cut_inflows(&self, prices: &[f64]) -> Vec<f64> {
        let mut inflow = vec![0.0; self.network.nodes];
        for (cut, price) in self.cuts.iter().zip(prices) {
            cut.weights.iter().for_each(|&(v, weight)| inflow[v as usize] += weight * price);
        }
        inflow
    }
}
