//! CVX-speed at a gap of 1e-6, on the network solver and on Clarabel.

use slackline_solver::Algorithm;

use crate::case::Setting;
use crate::error::Result;
use crate::graphs::Graph;
use crate::measure::Contender;
use crate::report::{Report, Table, figure, milliseconds};
use crate::statistics::geometric_mean;

pub fn run(report: &Report, graphs: &[Graph]) -> Result {
    let network = Contender::new(Algorithm::CvxSpeed);
    let clarabel = network.clone().on_clarabel();
    let mut table = Table::new([
        "graph",
        "tasks",
        "edges",
        "slack",
        "ms",
        "Clarabel, ms",
        "times as fast",
        "gap",
        "Clarabel's gap",
    ]);
    let (mut speedups, mut fallbacks) = (Vec::new(), 0);
    for graph in graphs {
        for setting in Setting::all().filter(|setting| setting.cores == 0 && !setting.levels) {
            let spec = setting.spec(graph)?;
            let (own, other) = (network.repeat(&spec)?, clarabel.repeat(&spec)?);
            speedups.push(other.seconds / own.seconds);
            fallbacks += own.solution.fallbacks;
            table.row([
                &graph.name,
                &graph.tasks.len(),
                &graph.edges(),
                &setting.slack,
                &milliseconds(own.seconds),
                &milliseconds(other.seconds),
                &figure(other.seconds / own.seconds),
                &format!("{:.0e}", own.solution.gap()),
                &format!("{:.0e}", other.solution.gap()),
            ]);
        }
    }
    let summary = format!(
        "Geometric mean: {} times as fast as Clarabel, over {} problems, with {fallbacks} fallbacks.",
        figure(geometric_mean(speedups.iter().copied())),
        speedups.len(),
    );
    report.publish("convex", &[&table, &summary])
}
