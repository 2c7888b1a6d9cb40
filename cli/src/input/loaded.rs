//! A problem that has been read.

use crate::failure::Failure;
use crate::host::Host;
use crate::units::Units;
use slackline_formats::{Format, Step};
use slackline_proto::convert;
use slackline_proto::v1::{Objective, Options, Problem};
use std::sync::Arc;

/// Two times that differ by more than this factor are likely to be in different units.
pub const UNLIKE: f64 = 100.0;

/// A problem with its platform, and its work in cycles.
#[derive(Clone)]
pub struct Input {
    /// The file, as messages name it.
    pub name: String,
    pub format: Format,
    /// Its deadline is 0 if neither the file nor a flag gives one.
    pub problem: Problem,
    pub options: Option<Options>,
    pub units: Units,
    /// Empty, or for each task what pictures should call it. An empty label means its name.
    pub labels: Vec<String>,
    /// Empty, or for each task the name of the periodic graph that it is from.
    pub applications: Vec<String>,
    /// Empty, or for each task its place in a training pipeline.
    pub steps: Vec<Step>,
    pub(super) source: Option<Arc<Source>>,
}

/// A file that can be read with other tables. It is kept, since standard input cannot be read
/// twice.
pub(super) struct Source {
    pub bytes: Vec<u8>,
    pub other_tables: Vec<String>,
}

impl Input {
    /// Refuses a problem that needs a deadline and has none.
    pub fn require_deadline(&self) -> Result<(), Failure> {
        if self.problem.deadline > 0.0 || self.problem.objective() == Objective::Makespan {
            return Ok(());
        }
        Err(Failure::bad_input(format_args!(
            "{} gives no deadline; add --deadline TIME, or --slack 1.5 for half as long again as \
             it takes at top speed, or ask for the soonest finish with --objective makespan",
            self.name
        )))
    }

    pub(super) fn warn_of_idle_deadlines(&self, host: &dyn Host) {
        let Problem { tasks, deadline, .. } = &self.problem;
        let mut own = tasks.iter().filter_map(|task| Some((&task.name, task.deadline?)));
        if let Some((name, own)) = own.find(|(_, own)| *deadline > 0.0 && *own > UNLIKE * deadline)
        {
            let (own, common) = (self.units.time(own), self.units.time(*deadline));
            host.warning(&format!(
                "{}: task {name:?} is due at {own}, long after the deadline of {common}; does it \
                 lack its unit?",
                self.name
            ));
        }
    }

    /// The problem as the solver takes it. Any deadline will do for one that has none yet.
    pub fn validated(&self) -> Result<slackline_solver::Problem, Failure> {
        let mut problem = self.problem.clone();
        if problem.deadline == 0.0 && problem.objective() != Objective::Makespan {
            problem.deadline = if problem.now > 0.0 { 2.0 * problem.now } else { 1.0 };
        }
        convert::problem(problem).map_err(Failure::bad_input)
    }

    /// What `--slack` multiplies.
    pub fn flat_out_makespan(&self) -> Result<f64, Failure> {
        let makespan = slackline_solver::flat_out_makespan(&self.validated()?);
        if makespan > 0.0 {
            return Ok(makespan);
        }
        Err(Failure::bad_input("the tasks take no time, so slack means nothing; give --deadline"))
    }
}
