//! The workers, off the async threads, and the bounded queues that feed them.
//!
//! Each lane has a queue and workers of its own. Within a lane, searches share time: see `queue`.
//! A tiny problem is first tried where it arrived, for a fraction of a millisecond.

mod job;
mod progress;
mod queue;
mod ticket;

pub(crate) use job::{Job, Solver};
pub(crate) use queue::Load;
pub(crate) use ticket::{Ticket, Update};

use crate::lane::Lane;
use crate::metrics::Metrics;
use crate::refusal::Refusal;
use queue::Queue;
use std::io;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Pool {
    /// In the order of [`Lane::ALL`].
    queues: Vec<Arc<Queue>>,
}

impl Pool {
    pub fn start(
        workers: usize,
        queue: usize,
        solver: Solver,
        metrics: &Arc<Metrics>,
    ) -> io::Result<Self> {
        let start = |lane| Queue::start(lane, workers, queue, solver, metrics.clone());
        Ok(Self { queues: Lane::ALL.into_iter().map(start).collect::<io::Result<_>>()? })
    }

    /// Queues a job. Dropping the ticket cancels it.
    pub fn submit(&self, job: Job) -> Result<Ticket, Refusal> {
        Ticket::submit(self.queues[job.lane as usize].clone(), job)
    }

    /// What a job for this lane would be told now, if its queue is full.
    pub fn refusal(&self, lane: Lane) -> Option<Refusal> {
        self.queues[lane as usize].refusal()
    }

    pub fn loads(&self) -> impl Iterator<Item = (Lane, Load)> {
        self.queues.iter().map(|queue| (queue.lane, queue.load()))
    }

    /// Makes jobs that start from now on share the time until `end`.
    pub fn close_at(&self, end: Instant) {
        self.queues.iter().for_each(|queue| queue.close_at(end));
    }

    /// Asks the searches that would run past the closing time for their best plans.
    pub fn hurry_searches(&self) {
        self.queues.iter().for_each(|queue| queue.hurry_all(false));
    }

    /// Asks everything that runs to answer with what it has.
    pub fn hurry_all(&self) {
        self.queues.iter().for_each(|queue| queue.hurry_all(true));
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.queues.iter().for_each(|queue| queue.stop());
    }
}
