//! `slackline compare`

use super::no_plan;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::Host;
use crate::input::{EffortArgs, ProblemArgs};
use crate::output::Outputs;
use crate::render::table::{self, Cell, Table};
use crate::text::percent;
use crate::units::Units;
use slackline_client::Code;
use slackline_proto::convert;
use slackline_proto::v1::{SolveRequest, SolveResponse};
use slackline_solver::Algorithm;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  slackline compare montage.dax --slack 2
  slackline compare montage.dax --cores 4 --levels 0.05..1/20 --slack 3 --budget 2s --csv all.csv

Standard error says why each of the other algorithms does not apply.";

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
        let request = SolveRequest { problem: Some(input.problem.clone()), options: Some(options) };
        match engine.solve(request, algorithm.name()) {
            Ok(response) => answers.push((algorithm, response)),
            Err(status) if status.code() == Code::FailedPrecondition => {
                console.note(status.message());
            }
            Err(_) if console.is_interrupted() => {}
            Err(status) => return Err(status.into()),
        }
    }
    let table = table(&answers, input.units);
    let no_plan = no_plan::of_many(answers.iter().map(|(_, response)| response), console);
    if no_plan.is_none() {
        outputs.write(console, |()| Ok(table.csv()))?;
    }
    if !outputs.use_standard_output() {
        console.styled(&table.text())?;
    }
    no_plan.map_or(Ok(()), Err)
}

fn table(answers: &[(Algorithm, SolveResponse)], units: Units) -> Table {
    let energy = |response: &SolveResponse| response.plan.as_ref().map(|plan| plan.energy);
    let best = answers.iter().filter_map(|(_, r)| energy(r)).fold(f64::INFINITY, f64::min);
    let row = |(algorithm, response): &(Algorithm, SolveResponse)| {
        let over =
            energy(response).map(|energy| if best > 0.0 { energy / best - 1.0 } else { 0.0 });
        let mut row = vec![
            Cell::word(algorithm.name()),
            Cell::number(energy(response), |energy| units.energy(energy)),
            Cell::number(over, |over| format!("+{}", percent(over))),
        ];
        row.extend(table::answer_cells(response));
        row
    };
    let header = [&["algorithm", "energy", "over best"][..], &table::ANSWER_COLUMNS].concat();
    Table { header, rows: answers.iter().map(row).collect() }
}
