//! `slackline check`

use crate::console::Console;
use crate::failure::{Exit, Failure};
use crate::host::{Host, STANDARD};
use crate::input::plan::plan_file;
use crate::input::{Input, ProblemArgs, file};
use crate::text::{counted, printable};
use crate::units::Units;
use slackline_formats::PlanFile;
use slackline_proto::convert;
use slackline_proto::v1::{Plan, Problem};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  slackline check camera.yaml plan.json
  slackline check montage.dax plan.csv --cores 16 --slack 2
  slackline check camera.yaml plan.json --latency 300us --switch-time 200us

State the problem with the flags that the plan was made with, or with others to see whether it would
hold on other hardware. The exit code is 5 if it breaks a rule.";

/// The energy and makespan that a plan claims may be off by this share, for rounding.
const CLAIM_TOLERANCE: f64 = 1e-6;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("start_from", |flag| flag.hide(true)))]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The plan: a SolveResponse or a Plan in JSON or YAML, or CSV; - for standard input
    #[arg(help_heading = None)]
    plan: PathBuf,
}

/// What `check` found.
pub struct Checked {
    input: Input,
    /// What a valid plan takes, or each rule that the plan breaks.
    pub verdict: Result<Totals, Vec<String>>,
}

/// What a valid plan takes, worked out afresh.
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    /// Its energy.
    pub energy: f64,
    /// When its last task finishes.
    pub makespan: f64,
}

impl Checked {
    /// The problem that the plan was held to.
    pub fn problem(&self) -> &Problem {
        &self.input.problem
    }

    /// Which of its numbers are in SI units.
    pub fn units(&self) -> Units {
        self.input.units
    }

    /// The verdict, for people.
    pub fn summary(&self) -> String {
        let (units, problem) = (self.input.units, &self.input.problem);
        let totals = match &self.verdict {
            Ok(totals) => totals,
            Err(faults) => return faults.iter().map(|fault| printable(fault) + "\n").collect(),
        };
        let (energy, makespan) = (units.energy(totals.energy), units.time(totals.makespan));
        let limits: String =
            units.limits(problem).iter().map(|limit| format!(", {limit}")).collect();
        format!("The plan is valid: energy {energy}, makespan {makespan}{limits}.\n")
    }
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let checked = execute(args, console)?;
    console.styled(&checked.summary())?;
    checked.verdict.map(drop).map_err(|faults| {
        let (name, rules) = (file::name(&args.plan), counted(faults.len(), "rule"));
        Failure::new(Exit::BrokenPlan, format_args!("{name} breaks {rules}"))
    })
}

pub fn execute(args: &Args, host: &dyn Host) -> Result<Checked, Failure> {
    if args.plan == Path::new(STANDARD) && args.problem.standard_inputs() > 0 {
        return Err(Failure::bad_input("only one input can come from standard input"));
    }
    let input = args.problem.load(host)?;
    let plan = plan_file(&args.plan, &input.problem, &args.problem.file.options(), host)?;
    let verdict = verdict(&input, &input.validated()?, &plan);
    Ok(Checked { input, verdict })
}

/// The plan's energy and makespan, or all that it breaks.
fn verdict(
    input: &Input,
    problem: &slackline_solver::Problem,
    plan: &PlanFile,
) -> Result<Totals, Vec<String>> {
    let tasks = input.problem.tasks.iter().zip(&plan.slots);
    let missing = (tasks.enumerate())
        .filter(|(_, (_, slot))| slot.is_none())
        .map(|(position, (task, _))| format!("task {position} {:?} has no slot", task.name));
    let surplus =
        plan.surplus.iter().map(|line| format!("the slot on line {line} is one too many"));
    let mut faults: Vec<_> = missing.chain(surplus).collect();
    let Some(slots) = plan.slots.iter().copied().collect::<Option<Vec<_>>>() else {
        return Err(faults);
    };

    let makespan = slots.iter().map(|slot| slot.finish).fold(0.0, f64::max);
    let slots = convert::slots(&Plan { slots, ..Plan::default() });
    let energy = slackline_solver::check(problem, &slots)
        .map_err(|broken| faults.extend(broken.into_iter().map(|violation| violation.message)))
        .ok();
    for (what, claimed, real) in
        [("energy", plan.energy, energy), ("makespan", plan.makespan, energy.and(Some(makespan)))]
    {
        if let (Some(claimed), Some(real)) = (claimed, real)
            && (claimed - real).abs() > CLAIM_TOLERANCE * real
        {
            faults.push(format!("the plan gives its {what} as {claimed}, but it is {real}"));
        }
    }
    energy.filter(|_| faults.is_empty()).map(|energy| Totals { energy, makespan }).ok_or(faults)
}
