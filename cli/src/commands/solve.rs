//! `slackline solve`

use crate::console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::{Exit, Failure};
use crate::input::{Input, ProblemArgs, SearchArgs, UNLIKE};
use crate::output::{Outputs, STANDARD};
use crate::render::schedule::Schedule;
use crate::render::{self, gantt_svg, plan_csv, summary, trace};
use slackline_proto::v1::{SolveRequest, SolveResponse};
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

pub fn run(args: &Args) -> Result<(), Failure> {
    let extension = args.output.as_deref().and_then(Path::extension);
    let named = match extension.map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "csv" => Kind::Csv,
        Some(extension) if extension == "svg" => Kind::Svg,
        Some(extension) if extension != "json" => {
            console::warning("--output writes JSON, unless its name ends in .csv or .svg");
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
    let outputs = Outputs::new(wanted, &args.problem.paths())?;
    let input = args.problem.load()?;
    let options = args.search.over(input.options.clone());
    let request = SolveRequest { problem: Some(input.problem.clone()), options };
    let response = Engine::start(&args.server, input.units)?.solve(request, "solving")?;

    let Some(plan) = &response.plan else {
        if args.json {
            console::data(render::json(&response)?.as_bytes())?;
        }
        return Err(no_plan(&input, &response));
    };
    let schedule = Schedule::new(&input, &response, plan);
    outputs.write(|kind| match kind {
        Kind::Json => render::json(&response),
        Kind::Csv => Ok(plan_csv::render(&schedule)),
        Kind::Svg => Ok(gantt_svg::render(&schedule)),
        Kind::Trace => Ok(trace::render(&schedule)),
    })?;
    if outputs.use_standard_output() {
        return Ok(());
    }
    console::styled(&summary::render(&schedule, console::width()))
}

fn no_plan(input: &Input, response: &SolveResponse) -> Failure {
    let exit = Exit::without_plan(response);
    let verdict = match exit {
        Exit::Infeasible => "proved infeasible",
        _ => "none found, though one may exist",
    };
    let workable = response.workable_deadline.filter(|&time| time > input.problem.deadline);
    let mend = workable.map(|time| {
        let doubt = match time > UNLIKE * input.problem.deadline {
            true => "check that work, speeds and the deadline are in units that agree, or ",
            false => "",
        };
        format!("; {doubt}try --deadline {}", input.units.at_least(time))
    });
    Failure::new(exit, format_args!("{verdict}: {}{}", response.detail, mend.unwrap_or_default()))
}
