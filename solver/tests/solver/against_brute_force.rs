//! On tiny problems with every feature, each algorithm's claims are held against the true optimum.

use rand::Rng;
use slackline_solver::{
    Algorithm, OPTIMAL_GAP, Objective, Outcome, Problem, Solution, Spec, Speeds, check,
    flat_out_makespan,
};

use crate::brute_force::{best_plan, value};
use crate::build::{levels, problem, range, solved, try_with, unhurried};
use crate::random::Feature::{self, *};
use crate::random::{self, FEATURES, cases};

/// The share of an energy that the tolerance on time can be worth.
const NOISE: f64 = 1e-7;

/// Judges every algorithm that takes the problem, and says whether it has a plan.
fn judge(spec: &Spec) -> bool {
    let known = best_plan(spec).map(|plan| value(spec, &plan));
    let exact = spec.clusters.iter().all(|cluster| matches!(cluster.speeds, Speeds::Levels(_)));
    let answer = |&algorithm| {
        // For the least energy on levels, the default target is the optimum.
        let mut options = unhurried(algorithm);
        let is_default = exact && spec.objective == Objective::Energy;
        options.target_gap = (algorithm == Algorithm::Auto && !is_default).then_some(OPTIMAL_GAP);
        Some((algorithm, try_with(&options, spec)?))
    };
    let answers: Vec<(Algorithm, Solution)> = Algorithm::ALL.iter().filter_map(answer).collect();
    assert_eq!(answers[0].0, Algorithm::Auto, "AUTO refused {spec:?}");
    let plans = answers.iter().filter_map(|(_, solution)| solution.plan.as_ref());
    let least = plans.map(|plan| value(spec, plan)).chain(known).fold(f64::INFINITY, f64::min);
    let above = |a: f64, b: f64| a > b + NOISE * b.abs() + 1e-12;
    for (algorithm, solution) in &answers {
        let case = || format!("{algorithm} gave {solution:?} against {known:?} on {spec:?}");
        let is_exact =
            matches!(algorithm, Algorithm::Auto | Algorithm::IlpDSpeed | Algorithm::IlpDSched);
        assert!(!above(solution.lower_bound, least), "bound too high: {}", case());
        assert!(solution.outcome != Outcome::Infeasible || known.is_none(), "{}", case());
        if is_exact {
            // Sampled speeds can miss the only plans.
            let has_plan = known.is_some() || (!exact && solution.plan.is_some());
            let expected = if has_plan { Outcome::Optimal } else { Outcome::Infeasible };
            assert_eq!(solution.outcome, expected, "{}", case());
        }
        if let Some(plan) = &solution.plan {
            assert_eq!(check(&problem(spec), &plan.slots), Ok(plan.energy), "{}", case());
            let beats_all = exact && known.is_none_or(|known| above(known, value(spec, plan)));
            assert!(!beats_all, "brute force missed a plan: {}", case());
        }
    }
    keeps_the_promise_of_flat_out(spec, &answers[0].1);
    known.is_some()
}

/// AUTO has a plan if running flat out is in time, and a deadline that it suggests works.
fn keeps_the_promise_of_flat_out(spec: &Spec, auto: &Solution) {
    let has_own_deadlines = spec.tasks.iter().any(|task| task.deadline.is_some());
    if !has_own_deadlines
        && spec.energy_limit.is_none()
        && flat_out_makespan(&problem(spec)) <= spec.deadline
    {
        assert!(auto.plan.is_some(), "flat out is in time, but {auto:?} on {spec:?}");
    }
    if let Some(deadline) = auto.workable_deadline {
        let mut later = spec.clone();
        later.deadline = deadline;
        assert!(solved(Algorithm::Auto, &later).plan.is_some(), "{deadline} fails on {spec:?}");
    }
}

/// Whether brute force has many more cases to try than on one cluster of like cores.
fn is_dear(features: &[Feature]) -> bool {
    [Clusters, Transfers, Pins, Switching, EnergyLimit]
        .iter()
        .any(|feature| features.contains(feature))
}

fn judge_many(count: u64, features: impl Fn(&mut rand_pcg::Pcg64) -> Vec<Feature>) {
    let (mut tried, mut feasible) = (0, 0);
    for mut rng in cases(count) {
        let features = features(&mut rng);
        let tasks = rng.random_range(1..=if is_dear(&features) { 4 } else { 5 });
        feasible += usize::from(judge(&random::spec(&mut rng, tasks, &features)));
        tried += 1;
    }
    assert!(tried / 3 < feasible, "{feasible} of {tried} have a plan");
}

macro_rules! feature_tests {
    ($($name:ident: [$($feature:ident),*],)*) => {
        $(#[test]
        fn $name() {
            judge_many(120, |_| vec![$($feature),*]);
        })*
    };
}

feature_tests! {
    the_papers_model: [],
    mappings: [Mapping],
    zero_work: [ZeroWork],
    measured_power: [MeasuredPower],
    idle_power: [IdlePower],
    clusters: [Clusters],
    shared_clocks: [SharedClock],
    windows: [Windows],
    profiles: [Profiles],
    replanning: [Replanning],
    boards: [MeasuredPower, IdlePower, Clusters, SharedClock],
    pipelines: [Profiles, Mapping, IdlePower],
    transfers: [Transfers],
    routes: [Transfers, Clusters],
    mapped_transfers: [Transfers, Mapping],
    pins: [Pins],
    unlike_work: [UnlikeWork, Clusters, ZeroWork],
    switching: [Switching],
    switching_shared_clocks: [Switching, SharedClock],
    replanning_on_real_hardware: [Replanning, Transfers, Switching],
    makespan: [Makespan, Transfers, Windows],
    energy_limits: [EnergyLimit, IdlePower],
}

#[test]
fn combinations_of_features() {
    judge_many(1_500, |rng| FEATURES.into_iter().filter(|_| rng.random_bool(0.35)).collect());
}

#[test]
fn several_tasks_to_each_core() {
    for mut rng in cases(40) {
        let cluster = levels(rng.random_range(2..=3), &[0.6, 1.0]);
        let slack = rng.random_range(0.95..1.6);
        judge(&random::on_cluster(random::graph(&mut rng, 7), cluster, slack));
    }
}

/// Every way to give the tasks to the cores in some order, up to the cores' numbers.
fn mappings_of(tasks: u32, cores: usize) -> Vec<Vec<Vec<u32>>> {
    (0..tasks).fold(vec![vec![vec![]; cores]], |mappings, task| {
        let mut longer = Vec::new();
        for mapping in mappings {
            let used = mapping.iter().take_while(|order| !order.is_empty()).count();
            for core in 0..cores.min(used + 1) {
                for place in 0..=mapping[core].len() {
                    let mut mapping = mapping.clone();
                    mapping[core].insert(place, task);
                    longer.push(mapping);
                }
            }
        }
        longer
    })
}

/// Sampled speeds leave room for a wrong bound to hide in. The best speeds for every mapping do not.
#[test]
fn continuous_speeds_on_scarce_cores() {
    for mut rng in cases(60) {
        let features: Vec<Feature> =
            [IdlePower, Windows, ZeroWork].into_iter().filter(|_| rng.random_bool(0.25)).collect();
        let (mut spec, cores) = (random::spec(&mut rng, 5, &features), rng.random_range(2..=3));
        spec.clusters[0].speeds = range(cores, 0.1, 2.0).speeds;
        spec.clusters[0].cores = cores;
        let energy_with = |mapping| {
            let mut mapped = spec.clone();
            mapped.mapping = mapping;
            // Many mappings contradict the predecessors.
            Problem::new(mapped.clone()).ok()?;
            Some(solved(Algorithm::Auto, &mapped).plan?.energy)
        };
        let energies = mappings_of(5, cores as usize).into_iter().filter_map(energy_with);
        let Some(optimum) = energies.reduce(f64::min) else { continue };
        let auto = solved(Algorithm::Auto, &spec);
        assert_ne!(auto.outcome, Outcome::Infeasible, "{spec:?}");
        assert!(auto.lower_bound <= optimum * (1.0 + NOISE), "{auto:?} > {optimum} on {spec:?}");
    }
}

#[test]
fn larger_problems_keep_the_promise_of_flat_out() {
    for mut rng in cases(60) {
        let features: Vec<Feature> = FEATURES
            .into_iter()
            .filter(|&f| ![Replanning, EnergyLimit].contains(&f) && rng.random_bool(0.3))
            .collect();
        let tasks = rng.random_range(6..40);
        let spec = random::with_slack(random::spec(&mut rng, tasks, &features), 1.0);
        // With no time for a search, nothing but the first plan can keep it.
        let mut options = unhurried(Algorithm::Auto);
        options.budget = Some(std::time::Duration::ZERO);
        let auto = try_with(&options, &spec).unwrap();
        let has_own_deadlines = spec.tasks.iter().any(|task| task.deadline.is_some());
        assert!(auto.plan.is_some() || has_own_deadlines, "{auto:?} on {spec:?}");
    }
}
