//! A problem that is known to be valid.

use crate::lists::Lists;
use crate::{Error, Slot, Spec, validate};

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

/// A task's [`Execution`](crate::Execution) with its defaults filled in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Started {
    pub task: u32,
    pub cluster: u32,
    /// What every plan must repeat. The task is running if this finishes after `now`.
    pub slot: Slot,
    /// All that the core uses during the slot.
    pub energy: f64,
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
        let places = validate::mapping(&spec)?;
        let (before, order) = validate::precedence(&spec, &places)?;
        let started = validate::executions(&spec, &places, &before)?;
        Ok(Self { spec, before, order, started })
    }

    /// The problem as it was stated.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }
}
