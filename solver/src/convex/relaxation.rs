//! The convex program on a network of events.

use super::cut::Cut;
use super::iterate::Iterate;
use super::laplacian::Laplacian;
use super::network::Network;
use super::program::Program;
use crate::instance::{Cost, Instance};

/// A program on its network, to be solved again as cuts are added or costs change.
pub(crate) struct Relaxation<'a> {
    pub instance: &'a Instance<'a>,
    pub network: Network,
    /// Each task's cost. Tasks that share an arc must keep sharing a cost.
    pub costs: Vec<&'a Cost>,
    pub cuts: Vec<Cut>,
    pub(super) horizon: f64,
    /// Kept from one solve to the next.
    pub(super) laplacian: Option<Laplacian>,
}

impl<'a> Relaxation<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let Program { instance, dag, costs, horizon, cores } = program;
        let network = Network::new(instance, dag, |a, b| std::ptr::eq(costs[a], costs[b]));
        let cuts = cores.map(|cores| Cut::whole(&network, cores)).into_iter().collect();
        Self { instance, network, costs, cuts, horizon, laplacian: None }
    }

    /// The same costs on another network of the same events.
    pub fn on(&self, network: Network, cuts: Vec<Cut>) -> Self {
        Self { network, cuts, costs: self.costs.clone(), laplacian: None, ..*self }
    }

    /// Each task's duration.
    pub fn times(&self, iterate: &Iterate) -> Vec<f64> {
        let time = |(&a, &size): (&u32, &f64)| match size > 0.0 {
            true => iterate.lengths[a as usize] * (size / self.network.arcs[a as usize].size),
            false => 0.0,
        };
        self.network.arc_of.iter().zip(&self.instance.size).map(time).collect()
    }

    /// The cost of an arc's tasks, unless it is a link.
    pub fn cost(&self, arc: usize) -> Option<&'a Cost> {
        self.network.arcs[arc].task().map(|j| self.costs[j])
    }
}
