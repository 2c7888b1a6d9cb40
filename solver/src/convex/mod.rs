//! The convex program: durations of least energy on a given graph, and the bound that goes with
//! them.

mod ascent;
mod bound;
mod conic;
mod discrete;
mod flows;
mod interior;
mod laplacian;
pub(crate) mod network;
mod packing;
mod ramp;
mod windows;

pub(crate) use windows::{Cut, Windows};

use crate::ConvexSolver;
use crate::clock::Clock;
use crate::cost::Cost;
use crate::graph::Dag;
use crate::instance::Instance;
use crate::search::Search;
use laplacian::Laplacian;
use network::Network;
use std::time::Duration;

/// No gap below this is aimed at: the tolerance on time alone is worth about as much.
const SMALLEST_GAP: f64 = 1e-8;

/// Conjugate gradients need at least this long to improve on the ascent.
const ITERATIVE_TIME_PER_ARC: Duration = Duration::from_micros(1);

/// Minimise the tasks' costs so that `dag` fits between their releases and due times. Top speed
/// must fit.
#[derive(Clone)]
pub(crate) struct Program<'a> {
    pub instance: &'a Instance<'a>,
    pub dag: &'a Dag,
    /// Each task's cost.
    pub costs: Vec<&'a Cost>,
    /// The deadline. It is 1 if any task has a release or a due time of its own.
    pub horizon: f64,
    /// If set, all durations together must fit on this many cores.
    pub cores: Option<usize>,
}

impl<'a> Program<'a> {
    pub fn new(instance: &'a Instance<'a>, dag: &'a Dag, costs: Vec<&'a Cost>) -> Self {
        Self { instance, dag, costs, horizon: 1.0, cores: None }
    }
}

/// The solution of a program.
pub(crate) struct Relaxed {
    /// Each task's duration. They meet the constraints only to about the gap.
    pub times: Vec<f64>,
    /// Proved for this graph, the real deadline, and the ways of each task's first lane.
    pub bound: f64,
}

/// Solves a program to a relative gap, or for as long as time allows.
pub(crate) fn solve(program: &Program, gap: f64, search: &mut Search) -> Relaxed {
    if search.convex_solver == ConvexSolver::Clarabel {
        return conic::solve(program, gap, search.clock).unwrap_or_else(|| top_speed(program));
    }
    let mut relaxation = Relaxation::new(program.clone());
    let iterate = relaxation.solve(gap, f64::INFINITY, search.clock);
    // Stretching time by k divides marginal energies by k^alpha.
    let scale = match program.costs.iter().find_map(|cost| cost.alpha()) {
        Some(alpha) => program.horizon.powf(alpha),
        None => program.horizon,
    };
    let bound = relaxation.bound(&iterate, scale, |j| &program.instance.lane(j).cost);
    let own = Relaxed { times: relaxation.times(&iterate), bound };
    // A graph too dense for our factorisation is too dense for Clarabel's, which cannot be stopped.
    let sparse = relaxation.laplacian.as_ref().is_some_and(Laplacian::is_exact);
    let no_work = program.instance.size.iter().all(|&size| size == 0.0);
    if iterate.converged || no_work || !sparse || !conic::is_affordable(program, search.clock) {
        return own;
    }
    search.fallbacks += 1;
    conic::solve(program, gap, search.clock).filter(|other| other.bound > bound).unwrap_or(own)
}

/// The solution that every program has, which proves nothing.
fn top_speed(program: &Program) -> Relaxed {
    let tasks = program.costs.iter().zip(&program.instance.size);
    let times = tasks.map(|(cost, size)| size * cost.range().0).collect();
    Relaxed { times, bound: f64::NEG_INFINITY }
}

/// A program on its network, to be solved again as cuts are added or costs change.
pub(crate) struct Relaxation<'a> {
    instance: &'a Instance<'a>,
    pub network: Network,
    /// Each task's cost. Tasks that share an arc must keep sharing a cost.
    pub costs: Vec<&'a Cost>,
    pub cuts: Vec<Cut>,
    horizon: f64,
    laplacian: Option<Laplacian>,
}

/// A point of the interior-point method, or of the ascent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Iterate {
    /// Each node's time.
    pub events: Vec<f64>,
    /// Each arc's length.
    pub lengths: Vec<f64>,
    flow: Vec<f64>,
    /// Each cut's price.
    pub prices: Vec<f64>,
    /// What the flow proves for the program as it was stated.
    pub bound: f64,
    pub converged: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let Program { instance, dag, costs, horizon, cores } = program;
        let network = Network::new(instance, dag, |a, b| std::ptr::eq(costs[a], costs[b]));
        let cuts = cores.map(|cores| Cut::whole(&network, cores)).into_iter().collect();
        Self { instance, network, costs, cuts, horizon, laplacian: None }
    }

    /// Iterates until the relative gap is `gap`, the bound reaches `enough`, or time is up.
    pub fn solve(&mut self, gap: f64, enough: f64, clock: &Clock) -> Iterate {
        let analysed = self.laplacian.take();
        let mut laplacian = analysed.unwrap_or_else(|| Laplacian::new(&self.network, clock));
        let rough = if laplacian.is_exact() { None } else { self.ascend(clock) };
        let to_gain = ITERATIVE_TIME_PER_ARC * self.network.arcs.len() as u32;
        let iterate = match rough {
            Some(rough) if rough.bound >= enough || clock.is_up() || !clock.affords(to_gain) => {
                rough
            }
            _ => {
                let fine =
                    interior::solve(self, &mut laplacian, gap.max(SMALLEST_GAP), enough, clock);
                rough.filter(|rough| !fine.converged && rough.bound > fine.bound).unwrap_or(fine)
            }
        };
        self.laplacian = Some(laplacian);
        iterate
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
    fn cost(&self, arc: usize) -> Option<&'a Cost> {
        self.network.arcs[arc].task().map(|j| self.costs[j])
    }

    fn base_energy(&self) -> f64 {
        self.instance.base_energy
    }
}
