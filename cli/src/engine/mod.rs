//! Runs a solve, here or on a server, within its budget and until it is interrupted.

mod local;
mod remote;
mod watch;

use crate::failure::Failure;
use crate::host::Host;
use crate::units::Units;
use remote::Remote;
pub use remote::ServerArgs;
use slackline_client::Status;
use slackline_proto::v1::{SolveRequest, SolveResponse};
use watch::Watch;

pub struct Engine<'a> {
    remote: Option<Remote>,
    units: Units,
    host: &'a dyn Host,
}

impl<'a> Engine<'a> {
    /// From here on, Ctrl-C ends the search and not the process.
    pub fn start(server: &ServerArgs, units: Units, host: &'a dyn Host) -> Result<Self, Failure> {
        let remote = server.connect()?;
        host.begin_search()?;
        Ok(Self { remote, units, host })
    }

    /// Solves a request. `label` names it in the line of progress.
    pub fn solve(&self, request: SolveRequest, label: &str) -> Result<SolveResponse, Status> {
        let watch = Watch::new(&request, label, self.units, self.host);
        match &self.remote {
            Some(remote) => remote.solve(request, watch),
            None => local::solve(request, watch),
        }
    }
}
