//! Numbers of wildly different sizes are refused or solved, and never break the solver.

use std::time::Duration;

use rand::Rng;
use rand_pcg::Pcg64;
use slackline_solver::{Algorithm, Options, Outcome, Problem, Solution, Spec, Speeds};

use crate::brute_force::value;
use crate::build::try_with;
use crate::random::Feature::{EnergyLimit, Replanning, SharedClock};
use crate::random::{self, FEATURES, cases, pick};

/// Moves some of the numbers by up to `decades` powers of ten.
fn distort(rng: &mut Pcg64, spec: &mut Spec, decades: f64) {
    let mut numbers = vec![&mut spec.deadline];
    for task in &mut spec.tasks {
        numbers.extend([&mut task.work, &mut task.release]);
        numbers.extend(
            task.deadline.iter_mut().chain(&mut task.data).chain(&mut task.work_by_cluster),
        );
    }
    for cluster in &mut spec.clusters {
        numbers.extend([
            &mut cluster.coefficient,
            &mut cluster.idle_power,
            &mut cluster.switch_time,
            &mut cluster.work_per_cycle,
        ]);
        cluster.alpha = pick(rng, &[cluster.alpha, cluster.alpha, 1.0 + 1e-9, 1.01, 12.0, 150.0]);
        match &mut cluster.speeds {
            Speeds::Range { min, max } => numbers.extend([min, max]),
            Speeds::Levels(levels) => {
                for level in levels {
                    numbers.push(&mut level.speed);
                    numbers.extend(&mut level.power);
                }
            }
            _ => unreachable!(),
        }
    }
    for link in spec.link.iter_mut().chain(spec.routes.iter_mut().map(|route| &mut route.link)) {
        numbers.extend(
            [&mut link.latency, &mut link.energy_per_data].into_iter().chain(&mut link.bandwidth),
        );
    }
    numbers.extend(&mut spec.energy_limit);
    for mode in spec.profiles.iter_mut().flat_map(|profile| &mut profile.modes) {
        numbers.extend([&mut mode.duration, &mut mode.energy]);
    }
    for number in numbers {
        if rng.random_bool(0.25) {
            *number *= 10f64.powf(rng.random_range(-decades..decades));
        }
    }
}

/// Whatever the budget cuts short, these must hold.
fn judge(spec: &Spec, algorithms: &[Algorithm], budget: Duration) {
    let answer = |&algorithm: &Algorithm| {
        let mut options = Options::new(algorithm);
        options.budget = Some(budget);
        Some((algorithm, try_with(&options, spec)?))
    };
    let answers: Vec<(Algorithm, Solution)> = algorithms.iter().filter_map(answer).collect();
    let plans = answers.iter().filter_map(|(_, solution)| solution.plan.as_ref());
    let least = plans.map(|plan| value(spec, plan)).reduce(f64::min);
    for (algorithm, solution) in &answers {
        let case = || format!("{algorithm} gave {solution:?} against {least:?} on {spec:?}");
        let figures = [solution.lower_bound, solution.flat_out_energy, solution.gap()];
        let mut figures = figures.into_iter().chain(least).chain(solution.workable_deadline);
        assert!(figures.all(|figure| figure.is_finite() && figure >= 0.0), "{}", case());
        if let Some(least) = least {
            assert!(solution.lower_bound <= least * (1.0 + 1e-5), "{}", case());
            assert_ne!(solution.outcome, Outcome::Infeasible, "{}", case());
        }
    }
}

fn judge_many(decades: f64) {
    let mut accepted = 0;
    for mut rng in cases(500) {
        let chance = pick(&mut rng, &[0.0, 0.3]);
        let features: Vec<_> = FEATURES.into_iter().filter(|_| rng.random_bool(chance)).collect();
        let tasks = rng.random_range(1..=4);
        let mut spec = random::spec(&mut rng, tasks, &features);
        distort(&mut rng, &mut spec, decades);
        if Problem::new(spec.clone()).is_ok() {
            judge(&spec, Algorithm::ALL, Duration::from_millis(50));
            accepted += 1;
        }
    }
    assert!(accepted > 50, "only {accepted} problems were valid");
}

#[test]
fn numbers_a_few_decades_apart() {
    judge_many(5.0);
}

#[test]
fn numbers_further_apart_than_a_float_has_digits() {
    judge_many(20.0);
}

#[test]
fn numbers_near_the_ends_of_the_float_range() {
    judge_many(200.0);
}

/// Some of AUTO's methods leave the smallest problems to others.
#[test]
fn such_numbers_in_larger_graphs() {
    let mut accepted = 0;
    for mut rng in cases(400) {
        let is_drawn = |feature: &_| {
            let chance = if *feature == SharedClock { 0.6 } else { 0.2 };
            ![Replanning, EnergyLimit].contains(feature) && rng.random_bool(chance)
        };
        let features: Vec<_> = FEATURES.into_iter().filter(is_drawn).collect();
        let mut spec = random::spec(&mut rng, 24, &features);
        let decades = pick(&mut rng, &[1.0, 5.0, 20.0, 200.0]);
        distort(&mut rng, &mut spec, decades);
        if rng.random() {
            spec.deadline = spec.deadline.max(spec.tasks.iter().map(|task| task.work).sum());
        }
        if Problem::new(spec.clone()).is_ok() {
            judge(&spec, &[Algorithm::Auto], Duration::from_millis(4));
            accepted += 1;
        }
    }
    assert!(accepted > 50, "only {accepted} problems were valid");
}
