//! The paper's second experiment: energy on levels against the number of cores, at one deadline.

use std::time::Duration;

use slackline_solver::{Algorithm, Spec};

use crate::case::Setting;
use crate::error::Result;
use crate::graphs::Graph;
use crate::measure::{Contender, Run};
use crate::plot::Plot;
use crate::report::{Report, Table, figure, milliseconds};
use crate::statistics::{geometric_mean, median};

const CORES: [u32; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
/// One core meets the deadline at top speed. APX-D-sched, which halves it, needs at least two.
const ON_ONE_CORE: Setting = Setting { cores: 1, levels: true, slack: 1.0 };

fn with_cores(spec: &Spec, cores: u32) -> Spec {
    let mut spec = spec.clone();
    spec.clusters[0].cores = cores;
    spec
}

pub fn run(report: &Report, graphs: &[Graph]) -> Result {
    let auto = Contender::new(Algorithm::Auto).within(Algorithm::Auto.default_budget());
    let papers = Contender::new(Algorithm::ApxDSched);
    let exact = Contender::new(Algorithm::IlpDSpeed).within(Duration::from_secs(1));
    let mut problems = Vec::new();
    for graph in graphs {
        let spec = ON_ONE_CORE.spec(graph)?;
        let unlimited = with_cores(&spec, 0);
        if papers.run(&unlimited)?.energy().is_none() {
            eprintln!("cores: left out {}, whose longest path is over half its work", graph.name);
            continue;
        }
        let runs = [exact.try_run(&unlimited)?, auto.try_run(&unlimited)?];
        problems
            .push((spec, runs.iter().flatten().filter_map(Run::energy).fold(f64::NAN, f64::min)));
    }
    let mut table = Table::new([
        "cores",
        &auto.name,
        "its bound",
        "median ms",
        &papers.name,
        "solved",
        "median ms",
    ]);
    let mut series =
        [&auto.name, "AUTO's bound", &papers.name].map(|name| (name.to_owned(), Vec::new()));
    for cores in CORES {
        let solved = |who: &Contender| -> Result<Vec<(Run, f64)>> {
            let runs =
                problems.iter().map(|(spec, unit)| Ok((who.run(&with_cores(spec, cores))?, *unit)));
            let mut runs = runs.collect::<Result<Vec<_>>>()?;
            runs.retain(|(run, _)| run.energy().is_some());
            Ok(runs)
        };
        let (own, other) = (solved(&auto)?, solved(&papers)?);
        let energy = |runs: &[(Run, f64)]| {
            geometric_mean(runs.iter().filter_map(|(run, unit)| Some(run.energy()? / unit)))
        };
        let time =
            |runs: &[(Run, f64)]| milliseconds(median(runs.iter().map(|(run, _)| run.seconds)));
        let bound = geometric_mean(own.iter().map(|(run, unit)| run.solution.lower_bound / unit));
        table.row([
            &cores,
            &figure(energy(&own)),
            &figure(bound),
            &time(&own),
            &figure(energy(&other)),
            &format!("{} of {}", other.len(), problems.len()),
            &time(&other),
        ]);
        // A mean over some of the graphs would not compare with the others.
        let means = [(energy(&own), own.len()), (bound, own.len()), (energy(&other), other.len())];
        for ((_, points), (mean, count)) in series.iter_mut().zip(means) {
            points
                .extend((count > 0 && count == problems.len()).then_some((f64::from(cores), mean)));
        }
    }
    let (title, y) =
        ("Energy against cores, on 20 levels", "energy over the least with unlimited cores");
    Plot { title, x: "cores", y, joined: true, series: series.into() }
        .save(&report.path("cores.svg"))?;
    report.publish("cores", &[&table])
}
