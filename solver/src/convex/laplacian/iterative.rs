//! Conjugate gradients, for graphs whose factor would be too large.
//!
//! The preconditioner keeps the spanning tree of the largest conductances, which factorises with
//! no fill, and grounds both ends of every other edge. Early in an interior-point method the
//! diagonal does the work, and late in it the tree does.

use super::factor::Factor;
use crate::budget::{Budget, Work};
use petgraph::unionfind::UnionFind;

const MOST_STEPS: usize = 60;
const WORK_PER_EDGE: Work = 6;

/// A solve ends once the residual has shrunk by this factor, in the preconditioner's norm.
const ACCURACY: f64 = 1e-4;

pub(super) struct Iterative {
    nodes: usize,
    edges: Vec<[u32; 2]>,
    conductances: Vec<f64>,
    tree: Option<Factor>,
}

impl Iterative {
    pub fn new(nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        Self { nodes, edges, conductances: Vec::new(), tree: None }
    }

    pub fn update(&mut self, conductances: &[f64], budget: &Budget) -> Option<()> {
        conductances.clone_into(&mut self.conductances);
        // The exponent and three more bits rank the edges well enough, and sort in one pass.
        let rank = |c: f64| (1 << 14) - 1 - (c.abs().to_bits() >> 49) as u32;
        let ranks = conductances.iter().zip(0..).map(|(&c, e)| (rank(c), e));
        let ranked = crate::graph::Lists::group(1 << 14, ranks);
        let mut parts = UnionFind::<u32>::new(self.nodes);
        parts.union(0, self.nodes as u32 - 1);
        let mut edges: Vec<[u32; 2]> = (0..self.nodes as u32).map(|v| [0, v]).collect();
        let mut kept = vec![0.0; self.nodes];
        for e in (0..ranked.len()).flat_map(|rank| ranked.of(rank)) {
            let [a, b] = self.edges[e];
            if parts.union(a, b) {
                edges.push([a, b]);
                kept.push(conductances[e]);
            } else {
                kept[a as usize] += conductances[e];
                kept[b as usize] += conductances[e];
            }
        }
        let mut tree = Factor::new(self.nodes, &edges, |_| !budget.is_up())?;
        tree.update(&kept, budget)?;
        self.tree = Some(tree);
        Some(())
    }

    pub fn solve(&mut self, vector: &mut [f64], budget: &Budget) -> Option<()> {
        let tree = self.tree.as_mut()?;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut residual = vector.to_vec();
        vector.fill(0.0);
        let (mut direction, mut work) = (vec![0.0; self.nodes], vec![0.0; self.nodes]);
        let (mut first, mut previous) = (None, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            work.copy_from_slice(&residual);
            tree.solve(&mut work);
            let size = dot(&residual, &work);
            if size <= ACCURACY * ACCURACY * *first.get_or_insert(size) {
                break;
            }
            if budget.is_up() {
                return None;
            }
            budget.charge(self.edges.len(), WORK_PER_EDGE);
            let keep = size / std::mem::replace(&mut previous, size);
            direction.iter_mut().zip(&work).for_each(|(d, z)| *d = z + keep * *d);
            work.fill(0.0);
            let mut curvature = 0.0;
            for (&[a, b], conductance) in self.edges.iter().zip(&self.conductances) {
                let drop = direction[a as usize] - direction[b as usize];
                work[a as usize] += conductance * drop;
                work[b as usize] -= conductance * drop;
                curvature += conductance * drop * drop;
            }
            let step = size / curvature;
            vector.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
            residual.iter_mut().zip(&work).for_each(|(r, w)| *r -= step * w);
        }
        Some(())
    }
}
