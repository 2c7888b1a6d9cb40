//! `slackline sweep`

use super::no_plan;
use crate::console::Console;
use crate::engine::{Engine, ServerArgs};
use crate::failure::Failure;
use crate::host::Host;
use crate::input::{Input, ProblemArgs, SearchArgs, values};
use crate::output::Outputs;
use crate::render::plot_svg::{self, Axis, Point};
use crate::render::table::{self, Cell, Table};
use crate::text::{percent, significant};
use crate::units::Units;
use slackline_formats::{Quantity, parse_range};
use slackline_proto::v1::{Problem, SolveRequest, SolveResponse};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  What does more time save? From the problem's deadline to twice that, in steps of 10%:
    slackline sweep camera.yaml --svg energy.svg
  Chosen deadlines, or multiples of the makespan at top speed:
    slackline sweep camera.yaml --values 25ms,33.3ms,50ms
    slackline sweep montage.dax --cores 16 --over slack --values 1..4 --steps 7
  What do more cores save, at one deadline?
    slackline sweep montage.dax --deadline 5min --over cores --values 1..32 --csv cores.csv";

/// The default sweep over cores doubles them up to this.
const MOST_CORES: usize = 128;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to vary
    #[arg(long, value_name = "WHAT", default_value = "deadline")]
    over: Over,
    /// Its values, as A,B,C or MIN..MAX [default: the deadline up to twice itself; slack 1..2;
    /// 1, 2, 4 ... 128 cores]
    #[arg(long, value_name = "LIST")]
    values: Option<String>,
    /// How many values a range stands for [default: 11; for cores, doubling]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=1000))]
    steps: Option<u16>,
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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Over {
    Deadline,
    Slack,
    Cores,
}

#[derive(Clone, Copy)]
enum Kind {
    Csv,
    Svg,
}

/// What `sweep` found.
pub struct Swept {
    input: Input,
    axis: Axis,
    /// In ascending order of their values.
    pub points: Vec<SweptPoint>,
    /// If no point has a plan: why.
    pub no_plan: Option<Failure>,
    /// Whether an output has taken the table's place.
    has_printed: bool,
}

/// One solve of a sweep.
pub struct SweptPoint {
    /// The value of what is varied: see [`Swept::varies`].
    pub value: f64,
    /// The answer for that value.
    pub response: SolveResponse,
}

impl Swept {
    /// What the points' values are: `deadline` or `cores`.
    pub fn varies(&self) -> &'static str {
        self.axis.name()
    }

    /// The problem at a point.
    pub fn problem(&self, point: &SweptPoint) -> Problem {
        varied(&self.input.problem, self.axis, point.value)
    }

    /// Which of the numbers are in SI units.
    pub fn units(&self) -> Units {
        self.input.units
    }

    /// What the command prints, with a terminal's colour codes.
    pub fn summary(&self) -> String {
        let conclusion = conclusion(&self.points, self.axis).unwrap_or_default();
        table(&self.points, self.axis, &self.input).text() + &conclusion
    }

    /// What `--csv` writes.
    pub fn csv(&self) -> String {
        table(&self.points, self.axis, &self.input).csv()
    }

    /// What `--svg` writes.
    pub fn svg(&self) -> String {
        let points: Vec<_> = self.points.iter().map(point).collect();
        plot_svg::render(&self.input, self.axis, &points)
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
    let input = args.problem.load_open_ended(host)?;
    let (axis, values) = match args.over {
        Over::Cores => (Axis::Cores, core_counts(args, &input)?),
        _ => (Axis::Deadline, deadlines(args, &input, host)?),
    };
    let engine = Engine::start(&args.server, input.units, host)?;
    let mut points = Vec::new();
    for (index, &value) in values.iter().enumerate().take_while(|_| !host.is_interrupted()) {
        let problem = Some(varied(&input.problem, axis, value));
        let request = SolveRequest { problem, options: args.search.over(input.options.clone()) };
        match engine.solve(request, &format!("point {} of {}", index + 1, values.len())) {
            Ok(response) => points.push(SweptPoint { value, response }),
            Err(_) if host.is_interrupted() => {}
            Err(status) => return Err(status.into()),
        }
    }

    let no_plan = no_plan::of_many(points.iter().map(|point| &point.response), host);
    let swept = Swept { input, axis, points, no_plan, has_printed: outputs.use_standard_output() };
    if swept.no_plan.is_none() {
        outputs.write(host, |kind| match kind {
            Kind::Csv => Ok(swept.csv()),
            Kind::Svg => Ok(swept.svg()),
        })?;
    }
    Ok(swept)
}

/// The values of `--values`, ascending. `fill` turns a range into values.
fn listed(
    text: &str,
    quantity: Quantity,
    fill: impl Fn(f64, f64) -> Vec<f64>,
) -> Result<Vec<f64>, Failure> {
    let values = if text.contains("..") {
        parse_range(text, quantity)
            .map(|(low, high)| fill(low, high))
            .map_err(|error| error.message)
    } else {
        text.split(',').map(|value| values::positive(value, quantity)).collect()
    };
    let mut values =
        values.map_err(|fault| Failure::bad_input(format_args!("--values: {fault}")))?;
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(values)
}

fn deadlines(args: &Args, input: &Input, host: &dyn Host) -> Result<Vec<f64>, Failure> {
    let fill = |low, high| values::spaced(low, high, args.steps.unwrap_or(11).into()).collect();
    let mut clusters = input.problem.platform.iter().flat_map(|platform| &platform.clusters);
    if clusters.any(|cluster| cluster.idle_power > 0.0) {
        host.note("idle power counts until the deadline, so more time can take more energy");
    }
    if input.problem.tasks.iter().any(|task| task.deadline.is_some()) {
        host.note("the deadlines of single tasks stay as they are");
    }
    let base = match (args.over, &args.values) {
        (Over::Deadline, Some(values)) => return listed(values, Quantity::Time, fill),
        (Over::Deadline, None) if input.problem.deadline > 0.0 => input.problem.deadline,
        _ => input.flat_out_makespan()?,
    };
    let factors = listed(args.values.as_deref().unwrap_or("1..2"), Quantity::Number, fill)?;
    Ok(factors.into_iter().map(|factor| factor * base).collect())
}

fn core_counts(args: &Args, input: &Input) -> Result<Vec<f64>, Failure> {
    input.require_deadline()?;
    let clusters = input.problem.platform.as_ref().map_or(0, |platform| platform.clusters.len());
    if clusters != 1 || !input.problem.mapping.is_empty() {
        let fault = "--over cores needs a platform of one cluster, and no mapping";
        return Err(Failure::bad_input(fault));
    }
    let fill = |low: f64, high: f64| match args.steps {
        Some(steps) => values::spaced(low, high, steps.into()).map(f64::round).collect(),
        None => {
            let doubling = std::iter::successors(Some(low), |count| Some(2.0 * count));
            doubling.take_while(|&count| count < high).chain([high]).collect()
        }
    };
    let usual = format!("1..{}", input.problem.tasks.len().next_power_of_two().min(MOST_CORES));
    let counts = listed(args.values.as_deref().unwrap_or(&usual), Quantity::Number, fill)?;
    match counts.iter().find(|&&count| count != f64::from(count as u32) || count == 0.0) {
        Some(count) => {
            Err(Failure::bad_input(format_args!("--values: {count} is no count of cores")))
        }
        None => Ok(counts),
    }
}

fn varied(problem: &Problem, axis: Axis, value: f64) -> Problem {
    let mut problem = problem.clone();
    match axis {
        Axis::Deadline => problem.deadline = value,
        Axis::Cores => {
            let clusters = problem.platform.iter_mut().flat_map(|platform| &mut platform.clusters);
            clusters.for_each(|cluster| cluster.cores = value as u32);
        }
    }
    problem
}

fn point(SweptPoint { value: x, response }: &SweptPoint) -> Point {
    let energy = response.plan.as_ref().map(|plan| plan.energy);
    Point { x: *x, energy, bound: response.lower_bound }
}

/// The values that have a plan, with its energy.
fn planned(answers: &[SweptPoint]) -> impl Iterator<Item = (f64, f64)> {
    answers.iter().map(point).filter_map(|point| Some((point.x, point.energy?)))
}

/// Time and saving count from the first row that has a plan.
fn table(answers: &[SweptPoint], axis: Axis, input: &Input) -> Table {
    let (units, first) = (input.units, planned(answers).next());
    let row = |answer: &SweptPoint| {
        let Point { x, energy, .. } = point(answer);
        let deadline = |time| Cell::number(Some(time), |time| units.time(time));
        let mut row = match axis {
            Axis::Deadline => {
                let more = first.map(|(base, _)| x / base - 1.0);
                let signed =
                    |more| format!("{}{}", if more < 0.0 { "" } else { "+" }, percent(more));
                vec![deadline(x), Cell::number(more, signed)]
            }
            Axis::Cores => {
                vec![Cell::number(Some(x), |x| x.to_string()), deadline(input.problem.deadline)]
            }
        };
        let saving =
            energy.zip(first.filter(|&(_, base)| base > 0.0)).map(|(e, (_, base))| 1.0 - e / base);
        row.push(Cell::number(energy, |energy| units.energy(energy)));
        row.push(Cell::number(saving, percent));
        row.extend(table::answer_cells(&answer.response));
        row
    };
    let lead = if axis == Axis::Cores { ["cores", "deadline"] } else { ["deadline", "more time"] };
    let header = [&lead[..], &["energy", "saving"], &table::ANSWER_COLUMNS].concat();
    Table { header, rows: answers.iter().map(row).collect() }
}

/// The first step of the sweep, in words.
fn conclusion(answers: &[SweptPoint], axis: Axis) -> Option<String> {
    let mut planned = planned(answers);
    let ((x, energy), (next_x, next)) = (planned.next().filter(|p| p.1 > 0.0)?, planned.next()?);
    let step = match axis {
        Axis::Deadline => format!("{}% more time", significant(100.0 * (next_x / x - 1.0), 3)),
        Axis::Cores => format!("Going from {x} to {next_x} cores"),
    };
    let change = percent((1.0 - next / energy).abs());
    Some(if next <= energy {
        format!("\n{step} saves {change} of the energy.\n")
    } else {
        format!("\n{step} takes {change} more energy.\n")
    })
}
