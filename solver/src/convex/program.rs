//! The convex program, and its solution.

use crate::graph::Dag;
use crate::instance::{Cost, Instance};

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
pub(crate) struct Durations {
    /// Each task's duration. They meet the constraints only to about the gap.
    pub times: Vec<f64>,
    /// Proved for this graph, the real deadline, and the choices of each task's first table.
    pub bound: f64,
}
