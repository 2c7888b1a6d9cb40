//! `slackline check`

use crate::console::Console;
use crate::failure::{Exit, Failure};
use crate::host::{Host, STANDARD};
use crate::input::{Input, ProblemArgs, file};
use crate::render::schedule::cluster_of;
use crate::text::{counted, printable};
use crate::units::Units;
use slackline_formats::{PlanFile, read_plan};
use slackline_proto::convert;
use slackline_proto::v1::{Plan, Problem, Slot, Task};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  slackline check camera.yaml plan.json
  slackline check montage.dax plan.csv --cores 16 --slack 2

Give the flags that the plan was made with. The exit code is 5 if it breaks a rule.";

/// The energy and makespan that a plan claims may be off by this share, for rounding.
const CLAIM_TOLERANCE: f64 = 1e-6;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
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
        let units = self.input.units;
        match &self.verdict {
            Ok(totals) => format!(
                "The plan is valid: energy {}, makespan {}, deadline {}.\n",
                units.energy(totals.energy),
                units.time(totals.makespan),
                units.time(self.input.problem.deadline)
            ),
            Err(faults) => faults.iter().map(|fault| printable(fault) + "\n").collect(),
        }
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
    let (name, bytes) = (file::name(&args.plan), file::read(&args.plan, host)?);
    let plan = read_plan(&bytes, &input.problem, &args.problem.file.options())
        .map_err(|error| Failure::in_file(&name, &error))?;
    plan.warnings.iter().for_each(|line| host.warning(&format!("{name}: {line}")));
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
    let missing = (tasks.clone().enumerate())
        .filter(|(_, (_, slot))| slot.is_none())
        .map(|(position, (task, _))| format!("task {position} {:?} has no slot", task.name));
    let surplus =
        plan.surplus.iter().map(|line| format!("the slot on line {line} is one too many"));
    let mut faults: Vec<_> = missing.chain(surplus).collect();
    let slots = tasks.map(|(task, slot)| slot.map(|slot| with_level(slot, task, &input.problem)));
    let Some(slots) = slots.collect::<Option<Vec<_>>>() else { return Err(faults) };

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

/// A plan from elsewhere may give speeds alone. Each then means the nearest level or mode, and
/// the checker says if that is not near enough.
fn with_level(slot: Slot, task: &Task, problem: &Problem) -> Slot {
    let Some((position, cluster)) = cluster_of(problem, slot.core).filter(|_| slot.level.is_none())
    else {
        return slot;
    };
    let profile = task.profile.and_then(|profile| problem.profiles.get(profile as usize));
    let distances: Vec<_> = match profile {
        Some(profile) => (0..)
            .zip(&profile.modes)
            .filter(|(_, mode)| mode.cluster as usize == position)
            .map(|(level, mode)| {
                let late = slot.finish - slot.start - mode.duration;
                (level, [(mode.speed - slot.speed).abs(), late.abs()])
            })
            .collect(),
        None => (0..)
            .zip(&cluster.levels)
            .map(|(n, l)| (n, [(l.speed - slot.speed).abs(), 0.0]))
            .collect(),
    };
    let nearest =
        distances.into_iter().reduce(|best, next| if next.1 < best.1 { next } else { best });
    Slot { level: nearest.map(|(level, _)| level), ..slot }
}
