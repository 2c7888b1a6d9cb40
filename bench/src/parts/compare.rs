//! AUTO beside every algorithm that takes the same problem, and the paper's first experiment.

use std::time::Duration;

use slackline_solver::Algorithm::{self, ApxDSched, ApxDSpeed, ApxSched, Auto, CvxSpeed};

use crate::case::Setting;
use crate::error::Result;
use crate::graphs::Graph;
use crate::measure::{Contender, Run};
use crate::plot::Plot;
use crate::report::{Report, Table, milliseconds, percent, ratio};
use crate::statistics::{geometric_mean, largest, median};

const SHORT_BUDGET: Duration = Duration::from_millis(10);
/// AUTO loses a problem if it takes this much more energy than another: its own target gap.
const LOSS: f64 = 1.001;
const LOSSES_SHOWN: usize = 8;

/// One problem, and how each contender did. `None`: it refused.
struct Case<'a> {
    graph: &'a Graph,
    setting: Setting,
    runs: Vec<(Contender, Option<Run>)>,
}

impl Case<'_> {
    fn planned(&self) -> impl Iterator<Item = (&Contender, &Run, f64)> {
        self.runs
            .iter()
            .filter_map(|(who, run)| Some((who, run.as_ref()?, run.as_ref()?.energy()?)))
    }

    fn least(&self) -> f64 {
        self.planned().map(|(_, _, energy)| energy).fold(f64::NAN, f64::min)
    }
}

fn contenders(setting: Setting, budget: Duration) -> Vec<Contender> {
    let new = Contender::new;
    let both = |algorithm| vec![new(algorithm), new(algorithm).on_clarabel()];
    let papers = match (setting.cores, setting.levels) {
        (0, false) => [vec![new(Algorithm::SpgSpeed)], both(CvxSpeed)].concat(),
        (0, true) => vec![new(ApxDSpeed), new(Algorithm::IlpDSpeed).within(budget)],
        (_, false) => both(ApxSched),
        (_, true) => vec![new(ApxDSched), new(Algorithm::IlpDSched).within(budget)],
    };
    [vec![new(Auto).within(SHORT_BUDGET), new(Auto).within(budget)], papers].concat()
}

pub fn run(report: &Report, graphs: &[Graph], budget: Duration) -> Result {
    let mut cases = Vec::new();
    for graph in graphs {
        eprintln!("compare: {}", graph.name);
        for setting in Setting::all() {
            let spec = setting.spec(graph)?;
            let run = |who: Contender| who.try_run(&spec).map(|run| (who, run));
            let runs = contenders(setting, budget).into_iter().map(run).collect::<Result<_>>()?;
            cases.push(Case { graph, setting, runs });
        }
    }
    save_cases(report, &cases)?;
    time_against_energy(&cases).save(&report.path("time-energy.svg"))?;
    let (counts, worst) = losses(&cases);
    report.publish("compare", &[&summary(&cases), &counts, &worst])
}

fn summary(cases: &[Case]) -> Table<8> {
    let mut table = Table::new([
        "problem",
        "algorithm",
        "solved",
        "median ms",
        "most ms",
        "mean energy",
        "worst energy",
        "median gap",
    ]);
    let mut kinds: Vec<&str> = Vec::new();
    for first in cases {
        let kind = first.setting.kind();
        if kinds.contains(&kind) {
            continue;
        }
        kinds.push(kind);
        let alike: Vec<&Case> = cases.iter().filter(|case| case.setting.kind() == kind).collect();
        for (i, (who, _)) in first.runs.iter().enumerate() {
            let solved: Vec<(&Run, f64)> = alike
                .iter()
                .filter_map(|case| {
                    let run = case.runs[i].1.as_ref()?;
                    Some((run, run.energy()? / case.least()))
                })
                .collect();
            let (times, energies) =
                (solved.iter().map(|s| s.0.seconds), solved.iter().map(|s| s.1));
            table.row([
                &if i == 0 { kind } else { "" },
                &who.name,
                &format!("{} of {}", solved.len(), alike.len()),
                &milliseconds(median(times.clone())),
                &milliseconds(largest(times)),
                &ratio(geometric_mean(energies.clone())),
                &ratio(largest(energies)),
                &percent(median(solved.iter().map(|(run, _)| run.solution.gap()))),
            ]);
        }
    }
    table
}

/// How often another algorithm takes less energy than AUTO, and the worst such problems.
fn losses(cases: &[Case]) -> (String, Table<6>) {
    let mut table =
        Table::new(["AUTO", "graph", "problem", "energy over the winner's", "winner", "its ms"]);
    let mut counts = Vec::new();
    for (i, (auto, _)) in cases[0].runs.iter().enumerate().filter(|(_, (who, _))| who.is_auto()) {
        let mut lost: Vec<_> = cases
            .iter()
            .filter_map(|case| {
                let others = case.planned().filter(|(who, _, _)| !who.is_auto());
                let (winner, run, least) = others.min_by(|a, b| a.2.total_cmp(&b.2))?;
                let own = case.runs[i].1.as_ref().and_then(Run::energy).unwrap_or(f64::INFINITY);
                (own > LOSS * least).then_some((own / least, case, winner, run))
            })
            .collect();
        lost.sort_by(|a, b| b.0.total_cmp(&a.0));
        counts.push(format!(
            "{} loses {} of {} problems by more than 0.1%.",
            auto.name,
            lost.len(),
            cases.len()
        ));
        for (excess, case, winner, run) in lost.into_iter().take(LOSSES_SHOWN) {
            let time = milliseconds(run.seconds);
            table.row([
                &auto.name,
                &case.graph.name,
                &case.setting,
                &ratio(excess),
                &winner.name,
                &time,
            ]);
        }
    }
    (counts.join(" "), table)
}

/// With the cores given, each energy over the least with continuous speeds.
fn time_against_energy(cases: &[Case]) -> Plot<'static> {
    let mut series: Vec<(String, Vec<(f64, f64)>)> = Vec::new();
    for case in cases.iter().filter(|case| case.setting.cores == 0) {
        let twin = Setting { levels: false, ..case.setting };
        let continuous =
            cases.iter().find(|c| std::ptr::eq(c.graph, case.graph) && c.setting == twin);
        let optimum = continuous.map_or(f64::NAN, Case::least);
        // On continuous speeds AUTO's points would only hide those of CVX-speed.
        for (who, run, energy) in
            case.planned().filter(|(who, _, _)| case.setting.levels || !who.is_auto())
        {
            let point = (run.seconds * 1e3, energy / optimum);
            match series.iter_mut().find(|(name, _)| *name == who.name) {
                Some((_, points)) => points.push(point),
                None => series.push((who.name.clone(), vec![point])),
            }
        }
    }
    Plot {
        title: "Time against energy, with the cores given (AUTO on levels)",
        x: "time, ms",
        y: "energy over the optimum with continuous speeds",
        joined: false,
        series,
    }
}

fn save_cases(report: &Report, cases: &[Case]) -> Result {
    let mut sheet = csv::Writer::from_path(report.path("compare.csv"))?;
    sheet.write_record([
        "graph",
        "problem",
        "algorithm",
        "outcome",
        "seconds",
        "energy",
        "bound",
    ])?;
    for case in cases {
        for (who, run) in case.runs.iter().filter_map(|(who, run)| Some((who, run.as_ref()?))) {
            sheet.write_record([
                &case.graph.name,
                &case.setting.to_string(),
                &who.name,
                &format!("{:?}", run.solution.outcome),
                &run.seconds.to_string(),
                &run.energy().map_or(String::new(), |energy| energy.to_string()),
                &run.solution.lower_bound.to_string(),
            ])?;
        }
    }
    Ok(sheet.flush()?)
}
