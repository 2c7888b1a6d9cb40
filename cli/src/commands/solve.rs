//! `slackline solve`

use super::no_plan;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::input::{Input, ProblemArgs, SearchArgs};
use crate::output::Outputs;
use crate::render::schedule::Schedule;
use crate::render::{encode, gantt_svg, plan_csv, summary, trace};
use crate::units::Units;
use slackline_proto::v1::{Options, Problem, SolveRequest, SolveResponse};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  A problem that holds its own platform and deadline:
    slackline solve camera.yaml
  A workflow on 16 cores, in twice the time that it takes flat out, with a picture:
    slackline solve montage.dax --cores 16 --slack 2 --svg plan.svg
  A spreadsheet of tasks, at 60 frames a second:
    slackline solve tasks.csv --cores 4 --speeds 200MHz..1.8GHz --top-power 2W --deadline 16.6ms
  A longer search for a real board, on a server, as JSON:
    slackline solve tasks.csv --platform rk3399 --slack 1.5 --budget 5s --server host:50051 --json

Ctrl-C ends the search and gives the best plan so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the SolveResponse as JSON, in place of the summary
    #[arg(long)]
    json: bool,
    /// Write the SolveResponse as JSON; a name that ends in .csv or .svg gets that instead
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the plan as CSV, a row for each task; - for standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a Gantt chart, coloured by speed
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a trace that Perfetto (ui.perfetto.dev) opens
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    server: ServerArgs,
}

#[derive(Clone, Copy)]
enum Kind {
    Json,
    Csv,
    Svg,
    Trace,
}

/// What `solve` found. Each rendering is `None` if there is no plan.
pub struct Solved {
    input: Input,
    options: Option<Options>,
    /// The answer.
    pub response: SolveResponse,
    /// If the answer holds no plan: why, and what to try.
    pub no_plan: Option<Failure>,
    /// Whether an output has taken the summary's place.
    has_printed: bool,
}

impl Solved {
    /// The problem, with its platform, deadline and work filled in.
    pub fn problem(&self) -> &Problem {
        &self.input.problem
    }

    /// The request that `convert` would write.
    pub fn request(&self) -> SolveRequest {
        SolveRequest { problem: Some(self.input.problem.clone()), options: self.options.clone() }
    }

    /// Which of the numbers are in SI units.
    pub fn units(&self) -> Units {
        self.input.units
    }

    /// What the command prints, in so many columns and with a terminal's colour codes.
    pub fn summary(&self, width: usize) -> Option<String> {
        Some(summary::render(&self.schedule()?, width))
    }

    /// What `--svg` writes.
    pub fn svg(&self) -> Option<String> {
        Some(gantt_svg::render(&self.schedule()?))
    }

    /// What `--csv` writes.
    pub fn csv(&self) -> Option<String> {
        Some(plan_csv::render(&self.schedule()?))
    }

    /// What `--trace` writes.
    pub fn trace(&self) -> Option<String> {
        Some(trace::render(&self.schedule()?))
    }

    /// What `--json` prints, with a plan or without.
    pub fn json(&self) -> Result<String, Failure> {
        encode::json(&self.response)
    }

    fn schedule(&self) -> Option<Schedule<'_>> {
        Some(Schedule::new(&self.input, &self.response, self.response.plan.as_ref()?))
    }
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let solved = execute(args, console)?;
    match &solved.no_plan {
        Some(failure) => Err(failure.clone()),
        None if solved.has_printed => Ok(()),
        None => console.styled(&solved.summary(console.width()).unwrap_or_default()),
    }
}

pub fn execute(args: &Args, host: &dyn Host) -> Result<Solved, Failure> {
    let outputs = outputs(args, host)?;
    let input = args.problem.load(host)?;
    let options = args.search.over(input.options.clone());
    let request = SolveRequest { problem: Some(input.problem.clone()), options: options.clone() };
    let response = Engine::start(&args.server, input.units, host)?.solve(request, "solving")?;
    let no_plan = no_plan::of_one(&input, &response, host);
    let has_printed = outputs.use_standard_output();
    let solved = Solved { input, options, response, no_plan, has_printed };

    if solved.no_plan.is_none() {
        outputs.write(host, |kind| match kind {
            Kind::Json => solved.json(),
            Kind::Csv => Ok(solved.csv().unwrap_or_default()),
            Kind::Svg => Ok(solved.svg().unwrap_or_default()),
            Kind::Trace => Ok(solved.trace().unwrap_or_default()),
        })?;
    } else if args.json {
        host.print(solved.json()?.as_bytes())?;
    }
    Ok(solved)
}

fn outputs(args: &Args, host: &dyn Host) -> Result<Outputs<Kind>, Failure> {
    let extension = args.output.as_deref().and_then(Path::extension);
    let named = match extension.map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "csv" => Kind::Csv,
        Some(extension) if extension == "svg" => Kind::Svg,
        Some(extension) if extension != "json" => {
            host.warning("--output writes JSON, unless its name ends in .csv or .svg");
            Kind::Json
        }
        _ => Kind::Json,
    };
    let wanted = [
        (Kind::Json, args.json.then_some(Path::new(STANDARD))),
        (named, args.output.as_deref()),
        (Kind::Csv, args.csv.as_deref()),
        (Kind::Svg, args.svg.as_deref()),
        (Kind::Trace, args.trace.as_deref()),
    ];
    Outputs::new(wanted, &args.problem.paths())
}
