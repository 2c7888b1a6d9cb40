//! A problem with its answer, and each form in which that is written.

use super::no_plan;
use crate::failure::Failure;
use crate::input::Input;
use crate::render::schedule::Schedule;
use crate::render::{encode, gantt_svg, plan_csv, summary, trace};
use crate::units::Units;
use slackline_formats::zeus_schedule;
use slackline_proto::convert;
use slackline_proto::v1::{Options, Plan, Problem, SolveRequest, SolveResponse};
use slackline_solver::{Itemised, itemise};
use std::sync::OnceLock;

/// What `solve` found. Each rendering is `None` if there is no plan.
pub struct Solved {
    pub(super) input: Input,
    options: Option<Options>,
    /// The answer.
    pub response: SolveResponse,
    /// If the answer holds no plan: why, and what to try.
    pub no_plan: Option<Failure>,
    items: OnceLock<Itemised>,
}

impl Solved {
    pub(super) fn new(input: Input, options: Option<Options>, response: SolveResponse) -> Self {
        let no_plan =
            response.plan.is_none().then(|| no_plan::of_one(&input, &response, Vec::new()));
        Self { input, options, response, no_plan, items: OnceLock::new() }
    }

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

    /// Empty, or each task's label in its file. An empty label means the task's name.
    pub fn labels(&self) -> &[String] {
        &self.input.labels
    }

    /// Empty, or the name of each task's periodic application.
    pub fn applications(&self) -> &[String] {
        &self.input.applications
    }

    /// All that each task's core uses while it runs.
    pub fn task_energy(&self) -> Option<&[f64]> {
        Some(&self.items(self.response.plan.as_ref()?).task_energy)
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
        Some(plan_csv::render(&self.input.problem, self.response.plan.as_ref()?))
    }

    /// What `--trace` writes.
    pub fn trace(&self) -> Option<String> {
        Some(trace::render(&self.schedule()?))
    }

    /// What `--zeus` writes. It fails unless the problem is a pipeline.
    pub fn zeus(&self) -> Option<Result<String, Failure>> {
        let schedule = zeus_schedule(&self.input.steps, &self.response.plan.as_ref()?.slots);
        Some(schedule.map_err(|error| Failure::in_file(&self.input.name, &error)))
    }

    /// What `--json` prints, with a plan or without.
    pub fn json(&self) -> Result<String, Failure> {
        encode::json(&self.response)
    }

    fn items(&self, plan: &Plan) -> &Itemised {
        self.items.get_or_init(|| {
            let problem = convert::problem(self.input.problem.clone()).ok();
            let items = problem.and_then(|problem| itemise(&problem, &convert::slots(plan)).ok());
            items.expect("the engine gives only plans that have passed the checker")
        })
    }

    fn schedule(&self) -> Option<Schedule<'_>> {
        let plan = self.response.plan.as_ref()?;
        Some(Schedule::new(&self.input, &self.response, plan, self.items(plan)))
    }
}
