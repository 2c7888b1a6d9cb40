//! Solves `L x = b`, where `L` is the weighted Laplacian of a network whose source and sink are
//! grounded: every Newton system of the interior-point method.

mod factor;
mod iterative;
mod ordering;

use super::network::Network;
use crate::budget::Budget;
use factor::Factor;
use iterative::Iterative;
use std::time::Duration;

/// A factorisation may take this many operations for each arc, which is about what the iterative
/// method costs. It also bounds the factor's memory.
const OPERATIONS_PER_ARC: u64 = 1_000;

/// What ordering and a whole interior-point solve cost, for each operation of one factorisation.
const NANOSECONDS_PER_OPERATION: u64 = 12;

pub(super) struct Laplacian(Backend);

enum Backend {
    Direct(Factor),
    Iterative(Iterative),
}

impl Laplacian {
    pub fn new(network: &Network, budget: &Budget) -> Self {
        let edges: Vec<[u32; 2]> = network.arcs.iter().map(|arc| [arc.tail, arc.head]).collect();
        let most = OPERATIONS_PER_ARC * (edges.len() as u64).max(20_000);
        let affordable = |operations: u64| {
            let needed = Duration::from_nanos(operations.saturating_mul(NANOSECONDS_PER_OPERATION));
            operations <= most && !budget.is_up() && budget.affords(needed)
        };
        Self(match Factor::new(network.nodes, &edges, affordable) {
            Some(factor) => Backend::Direct(factor),
            None => Backend::Iterative(Iterative::new(network.nodes, edges)),
        })
    }

    pub fn is_exact(&self) -> bool {
        matches!(self.0, Backend::Direct(_))
    }

    /// Takes each arc's conductance. `None` if time runs out.
    pub fn update(&mut self, conductances: &[f64], budget: &Budget) -> Option<()> {
        match &mut self.0 {
            Backend::Direct(factor) => factor.update(conductances, budget),
            Backend::Iterative(iterative) => iterative.update(conductances, budget),
        }
    }

    /// Turns `b` into `x`, which is 0 at the source and the sink. `None` if time runs out.
    pub fn solve(&mut self, vector: &mut [f64], budget: &Budget) -> Option<()> {
        match &mut self.0 {
            Backend::Direct(factor) => {
                factor.solve(vector);
                Some(())
            }
            Backend::Iterative(iterative) => iterative.solve(vector, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn both_methods_recover_known_potentials() {
        let mut random = rand_pcg::Pcg32::seed_from_u64(1);
        let budget = Budget::unlimited();
        for nodes in [2, 3, 10, 200] {
            let mut edges: Vec<[u32; 2]> = (1..nodes).map(|v| [v - 1, v]).collect();
            edges.extend((2..nodes).flat_map(|v| [[1, v], [random.random_range(0..v), v]]));
            let conductances: Vec<f64> =
                edges.iter().map(|_| random.random_range(0.1..9.0)).collect();
            let nodes = nodes as usize;
            let mut potentials: Vec<f64> = (0..nodes).map(|_| random.random()).collect();
            (potentials[0], potentials[nodes - 1]) = (0.0, 0.0);
            let mut currents = vec![0.0; nodes];
            for (&[a, b], conductance) in edges.iter().zip(&conductances) {
                let current = conductance * (potentials[a as usize] - potentials[b as usize]);
                currents[a as usize] += current;
                currents[b as usize] -= current;
            }
            let direct = Backend::Direct(Factor::new(nodes, &edges, |_| true).unwrap());
            let iterative = Backend::Iterative(Iterative::new(nodes, edges));
            for (method, tolerance) in [(direct, 1e-12), (iterative, 1e-2)] {
                let (mut laplacian, mut found) = (Laplacian(method), currents.clone());
                laplacian.update(&conductances, &budget).unwrap();
                laplacian.solve(&mut found, &budget).unwrap();
                assert!(found.iter().zip(&potentials).all(|(a, b)| (a - b).abs() < tolerance));
            }
        }
    }
}
