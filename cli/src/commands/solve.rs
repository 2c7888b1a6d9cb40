//! `slackline solve`

use super::no_plan;
use super::solved::Solved;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::input::{ProblemArgs, SearchArgs};
use crate::output::Outputs;
use slackline_formats::Format;
use slackline_proto::v1::StopReason;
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
  The soonest finish on 40 J, where data takes time to move:
    slackline solve montage.dax --cores 8 --top-power 0.2W --bandwidth 100MB/s --energy-limit 40J
  A training pipeline's frequencies, for Zeus:
    slackline solve profile.csv --microbatches 8 --idle-power 80W --slack 1.05 --zeus freqs.py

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
    /// Write a Gantt chart, with the critical path and the power over time
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a trace that Perfetto (ui.perfetto.dev) opens
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write a pipeline's frequencies as the .py file that Zeus's pipeline optimizer loads
    #[arg(long, value_name = "FILE")]
    zeus: Option<PathBuf>,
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
    Zeus,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let outputs = outputs(args, console)?;
    let solved = solve_and_write(args, &outputs, console)?;
    match solved.no_plan {
        Some(failure) => Err(failure),
        None if outputs.use_standard_output() => Ok(()),
        None => console.styled(&solved.summary(console.width()).unwrap_or_default()),
    }
}

pub fn execute(args: &Args, host: &dyn Host) -> Result<Solved, Failure> {
    solve_and_write(args, &outputs(args, host)?, host)
}

fn solve_and_write(
    args: &Args,
    outputs: &Outputs<Kind>,
    host: &dyn Host,
) -> Result<Solved, Failure> {
    let (input, (options, response)) = args.problem.load_for(host, |input| {
        if args.zeus.is_some() && input.format != Format::Pipeline {
            let fault =
                format!("--zeus is for a pipeline's profile, and this is {}", input.format.name());
            return Err(
                Failure::bad_input(format_args!("{fault}; leave it out")).at(&input.name, None)
            );
        }
        if args.server.is_given() {
            input.validated()?;
        }
        let options = args.search.over(input.options.clone());
        let engine = Engine::start(&args.server, input.units, host)?;
        let response = engine.solve(&input.problem, options.clone(), "solving")?;
        Ok((options, response))
    })?;
    let mut solved = Solved::new(input, options, response);
    if solved.no_plan.is_some() {
        let Solved { input, response, .. } = &solved;
        let is_interrupted =
            response.stop_reason() == StopReason::Interrupted && host.is_interrupted();
        solved.no_plan = Some(match is_interrupted {
            true => no_plan::interrupted(),
            false => no_plan::of_one(input, response, args.problem.remedies(input, host)),
        });
        if args.json {
            host.print(solved.json()?.as_bytes())?;
        }
        return Ok(solved);
    }
    outputs.write(host, |kind| match kind {
        Kind::Json => solved.json(),
        Kind::Csv => Ok(solved.csv().unwrap_or_default()),
        Kind::Svg => Ok(solved.svg().unwrap_or_default()),
        Kind::Trace => Ok(solved.trace().unwrap_or_default()),
        Kind::Zeus => solved.zeus().unwrap_or(Ok(String::new())),
    })?;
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
    let is_python =
        |path: &Path| path == Path::new(STANDARD) || path.extension() == Some("py".as_ref());
    if args.zeus.as_deref().is_some_and(|path| !is_python(path)) {
        host.warning("Zeus loads a plan only from a file whose name ends in .py");
    }
    let wanted = [
        (Kind::Json, args.json.then_some(Path::new(STANDARD))),
        (named, args.output.as_deref()),
        (Kind::Csv, args.csv.as_deref()),
        (Kind::Svg, args.svg.as_deref()),
        (Kind::Trace, args.trace.as_deref()),
        (Kind::Zeus, args.zeus.as_deref()),
    ];
    Outputs::new(wanted, &args.problem.paths())
}
