//! The table of `compare`: a row for each algorithm, and one for HEFT.

use super::table::{self, Cell, Table};
use crate::input::Input;
use crate::objective::Objective;
use crate::text::percent;
use crate::units::elapsed;
use slackline_proto::v1::{Plan, SolveResponse};
use slackline_solver::Algorithm;
use std::time::Duration;

/// HEFT's answer.
pub struct Baseline {
    /// `None` if it misses a deadline. It may be over the energy limit.
    pub plan: Option<Plan>,
    pub time: Duration,
}

pub fn table(input: &Input, answers: &[(Algorithm, SolveResponse)], heft: &Baseline) -> Table {
    let (objective, units) = (Objective::from(input.problem.objective()), input.units);
    let is_within_limit =
        |plan: &&Plan| input.problem.energy_limit.is_none_or(|l| plan.energy <= l);
    let valid_heft = heft.plan.as_ref().filter(is_within_limit);
    let plans = answers.iter().filter_map(|(_, response)| response.plan.as_ref()).chain(valid_heft);
    let best = plans.map(|plan| objective.value(plan)).fold(f64::INFINITY, f64::min);

    // Only a plan that keeps every rule is ranked.
    let figures = |name: &str, plan: Option<&Plan>, ranked: Option<&Plan>| {
        let over = |plan| if best > 0.0 { objective.value(plan) / best - 1.0 } else { 0.0 };
        let mut cells = vec![
            Cell::word(name),
            Cell::number(plan.map(|plan| objective.value(plan)), |v| objective.show(v, units)),
            Cell::number(ranked.map(over), |over| format!("+{}", percent(over))),
        ];
        if objective == Objective::Makespan {
            cells.push(Cell::number(plan.map(|plan| plan.energy), |energy| units.energy(energy)));
        }
        cells
    };
    let mut rows = Vec::new();
    for (algorithm, response) in answers {
        let mut row = figures(algorithm.name(), response.plan.as_ref(), response.plan.as_ref());
        row.extend(table::answer_cells(response));
        rows.push(row);
    }
    let outcome = match (&heft.plan, valid_heft) {
        (_, Some(_)) => table::FEASIBLE,
        (Some(_), None) => "over the limit",
        (None, None) => table::NO_PLAN_FOUND,
    };
    let mut row = figures("HEFT", heft.plan.as_ref(), valid_heft);
    let time = Cell::number(Some(heft.time.as_secs_f64()), elapsed);
    row.extend([Cell::number(None, percent), time, Cell::word(outcome)]);
    rows.push(row);

    let mut header = vec!["algorithm", objective.name(), "over best"];
    header.extend((objective == Objective::Makespan).then_some("energy"));
    header.extend(table::ANSWER_COLUMNS);
    Table { header, rows }
}
