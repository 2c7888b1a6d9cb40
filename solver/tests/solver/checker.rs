//! The checker passes valid plans with their energy, and lists what others break.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use slackline_solver::{
    Level, Link, Mode, Objective, Problem, Profile, Slot, Spec, Speeds, Task, check,
};

use crate::build::{assert_close, assert_mentions, diamond, execution, levels, range};

/// The diamond at speed 1 on two cores.
fn valid() -> (Spec, Vec<Slot>) {
    let times = [(0, 0.0, 2.0), (0, 2.0, 5.0), (1, 2.0, 6.0), (0, 6.0, 7.0)];
    let slots = times.map(|(core, start, finish)| Slot::new(core, start, finish, 1.0, Some(1)));
    (diamond(levels(2, &[0.5, 1.0])), slots.to_vec())
}

fn judge(change: impl FnOnce(&mut Spec, &mut Vec<Slot>)) -> Result<f64, Vec<String>> {
    let (mut spec, mut slots) = valid();
    change(&mut spec, &mut slots);
    let verdict = check(&Problem::new(spec).unwrap(), &slots);
    verdict.map_err(|violations| violations.into_iter().map(|v| v.message).collect())
}

#[track_caller]
fn breaks_one_rule(words: &[&str], change: impl FnOnce(&mut Spec, &mut Vec<Slot>)) {
    let messages = judge(change).unwrap_err();
    assert_eq!(messages.len(), 1, "{messages:?}");
    assert_mentions(&messages[0], words);
}

#[test]
fn energy_counts_measured_power_modes_and_idling() {
    assert_eq!(judge(|_, _| {}), Ok(10.0));
    assert_eq!(judge(|s, _| s.clusters[0].idle_power = 0.5), Ok(15.0));
    let measured = Speeds::Levels(vec![Level::new(0.5, None), Level::new(1.0, Some(3.0))]);
    assert_eq!(judge(|s, _| s.clusters[0].speeds = measured), Ok(30.0));
    let with_profile = judge(|s, _| {
        s.profiles = vec![Profile::new(vec![Mode::new(2.0, 1.0, 9.0), Mode::new(1.0, 2.0, 7.0)])];
        s.tasks[0].profile = Some(0);
    });
    assert_eq!(with_profile, Ok(15.0));
}

#[test]
fn each_rule_is_enforced() {
    breaks_one_rule(&["3 slots", "4 tasks"], |_, p| p.truncate(3));
    breaks_one_rule(&["t3", "finite"], |_, p| p[3].start = f64::NAN);
    breaks_one_rule(&["t2", "core 4000000000"], |_, p| p[2].core = 4_000_000_000);
    breaks_one_rule(&["t2", "t1", "core 0"], |_, p| p[2].core = 0);
    breaks_one_rule(&["t1", "no level"], |_, p| p[1].level = None);
    breaks_one_rule(&["t1", "level 2"], |_, p| p[1].level = Some(2));
    breaks_one_rule(&["t1", "speed NaN"], |_, p| p[1].speed = f64::NAN);
    breaks_one_rule(&["t1", "range"], |s, p| {
        (s.clusters[0], p[1].speed) = (range(2, 1.0, 2.0), 0.9);
        p.iter_mut().for_each(|slot| slot.level = None);
    });
    breaks_one_rule(&["t1", "level 1", "speed range"], |s, p| {
        s.clusters[0] = range(2, 1.0, 2.0);
        [0, 2, 3].into_iter().for_each(|j| p[j].level = None);
    });
    breaks_one_rule(&["t2", "core 1", "cores do not list"], |s, _| s.tasks[2].cores = vec![0]);
    breaks_one_rule(&["t2", "transfer of 3 data", "t0", "arrives at 3.5"], |s, _| {
        (s.link, s.tasks[2].data) = (Some(Link::new(0.0, Some(2.0), 0.0)), vec![3.0]);
    });
    breaks_one_rule(&["energy of 10", "limit of 9"], |s, _| {
        (s.objective, s.energy_limit) = (Objective::Makespan, Some(9.0));
    });
    breaks_one_rule(&["t1", "duration"], |_, p| p[1].finish = 4.9);
    breaks_one_rule(&["t3", "the deadline"], |s, _| s.deadline = 6.9);
    breaks_one_rule(&["t1", "own deadline"], |s, _| s.tasks[1].deadline = Some(4.0));
    breaks_one_rule(&["t1", "release"], |s, _| s.tasks[1].release = 2.5);
    breaks_one_rule(&["t0", "now"], |s, _| s.now = 1.0);
    breaks_one_rule(&["t1", "predecessor", "t2"], |s, _| s.tasks[1].predecessors = vec![2, 0, 2]);
    breaks_one_rule(&["t3", "mapping says 1"], |s, _| s.mapping = vec![vec![0, 1], vec![2, 3]]);
}

#[test]
fn times_may_be_off_by_the_tolerance_and_no_more() {
    assert!(judge(|s, _| s.deadline = 7.0 * (1.0 - 0.9e-9)).is_ok());
    assert!(judge(|s, _| s.deadline = 7.0 * (1.0 - 1.1e-9)).is_err());
}

#[test]
fn every_violation_is_listed() {
    let messages = judge(|s, p| (s.deadline, p[2].core, p[0].level) = (5.5, 0, None)).unwrap_err();
    assert_eq!(messages.len(), 4, "{messages:?}");
}

#[test]
fn a_task_without_work_holds_no_core_but_keeps_its_place_in_the_mapping() {
    let empty = |s: &mut Spec, p: &mut Vec<Slot>| {
        s.tasks[2].work = 0.0;
        p[2] = Slot::new(0, 3.0, 3.0, 0.5, Some(0));
        s.clusters[0].shared_clock = true;
    };
    assert_eq!(judge(empty), Ok(6.0));
    breaks_one_rule(&["t2", "mapping's order"], |s, p| {
        empty(s, p);
        s.mapping = vec![vec![0, 1, 2, 3]];
    });
}

#[test]
fn history_is_repeated_and_not_judged_against_itself() {
    // t0 overran to 2.5, past its own deadline and the start of its successor on the same core.
    let replan = |s: &mut Spec, p: &mut Vec<Slot>| {
        (s.now, s.tasks[0].deadline) = (3.0, Some(2.0));
        s.tasks[0].execution = execution(0, 0.0, 1.0, Some(2.5));
        s.tasks[1].execution = execution(0, 2.0, 1.0, None);
        p[0].finish = 2.5;
        (p[2].start, p[2].finish, p[3].start, p[3].finish) = (3.0, 7.0, 7.0, 8.0);
    };
    assert_close(judge(replan).unwrap(), 10.5, 1e-12);
    breaks_one_rule(&["t0", "execution"], |s, p| {
        replan(s, p);
        p[0].finish = 2.0;
    });
    breaks_one_rule(&["t2", "overlaps", "t1"], |s, p| {
        replan(s, p);
        p[2].core = 0;
    });
}

#[test]
fn overlaps_are_found_exactly_when_some_pair_clashes() {
    let mut rng = Pcg64::seed_from_u64(1);
    let mut passed = 0;
    for _ in 0..3_000 {
        let mut random_slot = |_| {
            let (start, length) =
                (f64::from(rng.random_range(0..9)), f64::from(rng.random_range(1..4)));
            Slot::new(
                rng.random_range(0..6),
                start,
                start + length,
                rng.random_range(1..3).into(),
                None,
            )
        };
        let slots: Vec<Slot> = (0..5).map(&mut random_slot).collect();
        let tasks =
            slots.iter().map(|s| Task::new((s.finish - s.start) * s.speed, vec![])).collect();
        let mut spec = Spec::new(tasks, vec![range(3, 1.0, 2.0); 2], 20.0);
        spec.clusters[1].shared_clock = true;
        let clash = |a: &Slot, b: &Slot| {
            let on_clock = a.core.min(b.core) >= 3 && a.speed != b.speed;
            a.start < b.finish && b.start < a.finish && (a.core == b.core || on_clock)
        };
        let clashes = (0..5).any(|j| slots[..j].iter().any(|other| clash(other, &slots[j])));
        assert_eq!(check(&Problem::new(spec).unwrap(), &slots).is_err(), clashes, "{slots:?}");
        passed += usize::from(!clashes);
    }
    assert!((500..2_500).contains(&passed), "{passed}");
}

#[test]
fn a_plan_too_long_to_add_up_does_not_pass_the_energy_limit() {
    breaks_one_rule(&["1e308", "energy"], |s, p| {
        (s.objective, s.deadline, s.energy_limit) = (Objective::Makespan, 0.0, Some(0.1));
        (p[3].start, p[3].finish) = (1e308, 1e308);
    });
}
