//! Bad problems are refused, with the place and the cause.

use slackline_solver::limits::{MAX_CLUSTERS, MAX_EDGES, MAX_LEVELS, MAX_NAME_BYTES, MAX_TASKS};
use slackline_solver::{Error, Level, Mode, Problem, Profile, Spec, Speeds, Task};

use crate::build::{assert_mentions, diamond, execution, levels, range};

/// Spoils a valid problem, and returns the message that it is refused with.
#[track_caller]
fn refused(words: &[&str], spoil: impl FnOnce(&mut Spec)) -> String {
    let mut spec = diamond(range(2, 0.1, 1.0));
    spoil(&mut spec);
    let Err(Error::Invalid(message)) = Problem::new(spec) else { panic!("it was accepted") };
    assert_mentions(&message, words);
    message
}

fn one_mode(speed: f64, duration: f64, energy: f64) -> Vec<Profile> {
    vec![Profile::new(vec![Mode::new(speed, duration, energy)])]
}

#[test]
fn every_number_must_be_finite_and_not_negative() {
    for bad in [-1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        refused(&["deadline"], |s| s.deadline = bad);
        refused(&["now"], |s| s.now = bad);
        refused(&["task 1", "t1", "work"], |s| s.tasks[1].work = bad);
        refused(&["t2", "release"], |s| s.tasks[2].release = bad);
        refused(&["t3", "deadline"], |s| s.tasks[3].deadline = Some(bad));
        refused(&["cluster 0", "alpha"], |s| s.clusters[0].alpha = bad);
        refused(&["coefficient"], |s| s.clusters[0].coefficient = bad);
        refused(&["idle_power"], |s| s.clusters[0].idle_power = bad);
        refused(&["work_per_cycle"], |s| s.clusters[0].work_per_cycle = bad);
        refused(&["range.min"], |s| s.clusters[0] = range(1, bad, 1.0));
        refused(&["range.max"], |s| s.clusters[0] = range(1, 1.0, bad));
        refused(&["level 1", "speed"], |s| s.clusters[0] = levels(1, &[1.0, bad]));
        let measured = Speeds::Levels(vec![Level::new(1.0, Some(bad))]);
        refused(&["level 0", "power"], |s| s.clusters[0].speeds = measured);
        refused(&["profile 0", "mode 0", "speed"], |s| s.profiles = one_mode(bad, 1.0, 1.0));
        refused(&["duration"], |s| s.profiles = one_mode(1.0, bad, 1.0));
        refused(&["energy"], |s| s.profiles = one_mode(1.0, 1.0, bad));
        refused(&["t0", "start"], |s| s.tasks[0].execution = execution(0, bad, 1.0, None));
        refused(&["t0", "speed"], |s| s.tasks[0].execution = execution(0, 0.0, bad, None));
        refused(&["t0", "finish"], |s| s.tasks[0].execution = execution(0, 0.0, 1.0, Some(bad)));
    }
}

#[test]
fn parts_must_be_present_and_agree() {
    refused(&["task"], |s| s.tasks.clear());
    refused(&["platform"], |s| s.clusters.clear());
    refused(&["deadline", "above 0"], |s| s.deadline = 0.0);
    refused(&["alpha", "0.5"], |s| s.clusters[0].alpha = 0.5);
    refused(&["alpha", "at most 1000000"], |s| s.clusters[0].alpha = f64::MAX);
    refused(&["range.min", "range.max"], |s| s.clusters[0] = range(1, 2.0, 1.0));
    refused(&["cluster 1", "cores"], |s| s.clusters.push(range(0, 1.0, 1.0)));
    refused(&["idle_power", "cores"], |s| {
        (s.clusters[0].idle_power, s.clusters[0].cores) = (1.0, 0)
    });
    refused(&["t0", "range or levels"], |s| s.clusters[0] = levels(1, &[]));
    refused(&["t1", "predecessors", "7"], |s| s.tasks[1].predecessors.push(7));
    refused(&["t1", "profile"], |s| s.tasks[1].profile = Some(0));
    refused(&["profile 0", "modes"], |s| s.profiles.push(Profile::new(vec![])));
    refused(&["mode 0", "cluster"], |s| {
        s.profiles = one_mode(1.0, 1.0, 1.0);
        s.profiles[0].modes[0].cluster = 1;
    });
}

#[test]
fn sizes_over_the_limits_are_refused() {
    refused(&["tasks", "limit"], |s| s.tasks.resize(MAX_TASKS + 1, Task::default()));
    refused(&["edges", "limit"], |s| s.tasks[1].predecessors = vec![0; MAX_EDGES]);
    refused(&["cores", "limit"], |s| s.clusters = vec![range(u32::MAX, 1.0, 1.0); 2]);
    refused(&["clusters", "limit"], |s| s.clusters = vec![range(1, 1.0, 1.0); MAX_CLUSTERS + 1]);
    refused(&["levels", "limit"], |s| s.clusters[0] = levels(1, &[1.0; MAX_LEVELS + 1]));
    let message = refused(&["task 2", "name"], |s| s.tasks[2].name = "é".repeat(MAX_NAME_BYTES));
    assert!(message.len() < 200, "{message}");
}

#[test]
fn numbers_that_would_overflow_or_underflow_are_refused() {
    refused(&["t1", "work", "too large"], |s| s.tasks[1].work = 1e300);
    refused(&["t1", "work", "too small"], |s| s.tasks[1].work = 1e-320);
    refused(&["speed^alpha", "too large"], |s| s.clusters[0] = range(1, 1.0, 1e120));
    refused(&["speed^alpha", "too small"], |s| s.clusters[0] = levels(1, &[1e-120]));
    refused(&["t0", "energy"], |s| {
        s.clusters[0].coefficient = 1e280;
        s.tasks[0].work = 1e100;
    });
    refused(&["idle_power"], |s| (s.clusters[0].idle_power, s.deadline) = (1e280, 1e100));
}

#[test]
fn a_cycle_is_named_in_full_and_alone() {
    let message = refused(&["cycle", "t1", "t3"], |s| s.tasks[1].predecessors.push(3));
    assert!(!["t0", "t2", "mapping"].iter().any(|word| message.contains(word)), "{message}");
    refused(&["t2", "itself"], |s| s.tasks[2].predecessors.push(2));
    refused(&["cycle", "mapping", "t0", "t1"], |s| s.mapping = vec![vec![1, 0], vec![2, 3]]);
}

#[test]
fn a_huge_cycle_needs_no_stack_and_gets_a_short_message() {
    let ring = (0..50_000).map(|j| Task::new(1.0, vec![(j + 1) % 50_000])).collect();
    let message = refused(&["cycle of 50000 tasks", "more"], |s| s.tasks = ring);
    assert!(message.len() < 2_500);
}

#[test]
fn a_mapping_holds_every_task_once_on_a_core_that_can_run_it() {
    refused(&["t1", "mapping"], |s| s.mapping = vec![vec![0, 2, 3]]);
    refused(&["t2", "twice"], |s| s.mapping = vec![vec![0, 1, 2, 3], vec![2]]);
    refused(&["mapping", "9"], |s| s.mapping = vec![vec![0, 1, 2, 3, 9]]);
    refused(&["3 entries", "2 cores"], |s| s.mapping = vec![vec![0, 1], vec![2], vec![3]]);
    refused(&["t3", "cluster 1"], |s| {
        s.clusters.push(levels(1, &[]));
        s.mapping = vec![vec![0, 1], vec![2], vec![3]];
    });
}

#[track_caller]
fn refused_at_three(words: &[&str], spoil: impl FnOnce(&mut Spec)) {
    refused(words, |s| {
        s.now = 3.0;
        s.tasks[0].execution = execution(0, 0.0, 1.0, Some(2.0));
        s.tasks[1].execution = execution(0, 2.0, 1.0, None);
        assert!(Problem::new(s.clone()).is_ok());
        spoil(s);
    });
}

#[test]
fn executions_must_be_possible() {
    let third = |core, start, speed, finish| {
        move |s: &mut Spec| s.tasks[2].execution = execution(core, start, speed, finish)
    };
    refused_at_three(&["t2", "after now"], third(1, 3.5, 1.0, None));
    refused_at_three(&["t2", "before its start"], third(1, 2.0, 1.0, Some(1.0)));
    refused_at_three(&["t2", "execution.core"], third(2, 2.0, 1.0, None));
    refused_at_three(&["t2", "execution.speed"], third(1, 2.0, 1.5, None));
    refused_at_three(&["t2", "t1", "still running"], third(0, 2.0, 1.0, Some(6.0)));
    refused_at_three(&["t2", "t1", "shared clock"], |s| {
        s.clusters[0].shared_clock = true;
        third(1, 2.0, 0.5, None)(s);
    });
    refused_at_three(&["t0", "no level"], |s| s.clusters[0] = levels(2, &[0.5]));
    refused_at_three(&["t0", "execution.level"], |s| {
        s.clusters[0] = levels(2, &[0.5, 1.0]);
        s.tasks[0].execution.as_mut().unwrap().level = Some(0);
    });
    refused_at_three(&["t1", "t0", "predecessor"], |s| s.tasks[0].execution = None);
    refused_at_three(&["t1", "t0", "finish"], |s| {
        s.tasks[0].execution = execution(1, 0.0, 1.0, None)
    });
    refused_at_three(&["t1", "mapping says 1"], |s| s.mapping = vec![vec![0, 2], vec![1, 3]]);
    refused_at_three(&["t1", "t2", "mapping"], |s| s.mapping = vec![vec![0, 2, 1, 3]]);
}
