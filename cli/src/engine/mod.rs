//! Runs a solve, here or on a server, within its budget and until it is interrupted.

mod budget;
mod local;
mod remote;
mod watch;

use crate::failure::Failure;
use crate::host::Host;
use crate::units::Units;
use remote::Remote;
pub use remote::ServerArgs;
use slackline_client::Status;
use slackline_proto::convert;
use slackline_proto::v1::{self, Options, Problem, SolveRequest, SolveResponse};
use std::cell::Cell;
use watch::Watch;

pub struct Engine<'a> {
    remote: Option<Remote>,
    units: Units,
    host: &'a dyn Host,
    /// Whether a longer budget has been advised. Once is enough for a whole table.
    has_advised: Cell<bool>,
}

impl<'a> Engine<'a> {
    /// From here on, Ctrl-C ends the search and not the process.
    pub fn start(server: &ServerArgs, units: Units, host: &'a dyn Host) -> Result<Self, Failure> {
        let remote = server.connect()?;
        host.begin_search()?;
        Ok(Self { remote, units, host, has_advised: Cell::new(false) })
    }

    /// Solves a problem. `label` names it in the line of progress.
    pub fn solve(
        &self,
        problem: &Problem,
        options: Option<Options>,
        label: &str,
    ) -> Result<SolveResponse, Status> {
        let mut options = options.unwrap_or_default();
        let algorithm = convert::algorithm(options.algorithm());
        let default = options.budget.is_none().then(|| budget::default(algorithm, problem));
        // Where the two agree, a server is left to apply its own default.
        let grown = default.filter(|&budget| budget > algorithm.default_budget());
        options.budget = options.budget.or(grown.map(convert::duration));
        let Units { seconds, joules, .. } = self.units;
        options.units.get_or_insert(v1::Units { seconds, joules });

        let watch = Watch::new(&options, label, self.units, self.host);
        let request = SolveRequest { problem: Some(problem.clone()), options: Some(options) };
        let response = match &self.remote {
            Some(remote) => remote::verified(remote.solve(request, watch)?, problem)?,
            None => local::solve(request, watch)?,
        };
        if let Some(advice) = default.and_then(|budget| budget::advice(&response, budget))
            && !self.has_advised.replace(true)
        {
            self.host.note(&advice);
        }
        Ok(response)
    }
}
