//! The bound that Clarabel's dual values prove, as a flow on the task graph.
//!
//! Let `in_j` enter at the start of task `j`, `out_j` leave at its finish, `f_j` pass through it,
//! and `q` be a price on core time. If the flow is conserved, no plan takes less than
//!
//! ```text
//! sum_j min over choices (energy + (f_j + q) duration)
//!     + sum_j in_j release_j + sum_e f_e lag_e - sum_j out_j due_j - q cores
//! ```

use super::program::Program;
use crate::graph::PerEdge;
use crate::instance::Cost;

/// Steps of the search for the factor that carries a flow from a short horizon to the deadline.
const SEARCH_STEPS: usize = 24;

/// The dual values of a [`Program`]. They need not be conserved.
pub(super) struct ConicDual {
    pub edges: PerEdge<f64>,
    pub entering: Vec<f64>,
    pub leaving: Vec<f64>,
    pub core_price: f64,
}

impl ConicDual {
    /// A bound for the true deadline, whatever the program's horizon, on tasks with these costs.
    pub fn bound(&self, program: &Program, costs: &[&Cost]) -> f64 {
        let (prices, credit) = self.conserved(program);
        let bound = |factor: f64| {
            let tasks = costs.iter().zip(&prices).zip(&program.instance.size);
            let priced = tasks.map(|((cost, price), size)| size * cost.priced(factor * price));
            priced.sum::<f64>() - factor * credit
        };
        if program.horizon >= 1.0 {
            return bound(1.0);
        }
        // The bound is concave in the factor, and a longer horizon lowers the prices.
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..SEARCH_STEPS {
            let third = (high - low) / 3.0;
            if bound(low + third) < bound(high - third) {
                low += third;
            } else {
                high -= third;
            }
        }
        bound(low).max(bound(high))
    }

    /// Each task's price on time, and the worth of all the time there is, once each task passes on
    /// exactly what reaches it.
    fn conserved(&self, program: &Program) -> (Vec<f64>, f64) {
        let (instance, dag) = (program.instance, program.dag);
        let mut outflow = self.leaving.clone();
        dag.edges().for_each(|(edge, p, _)| outflow[p] += self.edges[edge]);
        let cores = program.cores.unwrap_or(0) as f64;
        let mut credit = self.core_price * cores * (1.0 + instance.tolerance);
        let mut prices = vec![0.0; instance.len()];
        let mut scale = vec![0.0; instance.len()];
        for j in dag.tasks() {
            let mut through = self.entering[j];
            for (edge, p) in dag.edges_into(j) {
                through += self.edges[edge] * scale[p];
                credit -= self.edges[edge] * scale[p] * dag.lag(edge);
            }
            let leaving = if outflow[j].is_normal() {
                scale[j] = through / outflow[j];
                self.leaving[j] * scale[j]
            } else {
                through
            };
            credit += leaving * (dag.due[j] + instance.tolerance);
            credit -= self.entering[j] * dag.release[j];
            prices[j] = through + self.core_price;
        }
        (prices, credit)
    }
}
