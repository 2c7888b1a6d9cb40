//! AUTO on 10,000 and 100,000 tasks: the first plan, and what two seconds give.

use std::time::Duration;

use slackline_solver::Algorithm;

use crate::Result;
use crate::case::Setting;
use crate::generate::Family;
use crate::graphs::Graph;
use crate::measure::Contender;
use crate::report::{Report, Table, figure, megabytes, milliseconds, percent};

const BUDGET: Duration = Duration::from_secs(2);
const SETTINGS: [Setting; 2] = [
    Setting { cores: 0, levels: false, slack: 2.0 },
    Setting { cores: 16, levels: true, slack: 2.0 },
];

pub fn run(report: &Report) -> Result {
    let first = Contender::new(Algorithm::Auto).within(Duration::ZERO);
    let full = Contender::new(Algorithm::Auto).within(BUDGET);
    let mut table = Table::new([
        "graph of 100,000 tasks",
        "problem",
        "first plan, ms",
        "growth",
        "MB",
        "growth",
        "answer, ms",
        "gap",
        "gap at 10,000",
    ]);
    for family in [Family::SeriesParallel, Family::Mosaic, Family::Layered, Family::Dense] {
        let graphs = [10_000, 100_000].map(|count| Graph::generate(family, count, 1));
        for setting in SETTINGS {
            eprintln!("scale: {}, {setting}", family.name());
            let (small, large) = (setting.spec(&graphs[0])?, setting.spec(&graphs[1])?);
            let (soon, later) = (first.repeat(&small)?.seconds, first.repeat(&large)?.seconds);
            let (small, large) = (full.run(&small)?, full.run(&large)?);
            let gaps = [&large, &small]
                .map(|run| run.energy().map_or("no plan".into(), |_| percent(run.solution.gap())));
            table.row([
                &family.name(),
                &setting,
                &milliseconds(later),
                &figure(later / soon),
                &megabytes(large.bytes),
                &figure(large.bytes as f64 / small.bytes as f64),
                &milliseconds(large.seconds),
                &gaps[0],
                &gaps[1],
            ]);
        }
    }
    report.publish("scale", &[&table])
}
