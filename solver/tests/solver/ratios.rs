//! The paper's three approximation ratios.

use rand::Rng;
use rand_pcg::Pcg64;
use slackline_solver::Algorithm::{ApxDSched, ApxDSpeed, ApxSched, Auto, CvxSpeed};
use slackline_solver::{Cluster, Spec, Speeds};

use crate::brute_force::best_plan;
use crate::build::{energy, levels, range};
use crate::random::{cases, graph, on_cluster, pick};

/// The convex programs are solved to a gap of 1e-6.
const ACCURACY: f64 = 1.0 + 1e-5;

/// Each with the largest ratio between neighbouring levels.
const LADDERS: [(&[f64], f64); 3] = [
    (&[0.25, 0.5, 1.0, 2.0], 2.0),
    (&[0.5, 0.7, 0.9, 1.0, 1.5, 2.0], 1.5),
    (&[0.8, 1.0, 1.25, 1.6, 2.0], 1.28),
];

fn random_problem(rng: &mut Pcg64, most_tasks: usize, mut cluster: Cluster) -> Spec {
    cluster.alpha = pick(rng, &[1.0, 1.5, 2.0, 3.0]);
    let (count, slack) = (rng.random_range(1..=most_tasks), rng.random_range(1.0..3.0));
    on_cluster(graph(rng, count), cluster, slack)
}

fn with_speeds(spec: &Spec, cluster: Cluster) -> Spec {
    let mut other = spec.clone();
    other.clusters[0].speeds = cluster.speeds;
    other
}

#[track_caller]
fn assert_within(found: f64, base: f64, optimum: f64, spec: &Spec) {
    let ratio = base.powf(spec.clusters[0].alpha - 1.0);
    assert!(found <= ratio * optimum * ACCURACY, "{found} > {ratio} * {optimum} on {spec:?}");
}

#[test]
fn apx_d_speed_is_within_its_ratio_even_of_the_continuous_optimum() {
    for mut rng in cases(150) {
        let (speeds, r) = pick(&mut rng, &LADDERS);
        let spec = random_problem(&mut rng, 30, levels(0, speeds));
        let continuous = energy(CvxSpeed, &with_speeds(&spec, range(0, speeds[0], 2.0)));
        assert_within(energy(ApxDSpeed, &spec), r, continuous, &spec);
    }
}

/// The theorem assumes an optimum at half the top speed or less, so the optimum is taken there.
#[test]
fn apx_sched_is_within_its_ratio() {
    for mut rng in cases(150) {
        let cores = rng.random_range(1..5);
        let half = random_problem(&mut rng, 9, range(cores, 0.2, 1.0));
        let mut optimum = energy(Auto, &half);
        if half.tasks.len() <= 4 {
            optimum = optimum.min(best_plan(&half).unwrap().energy);
        }
        let spec = with_speeds(&half, Cluster::new(cores, Speeds::Range { min: 0.2, max: 2.0 }));
        assert_within(energy(ApxSched, &spec), 2.0, optimum, &spec);
    }
}

#[test]
fn apx_d_sched_is_within_its_ratio() {
    for mut rng in cases(150) {
        let ((speeds, r), cores) = (pick(&mut rng, &LADDERS), rng.random_range(1..4));
        let slow: Vec<f64> = speeds.iter().copied().filter(|&speed| speed <= 1.0).collect();
        let half = random_problem(&mut rng, 5, levels(cores, &slow));
        let spec = with_speeds(&half, levels(cores, speeds));
        assert_within(energy(ApxDSched, &spec), 2.0 * r, best_plan(&half).unwrap().energy, &spec);
    }
}
