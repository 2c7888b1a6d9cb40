//! The state that every connection and call of one server shares.

use crate::config::Config;
use crate::error::Error;
use crate::memory::{Claim, Memory};
use crate::metrics::Metrics;
use crate::pool::{Pool, Solver};
use std::sync::Arc;
use tokio::sync::{Semaphore, watch};

/// How far the server is on its way to stopping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Serving,
    /// Probes fail, but requests are still admitted.
    NotReady,
    /// The port is closed, and clients have been told to go away.
    Leaving,
    /// Nothing more is admitted.
    Draining,
}

/// What every call needs.
pub(crate) struct Shared {
    pub config: Config,
    pub workers: usize,
    pub queue: usize,
    pub pool: Pool,
    pub memory: Arc<Memory>,
    pub metrics: Arc<Metrics>,
    pub streams: Arc<Semaphore>,
    pub connections: Arc<Semaphore>,
    phase: watch::Sender<Phase>,
}

impl Shared {
    pub fn new(config: Config, solver: Solver) -> Result<Arc<Self>, Error> {
        let (workers, queue) = (config.workers(), config.queue());
        let metrics = Arc::new(Metrics::new().map_err(Error::new)?);
        let pool = Pool::start(workers, queue, solver, &metrics)
            .map_err(|error| Error::caused("cannot start the workers", &error))?;
        Ok(Arc::new(Self {
            memory: Memory::new(config.max_memory),
            streams: Arc::new(Semaphore::new(config.max_streams as usize)),
            connections: Arc::new(Semaphore::new(config.max_connections as usize)),
            phase: watch::Sender::new(Phase::Serving),
            config,
            workers,
            queue,
            pool,
            metrics,
        }))
    }

    /// The most bytes that a message may ever have, and the flag that says so.
    pub fn size_limit(&self, claim: Claim) -> (usize, &'static str) {
        let memory = (self.memory.ceiling(claim), "--max-memory");
        memory.min((self.config.max_message, "--max-message"))
    }

    pub fn phase(&self) -> Phase {
        *self.phase.borrow()
    }

    pub fn enter(&self, phase: Phase) {
        self.phase.send_replace(phase);
    }

    pub async fn reached(&self, phase: Phase) {
        drop(self.phase.subscribe().wait_for(|&now| now >= phase).await);
    }
}
