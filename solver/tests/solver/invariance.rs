//! What must not change an answer: the units, the order of the tasks, and asking again.

use rand::Rng;
use rand_pcg::Pcg64;
use slackline_solver::{
    Algorithm, Objective, Outcome, Solution, Spec, Speeds, Stop, solve_reporting,
};

use crate::brute_force::value;
use crate::build::{problem, try_with, unhurried};
use crate::random::{self, FEATURES, cases, pick, shuffled};

/// Half are in the paper's model, so that its algorithms take them.
fn random_problem(rng: &mut Pcg64) -> Spec {
    let chance = pick(rng, &[0.0, 0.3]);
    let features: Vec<_> = FEATURES.into_iter().filter(|_| rng.random_bool(chance)).collect();
    let tasks = rng.random_range(2..=4);
    random::spec(rng, tasks, &features)
}

/// The same problem with its times, speeds and energies multiplied.
fn in_units(spec: &Spec, time: f64, speed: f64, energy: f64) -> Spec {
    let (mut spec, power) = (spec.clone(), energy / time);
    (spec.deadline, spec.now) = (spec.deadline * time, spec.now * time);
    for task in &mut spec.tasks {
        task.work *= time * speed;
        task.work_by_cluster.iter_mut().for_each(|work| *work *= time * speed);
        task.release *= time;
        task.deadline = task.deadline.map(|own| own * time);
        if let Some(past) = &mut task.execution {
            (past.start, past.speed) = (past.start * time, past.speed * speed);
            past.finish = past.finish.map(|finish| finish * time);
        }
    }
    for cluster in &mut spec.clusters {
        cluster.coefficient *= power / speed.powf(cluster.alpha);
        cluster.idle_power *= power;
        cluster.switch_time *= time;
        match &mut cluster.speeds {
            Speeds::Range { min, max } => (*min, *max) = (*min * speed, *max * speed),
            Speeds::Levels(levels) => levels.iter_mut().for_each(|level| {
                (level.speed, level.power) = (level.speed * speed, level.power.map(|p| p * power));
            }),
            _ => unreachable!(),
        }
    }
    for link in spec.link.iter_mut().chain(spec.routes.iter_mut().map(|route| &mut route.link)) {
        (link.latency, link.bandwidth) = (link.latency * time, link.bandwidth.map(|b| b / time));
        link.energy_per_data *= energy;
    }
    spec.energy_limit = spec.energy_limit.map(|limit| limit * energy);
    for mode in spec.profiles.iter_mut().flat_map(|profile| &mut profile.modes) {
        (mode.speed, mode.duration) = (mode.speed * speed, mode.duration * time);
        mode.energy *= energy;
    }
    spec
}

/// Heuristics may break ties another way, so each answer is held to the other's proofs: where both
/// are optimal, that makes them equal. Exact algorithms must also end alike.
fn assert_same_optimum(spec: &Spec, other: &Spec, factor: f64) {
    use Algorithm::{CvxSpeed, IlpDSched, IlpDSpeed, SpgSpeed};
    for &algorithm in Algorithm::ALL {
        let [a, b] = [spec, other].map(|spec| try_with(&unhurried(algorithm), spec));
        let case = format!("{algorithm} gave {a:?} on {spec:?}, but {b:?} on {other:?}");
        assert_eq!(a.is_some(), b.is_some(), "{case}");
        let (Some(a), Some(b)) = (a, b) else { continue };
        if matches!(algorithm, SpgSpeed | CvxSpeed | IlpDSpeed | IlpDSched) {
            assert_eq!(a.outcome, b.outcome, "{case}");
        }
        for (proof, planned, factor) in [(&a, &b, factor), (&b, &a, 1.0 / factor)] {
            let Some(plan) = &planned.plan else { continue };
            assert_ne!(proof.outcome, Outcome::Infeasible, "{case}");
            let value = value(spec, plan);
            let is_energy = spec.objective == Objective::Energy;
            let noise =
                1e-7 * if is_energy { value.max(planned.flat_out_energy * 1e-3) } else { value };
            assert!(proof.lower_bound * factor <= value + noise, "{case}");
        }
    }
}

#[test]
fn a_change_of_units_leaves_the_optimum_unchanged() {
    for mut rng in cases(200) {
        let spec = random_problem(&mut rng);
        let units =
            [(1e-3, 1e9, 1e24), (1e-9, 1.0, 1e-9), (3_600.0, 7e-5, 1.0), (1e30, 1e-20, 1e-60)];
        let (time, speed, energy) = pick(&mut rng, &units);
        let factor = if spec.objective == Objective::Energy { energy } else { time };
        assert_same_optimum(&spec, &in_units(&spec, time, speed, energy), factor);
    }
}

#[test]
fn the_order_of_the_tasks_leaves_the_optimum_unchanged() {
    for mut rng in cases(200) {
        let spec = random_problem(&mut rng);
        assert_same_optimum(&spec, &shuffled(&mut rng, &spec), 1.0);
    }
}

#[test]
fn the_same_request_gets_the_same_answer_and_reports_only_improve() {
    for mut rng in cases(100) {
        let spec = random_problem(&mut rng);
        for options in Algorithm::ALL.iter().copied().map(unhurried) {
            let Some(first) = try_with(&options, &spec) else { continue };
            assert!(
                matches!(first.stop, Some(Stop::TargetGap | Stop::Exhausted)),
                "{first:?} on {spec:?}"
            );
            let mut reports: Vec<Solution> = Vec::new();
            let again =
                solve_reporting(&problem(&spec), &options, &mut |r| reports.push(r)).unwrap();
            assert_eq!(first, again, "{} on {spec:?}", options.algorithm);
            let plans = reports.iter().chain([&again]).filter_map(|report| report.plan.as_ref());
            assert!(
                plans.is_sorted_by(|a, b| value(&spec, b) <= value(&spec, a) * (1.0 + 1e-9)),
                "{spec:?}"
            );
        }
    }
}
