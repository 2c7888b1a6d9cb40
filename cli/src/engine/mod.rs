//! Runs a solve, here or on a server, with progress and Ctrl-C.

mod local;
mod remote;
mod watch;

use crate::failure::{Exit, Failure};
use crate::render::units::Units;
use remote::Remote;
pub use remote::ServerArgs;
use slackline_client::Status;
use slackline_proto::v1::{SolveRequest, SolveResponse};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use watch::Watch;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether Ctrl-C has been pressed since the engine started.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

pub struct Engine {
    remote: Option<Remote>,
    units: Units,
}

impl Engine {
    /// From here on, Ctrl-C ends the search and not the process.
    pub fn start(server: &ServerArgs, units: Units) -> Result<Self, Failure> {
        let remote = server.connect()?;
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&INTERRUPTED))
            .map_err(|error| {
                Failure::new(Exit::Fault, format_args!("cannot catch Ctrl-C: {error}"))
            })?;
        Ok(Self { remote, units })
    }

    /// Solves a request. `label` names it in the line of progress.
    pub fn solve(&self, request: SolveRequest, label: &str) -> Result<SolveResponse, Status> {
        let watch = Watch::new(&request, label, self.units);
        match &self.remote {
            Some(remote) => remote.solve(request, watch),
            None => local::solve(request, watch),
        }
    }
}
