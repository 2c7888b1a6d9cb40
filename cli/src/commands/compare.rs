//! `slackline compare`

use super::no_plan;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::Host;
use crate::input::{EffortArgs, ProblemArgs};
use crate::output::Outputs;
use crate::render::comparison::{self, Baseline};
use slackline_client::{Code, Status};
use slackline_proto::convert;
use slackline_proto::v1::Problem;
use slackline_solver::Algorithm;
use std::path::PathBuf;
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  slackline compare montage.dax --slack 2
  slackline compare montage.dax --cores 4 --levels 0.05..1/20 --slack 3 --budget 2s --csv all.csv
  slackline compare montage.dax --cores 4 --bandwidth 100MB/s --objective makespan

The last row is HEFT, which runs every task at top speed. Standard error says why each of the
other algorithms does not apply.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the table as CSV; - for standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    effort: EffortArgs,
    #[command(flatten)]
    server: ServerArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let outputs = Outputs::new([((), args.csv.as_deref())], &args.problem.paths())?;
    let input = args.problem.load(console)?;
    let engine = Engine::start(&args.server, input.units, console)?;
    let mut answers = Vec::new();
    for &algorithm in Algorithm::ALL.iter().take_while(|_| !console.is_interrupted()) {
        let mut options = args.effort.over(input.options.clone());
        options.set_algorithm(convert::algorithm_message(algorithm));
        options.start_from.take_if(|_| algorithm != Algorithm::Auto);
        match engine.solve(&input.problem, Some(options), algorithm.name()) {
            Ok(response) => answers.push((algorithm, response)),
            Err(status) if status.code() == Code::FailedPrecondition => {
                console.note(status.message());
            }
            Err(_) if console.is_interrupted() => {}
            Err(status) => return Err(status.into()),
        }
    }
    let table = comparison::table(&input, &answers, &heft(&input.problem)?);
    let responses = answers.iter().map(|(_, response)| response);
    let no_plan = no_plan::of_many(
        &input.problem,
        responses,
        || args.problem.remedies(&input, console),
        console,
    );
    if no_plan.is_none() {
        outputs.write(console, |()| Ok(table.csv()))?;
    }
    if !outputs.use_standard_output() {
        console.styled(&table.text())?;
    }
    no_plan.map_or(Ok(()), Err)
}

/// HEFT knows no energy limit, so it is run without one and then held to it.
fn heft(problem: &Problem) -> Result<Baseline, Status> {
    let unlimited = Problem { energy_limit: None, ..problem.clone() };
    let began = Instant::now();
    let solution = convert::problem(unlimited).and_then(|problem| slackline_solver::heft(&problem));
    let plan = solution.map_err(convert::status)?.plan.as_ref().map(convert::plan);
    Ok(Baseline { plan, time: began.elapsed() })
}
