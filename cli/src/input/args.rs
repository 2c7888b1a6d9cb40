//! The flags that state a problem, and the steps from its file to an [`Input`].

use super::file::{self, FileArgs};
use super::goal::GoalArgs;
use super::link::LinkArgs;
use super::loaded::{Input, Source};
use super::plan::earlier_plan;
use super::platform::PlatformArgs;
use super::values;
use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::units::Units;
use slackline_formats::{Document, read_problem, top_rate};
use slackline_proto::v1::Platform;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A task of fewer cycles than this is more likely a run time that lacks its unit.
const FEWEST_LIKELY_CYCLES: f64 = 1e4;

#[derive(clap::Args)]
pub struct ProblemArgs {
    /// The problem: a file in any of the formats under --format, or - for standard input
    #[arg(value_name = "PROBLEM")]
    path: PathBuf,
    #[command(flatten)]
    goal: GoalArgs,
    /// The clock at which the file's run times were measured [default: the fastest core's]
    #[arg(long, value_name = "SPEED", value_parser = values::speed, help_heading = "Problem")]
    measured_at: Option<f64>,
    #[command(flatten)]
    platform: PlatformArgs,
    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    pub file: FileArgs,
    /// An earlier plan, in any form that check reads. While it meets the deadlines, auto's answer
    /// is no worse
    #[arg(long, value_name = "PLAN", help_heading = "Search")]
    start_from: Option<PathBuf>,
}

impl ProblemArgs {
    /// The files that no output may replace. A new plan may replace the one that it started from.
    pub fn paths(&self) -> Vec<&Path> {
        [self.path.as_path()].into_iter().chain(self.platform.file()).collect()
    }

    /// How many of the inputs are standard input.
    pub fn standard_inputs(&self) -> usize {
        let inputs = self.paths().into_iter().chain(self.start_from.as_deref());
        inputs.filter(|&path| path == Path::new(STANDARD)).count()
    }

    /// Reads a problem that must have a deadline, unless its objective is the makespan.
    pub fn load(&self, host: &dyn Host) -> Result<Input, Failure> {
        let input = self.load_open_ended(host)?;
        input.require_deadline()?;
        Ok(input)
    }

    /// Reads a problem that may lack a deadline.
    pub fn load_open_ended(&self, host: &dyn Host) -> Result<Input, Failure> {
        let (input, document) = self.read(host)?;
        validate(&input, &document)?;
        Ok(input)
    }

    /// As `load`, for a `solve` that validates the problem itself. That is done here only if it
    /// fails, to find the fault's place.
    pub fn load_for<T>(
        &self,
        host: &dyn Host,
        solve: impl FnOnce(&Input) -> Result<T, Failure>,
    ) -> Result<(Input, T), Failure> {
        let (input, document) = self.read(host)?;
        match input.require_deadline().and_then(|()| solve(&input)) {
            Ok(answer) => Ok((input, answer)),
            Err(failure) => validate(&input, &document).and(Err(failure)),
        }
    }

    /// A problem that may not be valid, and the rest of its document, which has the tasks' lines.
    fn read(&self, host: &dyn Host) -> Result<(Input, Document), Failure> {
        if self.standard_inputs() > 1 {
            return Err(Failure::bad_input("only one input can come from standard input"));
        }
        let name = file::name(&self.path);
        let options = self.file.options();
        let in_file = |error| Failure::in_file(&name, &error);
        let (mut document, source) = match host.document(&self.path, &options) {
            Some(held) => (held.map_err(in_file)?, None),
            None => {
                let bytes = file::read(&self.path, host)?;
                let mut document = read_problem(&bytes, &options).map_err(in_file)?;
                let other_tables = take(&mut document.other_tables);
                let source = (!other_tables.is_empty())
                    .then(|| Arc::new(Source { bytes: bytes.into_owned(), other_tables }));
                (document, source)
            }
        };
        let mut input = Input { source, ..self.complete(&mut document, host)? };
        if let Some(path) = &self.start_from {
            validate(&input, &document)?;
            let plan = earlier_plan(path, &input.problem, &options, host)?;
            input.options.get_or_insert_default().start_from = Some(plan);
        }
        Ok((input, document))
    }

    /// Adds what the flags say to what a file holds.
    pub(super) fn complete(
        &self,
        document: &mut Document,
        host: &dyn Host,
    ) -> Result<Input, Failure> {
        let name = file::name(&self.path);
        document.warnings.iter().for_each(|line| host.warning(&format!("{name}: {line}")));
        document.notes.iter().for_each(|note| host.note(&format!("{name}: {note}")));

        let mut platform = self.platform.resolve(document, host)?;
        self.link.apply(&mut platform, host);
        self.link.mind_data(document, &platform, &name, host);
        let is_timed = document.has_run_times() || document.has_run_times_by_cluster();
        let units = Units::new(&platform, &document.problem.profiles, document.format, is_timed);
        self.convert_run_times(document, &platform, units, host)?;
        mind_power(&platform, units, host);
        document.set_platform(platform).map_err(|error| Failure::in_file(&name, &error))?;
        self.goal.apply(document, &name, host)?;

        let mut input = Input {
            name,
            format: document.format,
            problem: take(&mut document.problem),
            options: document.options.take(),
            units,
            labels: take(&mut document.labels),
            applications: take(&mut document.applications),
            steps: take(&mut document.steps),
            source: None,
        };
        if let Some(slack) = document.slack {
            let locate = |failure| located(failure, &input.name, document);
            input.problem.deadline = slack * input.flat_out_makespan().map_err(locate)?;
        }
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
            if self.measured_at.is_some() && document.has_run_times_by_cluster() {
                let fault = "the file's run times are each cluster's own, at its top speed";
                return Err(Failure::bad_input(format_args!("{fault}; leave --measured-at out")));
            }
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
        let rates = platform.clusters.iter().filter_map(top_rate);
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

/// Says when speeds are in hertz, and nothing tells their power.
fn mind_power(platform: &Platform, units: Units, host: &dyn Host) {
    if !units.hertz || units.joules {
        return;
    }
    if platform.clusters.iter().any(|cluster| cluster.idle_power > 0.0) {
        host.warning(
            "idle power counts for nothing beside speed^alpha in hertz; give --top-power too",
        );
    } else {
        host.note("energy has no unit, since no power is given; --top-power gives joules");
    }
}

fn validate(input: &Input, document: &Document) -> Result<(), Failure> {
    input.validated().map(drop).map_err(|failure| located(failure, &input.name, document))
}

/// Puts the file before a fault that the solver found, and the line if it is one task's.
fn located(failure: Failure, name: &str, document: &Document) -> Failure {
    let position = failure
        .message
        .strip_prefix("task ")
        .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok());
    failure.at(name, position.and_then(|task| document.line_of(task)))
}
