//! The workers, off the async threads, and the bounded queues that feed them.
//!
//! Requests are sorted into lanes that share neither threads nor queue, so long solves cannot
//! starve short ones. Within a lane, searches share time: see `lane`. A tiny problem is first tried
//! where it arrived, for a fraction of a millisecond.

mod job;
mod lane;
mod progress;
mod ticket;

pub(crate) use job::{Job, Solver};
pub(crate) use lane::Load;
pub(crate) use ticket::{Ticket, Update};

use crate::memory::Claim;
use crate::metrics::Metrics;
use crate::refusal::Refusal;
use lane::Lane;
use slackline_solver::Algorithm;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// AUTO calls HiGHS, which may overrun, only with more time than this.
const QUICK_BUDGET: Duration = Duration::from_millis(200);
/// Up to this size, in tasks, AUTO's first plan takes a few milliseconds.
const QUICK_AUTO_SIZE: usize = 5_000;
/// Up to this size the polynomial algorithms end in a few milliseconds, whatever their budget.
const QUICK_POLYNOMIAL_SIZE: usize = 500;

/// Which lane a request runs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Whatever is sure to be over soon. The other lanes run at a lower priority.
    Quick,
    /// AUTO on a large problem or a long budget.
    Long,
    /// SPG-speed, CVX-speed and the approximations, on a large problem.
    Polynomial,
    Ilp,
}

impl Class {
    pub const ALL: [Self; 4] = [Self::Quick, Self::Long, Self::Polynomial, Self::Ilp];

    pub fn of(algorithm: Algorithm, size: usize, budget: Duration) -> Self {
        match algorithm {
            Algorithm::Auto if budget <= QUICK_BUDGET && size <= QUICK_AUTO_SIZE => Self::Quick,
            Algorithm::Auto => Self::Long,
            Algorithm::IlpDSpeed | Algorithm::IlpDSched => Self::Ilp,
            _ if size <= QUICK_POLYNOMIAL_SIZE => Self::Quick,
            _ => Self::Polynomial,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Long => "long",
            Self::Polynomial => "polynomial",
            Self::Ilp => "ilp",
        }
    }

    pub fn claim(self) -> Claim {
        if self == Self::Quick { Claim::Quick } else { Claim::Bulk }
    }
}

pub(crate) struct Pool {
    /// In the order of [`Class::ALL`].
    lanes: Vec<Arc<Lane>>,
}

impl Pool {
    pub fn start(
        workers: usize,
        queue: usize,
        solver: Solver,
        metrics: &Arc<Metrics>,
    ) -> io::Result<Self> {
        let start = |class| Lane::start(class, workers, queue, solver, metrics.clone());
        Ok(Self { lanes: Class::ALL.into_iter().map(start).collect::<io::Result<_>>()? })
    }

    /// Queues a job. Dropping the ticket cancels it.
    pub fn submit(&self, job: Job) -> Result<Ticket, Refusal> {
        self.lanes[job.class as usize].submit(job)
    }

    /// What a job for this lane would be told now, if its queue is full.
    pub fn refusal(&self, class: Class) -> Option<Refusal> {
        self.lanes[class as usize].refusal()
    }

    pub fn loads(&self) -> impl Iterator<Item = (Class, Load)> {
        self.lanes.iter().map(|lane| (lane.class, lane.load()))
    }

    /// Makes jobs that start from now on share the time until `end`.
    pub fn close_at(&self, end: Instant) {
        self.lanes.iter().for_each(|lane| lane.close_at(end));
    }

    /// Asks the searches that would run past the closing time for their best plans.
    pub fn hurry_searches(&self) {
        self.lanes.iter().for_each(|lane| lane.hurry_all(false));
    }

    /// Asks everything that runs to answer with what it has.
    pub fn hurry_all(&self) {
        self.lanes.iter().for_each(|lane| lane.hurry_all(true));
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.lanes.iter().for_each(|lane| lane.stop());
    }
}
