//! AUTO on 10,000 and 100,000 tasks: the first plan, and what two seconds give.

use std::time::Duration;

use slackline_solver::Algorithm;

use crate::case::Setting;
use crate::error::Result;
use crate::generate::Family;
use crate::graphs::for_growth;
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
        "budget 0: ms",
        "growth",
        "MB",
        "growth",
        "budget 2 s: ms",
        "gap",
        "gap at 10,000",
    ]);
    for family in [Family::SeriesParallel, Family::Mosaic, Family::Layered, Family::Dense] {
        let (small, large) = for_growth(family);
        for setting in SETTINGS {
            eprintln!("scale: {}, {setting}", family.name());
            let small =
                small.iter().map(|graph| setting.spec(graph)).collect::<Result<Vec<_>>>()?;
            let large = setting.spec(&large)?;
            let (time, growth) = first.growth(&small, &large)?;
            let (small, large) = (full.run(&small[0])?, full.run(&large)?);
            let gaps = [&large, &small]
                .map(|run| run.energy().map_or("no plan".into(), |_| percent(run.solution.gap())));
            table.row([
                &family.name(),
                &setting,
                &milliseconds(time),
                &figure(growth),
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
