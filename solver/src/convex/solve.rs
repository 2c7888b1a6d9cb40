//! Chooses among the methods for the convex program.

use super::iterate::Iterate;
use super::laplacian::Laplacian;
use super::program::{Durations, Program};
use super::relaxation::Relaxation;
use super::{conic, interior};
use crate::budget::Budget;
use crate::model::ConvexSolver;
use std::time::Duration;

/// No gap below this is aimed at: the tolerance on time alone is worth about as much.
const SMALLEST_GAP: f64 = 1e-8;

/// Conjugate gradients need at least this long to improve on the ascent.
const ITERATIVE_TIME_PER_ARC: Duration = Duration::from_micros(1);

/// When to stop iterating, if time is not up first.
#[derive(Clone, Copy)]
pub(crate) struct Stopping {
    /// At this relative gap.
    pub gap: f64,
    /// Or once the bound reaches this.
    pub enough: f64,
}

impl Stopping {
    pub fn at_gap(gap: f64) -> Self {
        Self { gap, enough: f64::INFINITY }
    }
}

/// Solves a program to a relative gap, or for as long as time allows. Also says whether Clarabel had
/// to take over.
pub(crate) fn solve(
    program: &Program,
    solver: ConvexSolver,
    gap: f64,
    budget: &Budget,
) -> (Durations, bool) {
    if solver == ConvexSolver::Clarabel {
        return (conic::solve(program, gap, budget).unwrap_or_else(|| top_speed(program)), false);
    }
    let mut relaxation = Relaxation::new(program.clone());
    let iterate = converge(&mut relaxation, Stopping::at_gap(gap), budget);
    // Stretching time by k divides marginal energies by k^alpha.
    let scale = match program.costs.iter().find_map(|cost| cost.alpha()) {
        Some(alpha) => program.horizon.powf(alpha),
        None => program.horizon,
    };
    let bound = relaxation.bound(&iterate, scale, |j| &program.instance.table(j).cost);
    let own = Durations { times: relaxation.times(&iterate), bound };
    // A graph too dense for our factorisation is too dense for Clarabel's, which cannot be stopped.
    let sparse = relaxation.laplacian.as_ref().is_some_and(Laplacian::is_exact);
    let no_work = program.instance.size.iter().all(|&size| size == 0.0);
    if iterate.converged || no_work || !sparse || !conic::is_affordable(program, budget) {
        return (own, false);
    }
    (conic::solve(program, gap, budget).filter(|other| other.bound > bound).unwrap_or(own), true)
}

/// The solution that every program has, which proves nothing.
fn top_speed(program: &Program) -> Durations {
    let tasks = program.costs.iter().zip(&program.instance.size);
    let times = tasks.map(|(cost, size)| size * cost.range().0).collect();
    Durations { times, bound: f64::NEG_INFINITY }
}

/// Runs the interior-point method, after the ascent if the network cannot be factorised.
pub(crate) fn converge(relaxation: &mut Relaxation, stop: Stopping, budget: &Budget) -> Iterate {
    let analysed = relaxation.laplacian.take();
    let mut laplacian = analysed.unwrap_or_else(|| Laplacian::new(&relaxation.network, budget));
    let rough = if laplacian.is_exact() { None } else { relaxation.ascend(budget) };
    let to_gain = ITERATIVE_TIME_PER_ARC * relaxation.network.arcs.len() as u32;
    let iterate = match rough {
        Some(rough) if rough.bound >= stop.enough || budget.is_up() || !budget.affords(to_gain) => {
            rough
        }
        _ => {
            let gap = stop.gap.max(SMALLEST_GAP);
            let fine = interior::solve(relaxation, &mut laplacian, gap, stop.enough, budget);
            rough.filter(|rough| !fine.converged && rough.bound > fine.bound).unwrap_or(fine)
        }
    };
    relaxation.laplacian = Some(laplacian);
    iterate
}
