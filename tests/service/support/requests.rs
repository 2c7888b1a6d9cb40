//! Generated requests, and the checking of their answers.

use rand::{Rng, SeedableRng};
use slackline_client::{duration, v1};
use slackline_proto::convert;
use std::time::Duration;

/// A seeded random graph in layers, with half as much time again as it needs flat out. With 0
/// `levels`, speeds are continuous.
pub fn layered(tasks: u32, cores: u32, levels: u32) -> v1::Problem {
    let mut random = rand_pcg::Pcg64::seed_from_u64(tasks.into());
    let width = tasks.isqrt().min(20);
    let task = |j: u32| {
        let above = (j / width).checked_sub(1).map(|layer| layer * width);
        let mut pick = || above.map(|first| first + random.random_range(0..width));
        let predecessors = [pick(), pick()].into_iter().flatten().collect();
        v1::Task { work: random.random_range(1.0..10.0), predecessors, ..Default::default() }
    };
    let level = |k| v1::Level { speed: f64::from(k) / f64::from(levels), power: None };
    let cluster = v1::Cluster {
        cores,
        range: (levels == 0).then_some(v1::SpeedRange { min: 0.05, max: 1.0 }),
        levels: (1..=levels).map(level).collect(),
        ..Default::default()
    };
    let problem = v1::Problem {
        tasks: (0..tasks).map(task).collect(),
        platform: Some(v1::Platform { clusters: vec![cluster], ..Default::default() }),
        deadline: 1.0,
        ..Default::default()
    };
    let makespan = slackline_solver::flat_out_makespan(&convert::problem(problem.clone()).unwrap());
    v1::Problem { deadline: 1.5 * makespan, ..problem }
}

pub fn request(
    problem: v1::Problem,
    algorithm: v1::Algorithm,
    budget: Duration,
) -> v1::SolveRequest {
    let budget = Some(duration(budget));
    let options = v1::Options { algorithm: algorithm.into(), budget, ..Default::default() };
    v1::SolveRequest { problem: Some(problem), options: Some(options) }
}

/// Panics unless the response holds a plan that the checker passes.
pub fn verify(request: &v1::SolveRequest, response: &v1::SolveResponse) {
    let problem = convert::problem(request.problem.clone().unwrap()).unwrap();
    let plan = response.plan.as_ref().unwrap_or_else(|| panic!("no plan: {}", response.detail));
    assert_eq!(slackline_solver::check(&problem, &convert::slots(plan)), Ok(plan.energy));
}
