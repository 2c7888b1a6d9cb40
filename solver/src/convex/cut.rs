//! Linear constraints on the lengths of many arcs together.

use super::network::{Network, SOURCE};

/// `sum of the arcs' lengths <= sum of weight * time of node`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cut {
    pub arcs: Vec<u32>,
    pub weights: Vec<(u32, f64)>,
}

impl Cut {
    pub fn between(from: usize, to: usize, cores: usize, arcs: Vec<u32>) -> Self {
        Self { arcs, weights: vec![(from as u32, -(cores as f64)), (to as u32, cores as f64)] }
    }

    /// The interval from the start to the deadline.
    pub fn whole(network: &Network, cores: usize) -> Self {
        let tasks = (0..).zip(&network.arcs).filter(|(_, arc)| arc.task().is_some());
        Self::between(SOURCE, network.sink(), cores, tasks.map(|(a, _)| a).collect())
    }

    /// Its two events and its cores, if it is a plain interval.
    pub fn interval(&self) -> Option<(usize, usize, f64)> {
        match self.weights[..] {
            [(from, _), (to, cores)] => Some((from as usize, to as usize, cores)),
            _ => None,
        }
    }

    pub fn volume(&self, lengths: &[f64]) -> f64 {
        self.arcs.iter().map(|&a| lengths[a as usize]).sum()
    }

    pub fn capacity(&self, events: &[f64]) -> f64 {
        self.weights.iter().map(|&(v, weight)| weight * events[v as usize]).sum()
    }
}
