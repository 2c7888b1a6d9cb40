//! `slackline sweep`

mod range;

use super::no_plan;
use super::solved::Solved;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::Host;
use crate::input::{Input, ProblemArgs, SearchArgs};
use crate::output::Outputs;
use crate::render::curve::{Axis, Curve, SweptPoint};
use crate::render::plot_svg;
use crate::units::Units;
use range::{RangeArgs, Values};
use slackline_proto::convert;
use slackline_proto::v1::{Objective, Options, Plan, Problem};
use slackline_solver::Algorithm;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  What does more time save? From the problem's deadline to twice that, in steps of 10%:
    slackline sweep camera.yaml --svg energy.svg
  Chosen deadlines, or multiples of the makespan at top speed:
    slackline sweep camera.yaml --values 25ms,33.3ms,50ms
    slackline sweep montage.dax --cores 16 --over slack --values 1..4 --steps 7
  What do more cores save, at one deadline?
    slackline sweep montage.dax --deadline 5min --over cores --values 1..32 --csv cores.csv
  How much sooner does more energy finish?
    slackline sweep camera.yaml --over energy-limit --svg makespan.svg";

/// Without a deadline, the lowest energy limit is what this many times the soonest finish takes.
const MOST_SLACK: f64 = 2.0;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    range: RangeArgs,
    /// Write the table as CSV; - for standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a plot
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    server: ServerArgs,
}

#[derive(Clone, Copy)]
enum Kind {
    Csv,
    Svg,
}

/// What `sweep` found.
pub struct Swept {
    input: Input,
    options: Option<Options>,
    axis: Axis,
    /// In ascending order of their values.
    pub points: Vec<SweptPoint>,
    /// If no point has a plan: why.
    pub no_plan: Option<Failure>,
    /// Whether an output has taken the table's place.
    has_printed: bool,
}

impl Swept {
    /// What the points' values are: `deadline`, `energy limit` or `cores`.
    pub fn varies(&self) -> &'static str {
        self.axis.name()
    }

    /// The problem at a point.
    pub fn problem(&self, point: &SweptPoint) -> Problem {
        varied(&self.input.problem, self.axis, point.value)
    }

    /// A point, as if `solve` had been asked for it alone.
    pub fn solved(&self, point: &SweptPoint) -> Solved {
        let mut input = self.input.clone();
        input.problem = self.problem(point);
        Solved::new(input, self.options.clone(), point.response.clone())
    }

    /// Which of the numbers are in SI units.
    pub fn units(&self) -> Units {
        self.input.units
    }

    /// What the command prints, with a terminal's colour codes.
    pub fn summary(&self) -> String {
        self.curve().table().text() + &self.curve().conclusion().unwrap_or_default()
    }

    /// What `--csv` writes.
    pub fn csv(&self) -> String {
        self.curve().table().csv()
    }

    /// What `--svg` writes.
    pub fn svg(&self) -> String {
        plot_svg::render(&self.curve())
    }

    fn curve(&self) -> Curve<'_> {
        Curve { input: &self.input, axis: self.axis, points: &self.points }
    }
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let swept = execute(args, console)?;
    if !swept.has_printed {
        console.styled(&swept.summary())?;
    }
    swept.no_plan.map_or(Ok(()), Err)
}

pub fn execute(args: &Args, host: &dyn Host) -> Result<Swept, Failure> {
    let wanted = [(Kind::Csv, args.csv.as_deref()), (Kind::Svg, args.svg.as_deref())];
    let outputs = Outputs::new(wanted, &args.problem.paths())?;
    let mut input = args.problem.load_open_ended(host)?;
    let (axis, values) = args.range.resolve(&input, host)?;
    if axis == Axis::EnergyLimit {
        input.problem.set_objective(Objective::Makespan);
    }
    let options = args.search.over(input.options.clone());
    let engine = Engine::start(&args.server, input.units, host)?;
    let (values, mut previous) = match values {
        Values::Listed(values) => (values, None),
        Values::UsefulEnergies => {
            let (thriftiest, fastest) = extremes(&input, &options, &engine)?;
            let least = input.problem.energy_limit.unwrap_or(thriftiest.energy);
            (args.range.energies(least, fastest.energy)?, Some(thriftiest))
        }
    };

    let mut points = Vec::new();
    for (index, &value) in values.iter().enumerate().take_while(|_| !host.is_interrupted()) {
        let problem = varied(&input.problem, axis, value);
        let label = format!("point {} of {}", index + 1, values.len());
        match engine.solve(&problem, Some(starting_from(&options, previous.take())), &label) {
            Ok(response) => {
                // A plan within one limit is within the next, so the curve cannot rise.
                previous = response.plan.clone().filter(|_| axis == Axis::EnergyLimit);
                points.push(SweptPoint { value, response });
            }
            Err(_) if host.is_interrupted() => {}
            Err(status) => return Err(status.into()),
        }
    }

    let loosest = varied(&input.problem, axis, values.last().copied().unwrap_or_default());
    let responses = points.iter().map(|point| &point.response);
    let remedies = || args.problem.remedies(&input, host);
    let no_plan = no_plan::of_many(&loosest, responses, remedies, host);
    let has_printed = outputs.use_standard_output();
    let swept = Swept { input, options, axis, points, no_plan, has_printed };
    if swept.no_plan.is_none() {
        outputs.write(host, |kind| match kind {
            Kind::Csv => Ok(swept.csv()),
            Kind::Svg => Ok(swept.svg()),
        })?;
    }
    Ok(swept)
}

/// The plan of least energy and the one that finishes soonest, between which a limit matters.
fn extremes(
    input: &Input,
    options: &Option<Options>,
    engine: &Engine,
) -> Result<(Plan, Plan), Failure> {
    let plan = |problem: &Problem, label| {
        let response = engine.solve(problem, options.clone(), label)?;
        let mut input = input.clone();
        input.problem.clone_from(problem);
        response.plan.clone().ok_or_else(|| no_plan::of_one(&input, &response, Vec::new()))
    };
    let mut problem = Problem { energy_limit: None, ..input.problem.clone() };
    let fastest = plan(&problem, "the fastest plan")?;
    if fastest.makespan == 0.0 {
        return Err(Failure::bad_input("the tasks take no time, so there is nothing to sweep"));
    }
    problem.set_objective(Objective::Energy);
    if problem.deadline == 0.0 {
        problem.deadline = MOST_SLACK * fastest.makespan;
    }
    Ok((plan(&problem, "the plan of least energy")?, fastest))
}

/// The options, with an earlier plan if the user gave none and the algorithm takes one.
fn starting_from(options: &Option<Options>, plan: Option<Plan>) -> Options {
    let mut options = options.clone().unwrap_or_default();
    if convert::algorithm(options.algorithm()) == Algorithm::Auto {
        options.start_from = options.start_from.or(plan);
    }
    options
}

fn varied(problem: &Problem, axis: Axis, value: f64) -> Problem {
    let mut problem = problem.clone();
    match axis {
        Axis::Deadline => problem.deadline = value,
        Axis::EnergyLimit => problem.energy_limit = Some(value),
        Axis::Cores => {
            let clusters = problem.platform.iter_mut().flat_map(|platform| &mut platform.clusters);
            clusters.for_each(|cluster| cluster.cores = value as u32);
        }
    }
    problem
}
