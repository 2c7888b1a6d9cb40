//! The three ways to the best continuous speeds agree: closed form, network solver and Clarabel.

use rand::Rng;
use slackline_solver::Algorithm::{self, ApxSched, Auto, CvxSpeed, SpgSpeed};
use slackline_solver::{ConvexSolver, Solution, Spec, TIME_TOLERANCE};

use crate::build::{assert_close, range, solved, try_with, unhurried};
use crate::random::{cases, graph, on_cluster, pick, series_parallel, shuffled};

fn on_clarabel(algorithm: Algorithm, spec: &Spec) -> Solution {
    let mut options = unhurried(algorithm);
    options.convex_solver = ConvexSolver::Clarabel;
    try_with(&options, spec).unwrap()
}

fn energy(solution: &Solution) -> f64 {
    solution.plan.as_ref().unwrap().energy
}

#[track_caller]
fn assert_bounds_hold(solutions: &[Solution], spec: &Spec) {
    let least = solutions.iter().map(energy).fold(f64::MAX, f64::min);
    for solution in solutions {
        assert!(solution.lower_bound <= least * (1.0 + 1e-7), "{solution:?} > {least} on {spec:?}");
    }
}

#[test]
fn the_closed_form_is_the_convex_optimum() {
    for mut rng in cases(100) {
        let mut cluster = range(0, 1e-3, 1e3);
        cluster.alpha = pick(&mut rng, &[1.3, 2.0, 2.5, 3.0, 5.0]);
        let count = rng.random_range(1..40);
        let spec = on_cluster(series_parallel(&mut rng, count), cluster, 1e3);
        let spec = shuffled(&mut rng, &spec);
        let solutions = [SpgSpeed, CvxSpeed, Auto].map(|algorithm| solved(algorithm, &spec));
        assert_bounds_hold(&solutions, &spec);
        // The bound allows for a plan that is late by the tolerance.
        let allowed = 1.0 - (1.0 + TIME_TOLERANCE).powf(1.0 - spec.clusters[0].alpha);
        assert!(solutions[0].gap() < allowed + 1e-12, "{spec:?}");
        assert_close(energy(&solutions[1]), energy(&solutions[0]), 2e-6);
        assert_close(energy(&solutions[2]), energy(&solutions[0]), 2e-5);
    }
}

#[test]
fn the_network_solver_needs_no_fallback_and_agrees_with_clarabel() {
    for mut rng in cases(150) {
        let mut cluster = range(0, pick(&mut rng, &[0.01, 0.3, 0.9]), 1.0);
        cluster.alpha = pick(&mut rng, &[1.0, 1.2, 2.0, 2.5, 3.0, 3.0]);
        let (count, spread) = (rng.random_range(1..60), pick(&mut rng, &[0.0, 0.0, 3.0, 7.0]));
        let mut tasks = graph(&mut rng, count);
        for task in &mut tasks {
            task.work *=
                0.1f64.powf(spread * rng.random::<f64>()) * f64::from(rng.random_bool(0.9));
        }
        let spec = on_cluster(tasks, cluster, pick(&mut rng, &[1.0, 1.001, 1.05, 2.0, 10.0]));
        let (network, clarabel) = (solved(CvxSpeed, &spec), on_clarabel(CvxSpeed, &spec));
        assert!(network.gap() <= 2e-6 && network.fallbacks == 0, "{network:?} on {spec:?}");
        assert!(clarabel.gap() <= 1e-3, "{clarabel:?} on {spec:?}");
        assert_bounds_hold(&[network, clarabel], &spec);
    }
}

#[test]
fn both_solvers_prove_the_same_bound_on_scarce_cores() {
    for mut rng in cases(60) {
        let (count, cores) = (rng.random_range(4..30), rng.random_range(1..4));
        let spec = on_cluster(graph(&mut rng, count), range(cores, 1e-3, 1.0), 30.0);
        let (network, clarabel) = (solved(ApxSched, &spec), on_clarabel(ApxSched, &spec));
        assert_close(clarabel.lower_bound, network.lower_bound, 1e-3);
        assert_bounds_hold(&[network, clarabel], &spec);
    }
}
