//! A problem that is known to be valid.

use super::error::Error;
use super::plan::TIME_TOLERANCE;
use super::spec::Spec;
use super::validate::{self, Started};
use crate::graph::Lists;

/// The share of a time that adding a few times together can lose.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A validated problem.
#[derive(Clone, Debug)]
pub struct Problem {
    spec: Spec,
    /// For each task, those that must finish first: its predecessors and the task before it in
    /// the mapping, without repeats.
    pub(crate) before: Lists,
    /// The tasks, each after all that `before` lists for it.
    pub(crate) order: Vec<u32>,
    /// The tasks that have started, by ascending index.
    pub(crate) started: Vec<Started>,
}

impl Problem {
    /// Validates a problem.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], with the place and the cause of the first fault.
    pub fn new(spec: Spec) -> Result<Self, Error> {
        validate::platform(&spec)?;
        validate::tasks(&spec)?;
        validate::links(&spec)?;
        let places = validate::mapping(&spec)?;
        let (before, order) = validate::precedence(&spec, &places)?;
        let started = validate::executions(&spec, &places, &before)?;
        Ok(Self { spec, before, order, started })
    }

    /// The problem as it was stated.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// By how much the times of a plan that is counted up to `end` may break a rule. It counts from
    /// the first start, or else from now, so that a clock which has run for years does not loosen it.
    pub(crate) fn tolerance(&self, end: f64) -> f64 {
        let starts = self.started.iter().map(|started| started.slot.start);
        (TIME_TOLERANCE * (end - starts.fold(self.spec.now, f64::min))).max(ROUNDING * end)
    }
}
