//! AUTO on the built-in boards: small problems, large ones, and real hardware's transfers and switches.

use std::time::Duration;

use slackline_formats::{built_in_platform, read_platform};
use slackline_solver::{
    Algorithm, Link, OPTIMAL_GAP, Objective, Problem, Spec, flat_out_makespan, heft,
};

use crate::error::Result;
use crate::generate::Family::{self, Fans, Layered, Mosaic, Pipelines, SeriesParallel};
use crate::graphs::Graph;
use crate::measure::{Contender, Run};
use crate::report::{Report, Table, milliseconds, percent, ratio};
use crate::statistics::{geometric_mean, median};

const FAMILIES: [Family; 5] = [SeriesParallel, Pipelines, Mosaic, Fans, Layered];
const BOARDS: [&str; 2] = ["hikey", "rk3399"];
const SLACKS: [f64; 2] = [1.1, 2.0];
const SHORT_BUDGET: Duration = Duration::from_millis(10);

/// A unit of generated work is this many cycles, so that a task takes a few milliseconds.
const CYCLES_PER_WORK: f64 = 1e6;

/// Each edge carries its later task's work in bytes times this, over a link of this many bytes a second.
const BYTES_PER_CYCLE: f64 = 0.2;
const BANDWIDTH: f64 = 1e9;
const SWITCH_TIME: f64 = 5e-4;

/// A row of the table.
struct Group {
    name: &'static str,
    tasks: &'static [usize],
    change: fn(&mut Spec),
}

const GROUPS: [Group; 4] = [
    Group { name: "10 or 12 tasks", tasks: &[10, 12], change: |_| {} },
    Group { name: "100 or 1,000 tasks", tasks: &[100, 1_000], change: |_| {} },
    Group { name: "100 tasks, transfers", tasks: &[100], change: add_transfers },
    Group { name: "100 tasks, switch times", tasks: &[100], change: add_switch_times },
];

fn add_transfers(spec: &mut Spec) {
    spec.link = Some(Link::new(0.0, Some(BANDWIDTH), 0.0));
    for task in &mut spec.tasks {
        task.data = vec![task.work * BYTES_PER_CYCLE; task.predecessors.len()];
    }
}

fn add_switch_times(spec: &mut Spec) {
    spec.clusters.iter_mut().for_each(|cluster| cluster.switch_time = SWITCH_TIME);
}

/// Each family's graph of each size on each board, with a deadline of 1.
fn specs(sizes: &[usize]) -> Result<Vec<Spec>> {
    let mut specs = Vec::new();
    for board in BOARDS {
        let platform = read_platform(built_in_platform(board).ok_or("no such board")?.as_bytes())?;
        let stated =
            slackline_proto::v1::Problem { platform: Some(platform), ..Default::default() };
        let clusters = slackline_proto::convert::spec(stated)?.clusters;
        for (&count, family) in
            sizes.iter().flat_map(|count| FAMILIES.map(|family| (count, family)))
        {
            let mut tasks = Graph::generate(family, count, 1).tasks;
            tasks.iter_mut().for_each(|task| task.work *= CYCLES_PER_WORK);
            specs.push(Spec::new(tasks, clusters.clone(), 1.0));
        }
    }
    Ok(specs)
}

pub fn run(report: &Report, budget: Duration) -> Result {
    let contenders =
        [SHORT_BUDGET, budget].map(|budget| Contender::new(Algorithm::Auto).within(budget));
    report.publish("boards", &[&energy(&contenders)?, &makespan(&contenders)?])
}

fn energy(contenders: &[Contender; 2]) -> Result<Table<8>> {
    let mut table = Table::new([
        "problems",
        "algorithm",
        "mean energy",
        "worst energy",
        "median gap",
        "widest gap",
        "proved to 0.1%",
        "most ms",
    ]);
    for Group { name, tasks, change } in GROUPS {
        eprintln!("boards: {name}");
        let mut runs: Vec<[Run; 2]> = Vec::new();
        for (mut spec, slack) in
            specs(tasks)?.into_iter().flat_map(|spec| SLACKS.map(|slack| (spec.clone(), slack)))
        {
            change(&mut spec);
            spec.deadline = slack * flat_out_makespan(&Problem::new(spec.clone())?);
            runs.push([contenders[0].run(&spec)?, contenders[1].run(&spec)?]);
        }
        for (i, contender) in contenders.iter().enumerate() {
            let energy = |run: &Run| run.energy().unwrap_or(f64::INFINITY);
            let ratios = || {
                runs.iter().map(|both| energy(&both[i]) / energy(&both[0]).min(energy(&both[1])))
            };
            let gaps = || runs.iter().map(|both| both[i].solution.gap());
            table.row([
                &name,
                &contender.name,
                &ratio(geometric_mean(ratios())),
                &ratio(ratios().fold(0.0, f64::max)),
                &percent(median(gaps())),
                &percent(gaps().fold(0.0, f64::max)),
                &proved(gaps()),
                &milliseconds(runs.iter().map(|both| both[i].seconds).fold(0.0, f64::max)),
            ]);
        }
    }
    Ok(table)
}

/// How many of these gaps meet AUTO's default target.
fn proved(gaps: impl Iterator<Item = f64> + Clone) -> String {
    format!("{} of {}", gaps.clone().filter(|&gap| gap <= 10.0 * OPTIMAL_GAP).count(), gaps.count())
}

fn makespan(contenders: &[Contender; 2]) -> Result<Table<6>> {
    let mut table = Table::new([
        "tasks",
        "algorithm",
        "mean makespan over HEFT's",
        "worst",
        "median gap",
        "proved to 0.1%",
    ]);
    for count in [20, 100] {
        let mut specs = specs(&[count])?;
        for spec in &mut specs {
            add_transfers(spec);
            (spec.objective, spec.deadline) = (Objective::Makespan, 0.0);
        }
        for contender in contenders {
            let (mut ratios, mut gaps) = (Vec::new(), Vec::new());
            for spec in &specs {
                let (own, baseline) =
                    (contender.run(spec)?.solution, heft(&Problem::new(spec.clone())?)?);
                gaps.push(own.gap());
                ratios.push(
                    own.plan.ok_or("no plan")?.makespan / baseline.plan.ok_or("no plan")?.makespan,
                );
            }
            table.row([
                &count,
                &contender.name,
                &ratio(geometric_mean(ratios.iter().copied())),
                &ratio(ratios.iter().copied().fold(0.0, f64::max)),
                &percent(median(gaps.clone())),
                &proved(gaps.into_iter()),
            ]);
        }
    }
    Ok(table)
}
