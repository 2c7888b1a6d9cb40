//! From a file and the flags to a valid problem.

pub mod file;
mod platform;
mod search;
pub mod values;

pub use search::{EffortArgs, SearchArgs};

use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::units::Units;
use file::FileArgs;
use platform::PlatformArgs;
use slackline_formats::{Document, Format, read_problem, top_speed};
use slackline_proto::convert;
use slackline_proto::v1::{Options, Platform, Problem};
use std::path::{Path, PathBuf};

/// A task of fewer cycles than this is more likely a run time that lacks its unit.
const FEWEST_LIKELY_CYCLES: f64 = 1e4;

/// Two times that differ by more than this factor are likely to be in different units.
pub const UNLIKE: f64 = 100.0;

#[derive(clap::Args)]
pub struct ProblemArgs {
    /// The problem: JSON, YAML, CSV, DAX, WfFormat, STG, DOT or TGFF; - for standard input
    #[arg(value_name = "PROBLEM")]
    path: PathBuf,
    /// When every task must have finished, such as 16.6ms
    #[arg(long, value_name = "TIME", value_parser = values::time, allow_hyphen_values = true)]
    #[arg(help_heading = "Problem")]
    deadline: Option<f64>,
    /// The deadline as a multiple of the makespan at top speed, such as 1.5
    #[arg(long, value_name = "FACTOR", value_parser = values::slack, allow_hyphen_values = true)]
    #[arg(help_heading = "Problem", conflicts_with = "deadline")]
    slack: Option<f64>,
    /// The clock at which the file's run times were measured [default: the fastest core's]
    #[arg(long, value_name = "SPEED", value_parser = values::speed, help_heading = "Problem")]
    measured_at: Option<f64>,
    #[command(flatten)]
    platform: PlatformArgs,
    #[command(flatten)]
    pub file: FileArgs,
}

/// A problem with its platform, and its work in cycles.
pub struct Input {
    /// The file, as messages name it.
    pub name: String,
    /// Its deadline is 0 if neither the file nor a flag gives one.
    pub problem: Problem,
    pub options: Option<Options>,
    pub units: Units,
}

impl ProblemArgs {
    /// The files that are read, which no output may replace.
    pub fn paths(&self) -> Vec<&Path> {
        [self.path.as_path()].into_iter().chain(self.platform.file()).collect()
    }

    /// How many of the inputs are standard input.
    pub fn standard_inputs(&self) -> usize {
        self.paths().into_iter().filter(|&path| path == Path::new(STANDARD)).count()
    }

    /// Reads a problem that must have a deadline.
    pub fn load(&self, host: &dyn Host) -> Result<Input, Failure> {
        let input = self.load_open_ended(host)?;
        input.require_deadline()?;
        Ok(input)
    }

    /// Reads a problem that may lack a deadline.
    pub fn load_open_ended(&self, host: &dyn Host) -> Result<Input, Failure> {
        if self.standard_inputs() > 1 {
            return Err(Failure::bad_input("only one input can come from standard input"));
        }
        let name = file::name(&self.path);
        let options = self.file.options();
        let read = match host.document(&self.path, &options) {
            Some(held) => held,
            None => read_problem(&file::read(&self.path, host)?, &options),
        };
        let mut document = read.map_err(|error| Failure::in_file(&name, &error))?;
        document.warnings.iter().for_each(|line| host.warning(&format!("{name}: {line}")));
        document.notes.iter().for_each(|note| host.note(&format!("{name}: {note}")));

        let platform = self.platform.resolve(&mut document.problem, host)?;
        let is_timed = document.has_run_times();
        let units = Units::new(&platform, &document.problem.profiles, document.format, is_timed);
        self.convert_run_times(&mut document, &platform, units, host)?;
        match (units.hertz && !units.joules, platform.clusters.iter().any(|c| c.idle_power > 0.0)) {
            (true, true) => host.warning(
                "idle power counts for nothing beside speed^alpha in hertz; give --top-power too",
            ),
            (true, false) => {
                host.note("energy has no unit, since no power is given; --top-power gives joules")
            }
            (false, _) => {}
        }
        document.problem.platform = Some(platform);
        if document.format == Format::Tgff && self.deadline.or(self.slack).is_some() {
            document.problem.tasks.iter_mut().for_each(|task| task.deadline = None);
        }

        let slack = self.slack.or(document.slack).filter(|_| self.deadline.is_none());
        let problem = std::mem::take(&mut document.problem);
        let mut input = Input { name, problem, options: document.options.take(), units };
        input.problem.deadline = self.deadline.unwrap_or(input.problem.deadline);
        let locate = |failure| located(failure, &file::name(&self.path), &document);
        if let Some(slack) = slack {
            input.problem.deadline = slack * input.flat_out_makespan().map_err(locate)?;
        }
        input.validated().map_err(locate)?;
        input.warn_of_idle_deadlines(host);
        Ok(input)
    }

    fn convert_run_times(
        &self,
        document: &mut Document,
        platform: &Platform,
        units: Units,
        host: &dyn Host,
    ) -> Result<(), Failure> {
        if !document.has_run_times() {
            if self.measured_at.is_some() {
                let fault = "--measured-at is for run times, and the file gives work";
                return Err(Failure::bad_input(format_args!("{fault}; write times as in 3ms")));
            }
            let most = document.problem.tasks.iter().map(|task| task.work).fold(0.0, f64::max);
            if units.hertz && most > 0.0 && most < FEWEST_LIKELY_CYCLES {
                host.warning("work counts as cycles; for run times, write a unit, as in 3ms");
            }
            return Ok(());
        }
        let rates = platform.clusters.iter().filter_map(|cluster| {
            Some(top_speed(cluster)? * cluster.work_per_cycle.unwrap_or(1.0))
        });
        let rate = self.measured_at.or(rates.reduce(f64::max)).unwrap_or(1.0);
        if self.measured_at.is_none() && rate != 1.0 {
            let speed = units.speed(rate);
            host.note(&format!(
                "run times count as measured on the fastest core at its top speed: \
                 work = run time × {speed} (--measured-at names another)"
            ));
        }
        document.convert_run_times(rate);
        Ok(())
    }
}

/// Puts the file before a fault that the solver found, and the line if it is one task's.
fn located(failure: Failure, name: &str, document: &Document) -> Failure {
    let position = failure
        .message
        .strip_prefix("task ")
        .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok());
    failure.at(name, position.and_then(|task| document.line_of(task)))
}

impl Input {
    pub fn require_deadline(&self) -> Result<(), Failure> {
        if self.problem.deadline > 0.0 {
            return Ok(());
        }
        Err(Failure::bad_input(format_args!(
            "{} gives no deadline; add --deadline TIME, or --slack 1.5 for half as long again as \
             it takes at top speed",
            self.name
        )))
    }

    fn warn_of_idle_deadlines(&self, host: &dyn Host) {
        let Problem { tasks, deadline, .. } = &self.problem;
        let mut own = tasks.iter().filter_map(|task| Some((&task.name, task.deadline?)));
        if let Some((name, own)) = own.find(|(_, own)| *deadline > 0.0 && *own > UNLIKE * deadline)
        {
            let (own, common) = (self.units.time(own), self.units.time(*deadline));
            host.warning(&format!(
                "{}: task {name:?} is due at {own}, long after the deadline of {common}; does it lack its unit?",
                self.name
            ));
        }
    }

    /// The problem as the solver takes it. Any deadline will do for one that has none yet.
    pub fn validated(&self) -> Result<slackline_solver::Problem, Failure> {
        let mut problem = self.problem.clone();
        if problem.deadline == 0.0 {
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
