//! How often AUTO answers within its budget, plus 2 ms or 10%, on up to 2,000 tasks.

use std::time::Duration;

use slackline_solver::Algorithm;

use crate::case::Setting;
use crate::error::Result;
use crate::generate::Family;
use crate::graphs::Graph;
use crate::measure::Contender;
use crate::report::{Report, Table, milliseconds, percent};
use crate::statistics::{largest, median};

const MOST_TASKS: usize = 2_000;
const BUDGETS_MS: [u64; 5] = [0, 1, 3, 10, 50];

pub fn run(report: &Report, graphs: &[Graph]) -> Result {
    let at_the_limit =
        [Family::Mosaic, Family::Layered].map(|family| Graph::generate(family, MOST_TASKS, 1));
    let graphs = graphs.iter().filter(|graph| graph.tasks.len() <= MOST_TASKS).chain(&at_the_limit);
    let specs = graphs.flat_map(|graph| Setting::all().map(|setting| setting.spec(graph)));
    let specs = specs.collect::<Result<Vec<_>>>()?;
    let mut table =
        Table::new(["budget, ms", "solves", "with a plan", "on time", "median ms", "most ms"]);
    let mut on_time = 0;
    for budget in BUDGETS_MS.map(Duration::from_millis) {
        let auto = Contender::new(Algorithm::Auto).within(budget);
        let runs = specs.iter().map(|spec| auto.run(spec)).collect::<Result<Vec<_>>>()?;
        let allowed = (budget + Duration::from_millis(2).max(budget / 10)).as_secs_f64();
        let punctual = runs.iter().filter(|run| run.seconds <= allowed).count();
        on_time += punctual;
        table.row([
            &budget.as_millis(),
            &runs.len(),
            &runs.iter().filter(|run| run.energy().is_some()).count(),
            &punctual,
            &milliseconds(median(runs.iter().map(|run| run.seconds))),
            &milliseconds(largest(runs.iter().map(|run| run.seconds))),
        ]);
    }
    let solves = specs.len() * BUDGETS_MS.len();
    let summary =
        format!("On time: {} of {solves} solves.", percent(on_time as f64 / solves as f64));
    report.publish("punctuality", &[&table, &summary])
}
