//! SPG-speed against Clarabel on the same graph, and its growth.

use slackline_solver::Algorithm;

use crate::case::Setting;
use crate::error::Result;
use crate::generate::Family;
use crate::graphs::{Graph, for_growth};
use crate::measure::Contender;
use crate::report::{Report, Table, figure, megabytes, milliseconds, ratio};

/// The closed form asks for more than the top speed on tighter deadlines.
const SLACKS: [f64; 7] = [2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0];

pub fn run(report: &Report) -> Result {
    let (spg, clarabel) =
        (Contender::new(Algorithm::SpgSpeed), Contender::new(Algorithm::CvxSpeed).on_clarabel());
    let planned = |graph: &Graph| -> Result<_> {
        for slack in SLACKS {
            let spec = Setting { cores: 0, levels: false, slack }.spec(graph)?;
            if spg.run(&spec)?.energy().is_some() {
                return Ok(spec);
            }
        }
        Err(format!("SPG-speed has no plan for {}", graph.name).into())
    };
    let mut speed = Table::new([
        "graph",
        "SPG-speed, ms",
        "Clarabel, ms",
        "times as fast",
        "energy over Clarabel's",
    ]);
    let mut growth = Table::new(["graph of 100,000 tasks", "ms", "growth", "MB", "growth"]);
    for family in [Family::SeriesParallel, Family::Pipelines] {
        let graph = Graph::generate(family, 1_000, 1);
        let spec = planned(&graph)?;
        let (own, other) = (spg.repeat(&spec)?, clarabel.repeat(&spec)?);
        speed.row([
            &graph.name,
            &milliseconds(own.seconds),
            &milliseconds(other.seconds),
            &figure(other.seconds / own.seconds),
            &ratio(own.energy().zip(other.energy()).map_or(f64::NAN, |(a, b)| a / b)),
        ]);
        let (small, large) = for_growth(family);
        let (small, large) =
            (small.iter().map(planned).collect::<Result<Vec<_>>>()?, planned(&large)?);
        let (time, factor) = spg.growth(&small, &large)?;
        let (few, many) = (spg.run(&small[0])?.bytes, spg.run(&large)?.bytes);
        growth.row([
            &family.name(),
            &milliseconds(time),
            &figure(factor),
            &megabytes(many),
            &figure(many as f64 / few as f64),
        ]);
    }
    report.publish("spg", &[&speed, &growth])
}
