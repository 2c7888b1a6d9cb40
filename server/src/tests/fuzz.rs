//! Fuzzes the path from a request's bytes to its answer, by mutating requests that use every field.
//! `SLACKLINE_FUZZ_CASES` sets how many are tried.

use super::fixture::{chain, request, tagged};
use crate::refusal::Failure;
use crate::survey::{Method, Survey, stream_id};
use prost::Message;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use slackline_proto::{Control, convert, v1};
use std::time::Duration;
use tonic::Code;

const BUDGET: Duration = Duration::from_millis(3);
const ODD_NUMBERS: &[f64] = &[
    0.0,
    -0.0,
    -1.0,
    1.0,
    0.5,
    1.0 + 1e-12,
    7.0,
    1e-9,
    1e9,
    1e-30,
    1e30,
    1e-300,
    1e300,
    5e-324,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

fn valid_request(random: &mut Pcg64) -> v1::SolveRequest {
    let count = random.random_range(1..8);
    let mut problem = chain("first", count);
    for (j, task) in (0..).zip(&mut problem.tasks) {
        task.work = f64::from(random.random_range(0..4)) / 2.0;
        task.predecessors = (0..j).filter(|_| random.random_bool(0.4)).collect();
    }
    let clusters = &mut problem.platform.as_mut().unwrap().clusters;
    clusters[0].cores = random.random_range(0..4);
    (clusters[0].alpha, clusters[0].coefficient) = (Some(2.5), Some(2.0));
    if random.random() {
        clusters[0].range = None;
        clusters[0].levels = [0.25, 0.5, 1.0].map(|speed| v1::Level { speed, power: None }).into();
    }
    if random.random_bool(0.2) {
        problem.mapping = vec![v1::CoreOrder { tasks: (0..count).collect() }];
    }
    let mut algorithm = v1::Algorithm::try_from(random.random_range(0..=8)).unwrap();
    if random.random() {
        algorithm = v1::Algorithm::Auto;
        add_real_features(&mut problem, random);
        add_transfers_and_objective(&mut problem, random);
    }
    let mut request = request(problem, algorithm, BUDGET);
    if algorithm == v1::Algorithm::Auto && random.random_bool(0.3) {
        // One task after another, on the first core at its top speed.
        let slot = |j| v1::Slot { start: f64::from(j), speed: 1.0, ..Default::default() };
        let plan = v1::Plan { slots: (0..count).map(slot).collect(), ..Default::default() };
        let options = request.options.as_mut().unwrap();
        options.start_from = Some(plan);
        options.units = Some(v1::Units { seconds: true, joules: true });
    }
    request
}

fn add_transfers_and_objective(problem: &mut v1::Problem, random: &mut Pcg64) {
    let platform = problem.platform.as_mut().unwrap();
    let link = v1::Link { latency: 0.125, bandwidth: Some(4.0), energy_per_data: 0.25 };
    let clusters = platform.clusters.len();
    platform.link = random.random::<bool>().then_some(link);
    if random.random_bool(0.3) {
        let link = Some(v1::Link { latency: 0.5, ..link });
        platform.routes = vec![v1::Route { a: 0, b: clusters as u32 - 1, link }];
    }
    if random.random_bool(0.3) {
        platform.clusters[0].switch_time = 0.125;
    }
    for task in &mut problem.tasks {
        if random.random() {
            task.data = vec![1.5; task.predecessors.len()];
        }
        if random.random_bool(0.2) && task.profile.is_none() {
            task.work_by_cluster = [1.5, 0.75][..clusters].into();
        }
        if random.random_bool(0.2) {
            task.cores = vec![0];
        }
    }
    if random.random_bool(0.4) {
        problem.set_objective(v1::Objective::Makespan);
        problem.energy_limit = random.random::<bool>().then_some(3.0);
        if random.random() {
            problem.deadline = 0.0;
        }
    }
}

fn add_real_features(problem: &mut v1::Problem, random: &mut Pcg64) {
    let clusters = &mut problem.platform.as_mut().unwrap().clusters;
    clusters[0].cores += 1;
    clusters[0].shared_clock = random.random();
    if random.random() {
        let levels = [(0.5, 0.3), (2.0, 3.0)].map(|(speed, p)| v1::Level { speed, power: Some(p) });
        let big = v1::Cluster { cores: 1, levels: levels.into(), ..Default::default() };
        clusters.push(v1::Cluster { idle_power: 0.1, work_per_cycle: Some(1.5), ..big });
    }
    if random.random() {
        problem.now = 0.25;
        let finish = random.random::<bool>().then_some(0.2);
        let execution = v1::Execution { start: 0.1, speed: 1.0, finish, ..Default::default() };
        problem.tasks[0].execution = Some(execution);
    }
    let last = problem.tasks.last_mut().unwrap();
    if random.random() {
        (last.release, last.deadline) = (0.5, Some(problem.deadline - 0.25));
    }
    if random.random() {
        let mode =
            |speed: f64| v1::Mode { speed, duration: 1.0 / speed, energy: speed, cluster: 0 };
        problem.profiles =
            vec![v1::Profile { name: "kind".into(), modes: vec![mode(0.5), mode(1.0)] }];
        last.profile = Some(0);
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Pcg64) {
    let at = random.random_range(0..bytes.len());
    match random.random_range(0..10) {
        0 => bytes[at] ^= 1 << random.random_range(0..8),
        1 => bytes[at] = random.random(),
        2 => bytes.insert(at, random.random()),
        3 => bytes.truncate(at + 1),
        4 => bytes.extend_from_within(if random.random() { 0.. } else { at.. }),
        // A double follows a key of wire type 1, and here ends in the high byte of a modest number.
        _ => {
            let is_double =
                |&at: &usize| bytes[at] & 7 == 1 && matches!(bytes[at + 8], 0x3f | 0x40);
            let doubles: Vec<_> = (0..bytes.len().saturating_sub(8)).filter(is_double).collect();
            if let Some(&at) = doubles.choose(random) {
                let number = ODD_NUMBERS.choose(random).unwrap();
                bytes[at + 1..][..8].copy_from_slice(&number.to_le_bytes());
            }
        }
    }
}

/// Whether the bytes got a plan. Any other end than a sound answer or a clear refusal panics.
fn try_bytes(method: Method, bytes: &[u8]) -> bool {
    let (id, survey) = (stream_id(bytes), Survey::of(method, bytes));
    let Ok(request) = method.decode(bytes) else { return false };
    let survey = match survey {
        Err(Failure::Refused(_)) => return false,
        survey => survey.expect("whatever decodes can be surveyed"),
    };
    assert_eq!(survey.tasks, request.problem.as_ref().map_or(0, |problem| problem.tasks.len()));
    let options = v1::Options { start_from: None, ..request.options.clone().unwrap_or_default() };
    assert_eq!(survey.options.encode_to_vec(), options.encode_to_vec());
    if method == Method::Stream {
        assert_eq!(id, v1::StreamRequest::decode(bytes).unwrap().id);
    }

    let mut control = Control::default();
    control.max_budget = Some(BUDGET);
    let response = match slackline_proto::answer(request.clone(), control) {
        Ok(answer) => {
            assert_eq!(answer.false_bounds, 0);
            answer.response
        }
        Err(status) => {
            let refused = matches!(status.code(), Code::InvalidArgument | Code::FailedPrecondition);
            assert!(refused && !status.message().is_empty(), "{status}");
            return false;
        }
    };
    let Some(plan) = &response.plan else {
        assert!(!response.detail.is_empty());
        return false;
    };
    let problem = convert::problem(request.problem.unwrap()).unwrap();
    assert_eq!(slackline_solver::check(&problem, &convert::slots(plan)), Ok(plan.energy));
    assert_eq!(response.objective(), survey.objective.max(v1::Objective::Energy));
    let value =
        if survey.objective == v1::Objective::Makespan { plan.makespan } else { plan.energy };
    assert!(plan.energy.is_finite() && response.lower_bound <= value, "{response:?}");
    assert!((0.0..=1.0).contains(&response.gap), "{response:?}");
    true
}

#[test]
fn any_bytes_get_a_checked_answer_or_a_clear_refusal() {
    let cases = std::env::var("SLACKLINE_FUZZ_CASES").map_or(5000, |cases| cases.parse().unwrap());
    let (mut plans, mut faults) = (0, Vec::new());
    for seed in 0..cases {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (method, request) = (*Method::ALL.choose(random).unwrap(), valid_request(random));
        let mut bytes = match method {
            Method::Solve => request.encode_to_vec(),
            Method::Stream => tagged("id", request).encode_to_vec(),
        };
        (0..random.random_range(0..4)).for_each(|_| mutate(&mut bytes, random));
        match std::panic::catch_unwind(|| try_bytes(method, &bytes)) {
            Ok(planned) => plans += u64::from(planned),
            Err(_) => faults.push(format!("seed {seed}: {:?}", method.decode(&bytes))),
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n")
    );
    assert!(plans > cases / 10, "only {plans} cases reached a plan");
}
