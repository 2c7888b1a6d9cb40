//! A plan to start from is kept, used as a hint, or refused.

use rand::Rng;
use slackline_solver::{Algorithm, Error, Options, Plan, Slot, Spec, solve};

use crate::brute_force::{best_plan, value};
use crate::build::{assert_mentions, diamond, levels, problem, range, try_with, within};
use crate::random::{self, FEATURES, cases};

fn starting_from(slots: Vec<Slot>) -> Options {
    let (mut options, mut plan) = (within(0), Plan::default());
    plan.slots = slots;
    options.start_from = Some(plan);
    options
}

#[test]
fn with_no_time_the_answer_is_no_worse_than_the_plan_held() {
    let mut improved = 0;
    for mut rng in cases(600) {
        let features: Vec<_> = FEATURES.into_iter().filter(|_| rng.random_bool(0.3)).collect();
        let spec = random::spec(&mut rng, 4, &features);
        let Some(held) = best_plan(&spec) else { continue };
        let [without, with] = [within(0), starting_from(held.slots.clone())].map(|options| {
            try_with(&options, &spec).unwrap().plan.map_or(f64::MAX, |plan| value(&spec, &plan))
        });
        assert!(
            with <= value(&spec, &held) * (1.0 + 1e-9) + 1e-12,
            "{with} against {held:?} on {spec:?}"
        );
        improved += usize::from(with < without * 0.999);
    }
    assert!(improved > 30, "the plan held made a difference only {improved} times");
}

/// The diamond at speed 0.5 on two cores, which takes 14.
fn slow_slots(cores: [u32; 2]) -> Vec<Slot> {
    let times = [(0, 0.0, 4.0), (0, 4.0, 10.0), (1, 4.0, 12.0), (0, 12.0, 14.0)];
    times.map(|(core, start, finish)| Slot::new(cores[core], start, finish, 0.5, Some(0))).to_vec()
}

#[test]
fn any_cores_of_a_large_cluster_will_do() {
    let mut spec = diamond(levels(1_000, &[0.5, 1.0]));
    spec.deadline = 14.0;
    assert_eq!(
        try_with(&starting_from(slow_slots([999, 500])), &spec).unwrap().plan.unwrap().energy,
        2.5
    );
}

#[test]
fn a_plan_that_is_late_is_a_hint() {
    let plan = try_with(&starting_from(slow_slots([0, 1])), &diamond(levels(2, &[0.5, 1.0])))
        .unwrap()
        .plan;
    assert!(plan.unwrap().makespan <= 10.0);
}

#[track_caller]
fn is_refused(words: &[&str], change: impl FnOnce(&mut Spec, &mut Vec<Slot>)) {
    let (mut spec, mut slots) = (diamond(levels(2, &[0.5, 1.0])), slow_slots([0, 1]));
    change(&mut spec, &mut slots);
    let Err(Error::Invalid(message)) = solve(&problem(&spec), &starting_from(slots)) else {
        panic!("accepted")
    };
    assert_mentions(&message, &[words, &["start_from"]].concat());
}

#[test]
fn a_plan_that_does_not_fit_is_refused_with_the_cause() {
    is_refused(&["3 slots", "4 tasks"], |_, p| p.truncate(3));
    is_refused(&["t2", "core 7"], |_, p| p[2].core = 7);
    is_refused(&["t1", "speed 0.7"], |_, p| p[1].speed = 0.7);
    is_refused(&["t3", "not finite"], |_, p| p[3].start = f64::NAN);
    is_refused(&["t0", "speed range"], |s, _| s.clusters[0] = range(2, 0.1, 1.0));
    is_refused(&["t2", "cores do not list"], |s, _| s.tasks[2].cores = vec![0]);
    is_refused(&["t3", "mapping says 1"], |s, _| s.mapping = vec![vec![0, 1], vec![2, 3]]);
}

#[test]
fn the_papers_algorithms_send_it_to_auto() {
    let mut options = starting_from(slow_slots([0, 1]));
    options.algorithm = Algorithm::ApxDSched;
    let refusal = solve(&problem(&diamond(levels(2, &[0.5, 1.0]))), &options);
    assert!(matches!(refusal, Err(Error::Unsuited(message)) if message.contains("AUTO")));
}
