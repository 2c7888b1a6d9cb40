//! Justification keeps a schedule on time and never raises its energy.

use super::build::{levels, problem, tasks};
use super::random::Feature::{self, *};
use super::random::{self, cases};
use crate::budget::Budget;
use crate::check::check;
use crate::instance::Instance;
use crate::model::{Interrupt, Mode, Profile, Spec, Task};
use crate::timing::{Draft, Justifier, flat_out, to_slots};
use rand::Rng;
use std::time::{Duration, Instant};

/// Justifies a draft, and returns the energy that the checker finds in it.
fn justified(instance: &Instance, draft: &mut Draft) -> f64 {
    Justifier::new(instance, &Budget::unlimited()).justify(draft, 1.0);
    let slots = to_slots(instance, &draft.schedule(instance));
    check(instance.problem, &slots).unwrap_or_else(|e| panic!("{e:?}: {:?}", instance.problem))
}

#[test]
fn a_schedule_that_is_on_time_stays_so_on_no_more_energy() {
    const FEATURES: [Feature; 8] =
        [MeasuredPower, IdlePower, Clusters, Windows, Profiles, ZeroWork, UnlikeWork, Switching];
    let mut gains = 0;
    for mut rng in cases(1_000) {
        let features = FEATURES.into_iter().filter(|_| rng.random_bool(0.4)).chain([SharedClock]);
        let features: Vec<Feature> = features.collect();
        let problem = problem(&random::spec(&mut rng, 20, &features));
        let instance = Instance::new(&problem);
        let mut draft = Draft::of(&instance, &flat_out(&instance));
        for (choice, &size) in draft.choices.iter_mut().zip(&instance.size) {
            let usable = instance.table_of(choice).usable();
            if rng.random_bool(0.2) {
                *choice = usable[rng.random_range(0..usable.len())].scaled(size);
            }
        }
        if !Justifier::supports(&instance) {
            continue;
        }
        draft.place(&instance);
        if draft.is_on_time(&instance) {
            let before = instance.real_energy(draft.energy);
            let after = justified(&instance, &mut draft);
            assert!(after <= before + 1e-9 * before.abs(), "{after} on {:?}", problem.spec());
            gains += usize::from(after < 0.99 * before);
        }
    }
    assert!(gains > 50, "only {gains} schedules gained");
}

#[test]
fn short_tasks_join_the_slow_phase_of_a_long_one() {
    let mut cluster = levels(2, &[0.5, 1.0]);
    cluster.shared_clock = true;
    let spec =
        Spec::new(tasks(&[(4.0, &[]), (4.0, &[0]), (1.0, &[]), (1.0, &[])]), vec![cluster], 12.0);
    let problem = problem(&spec);
    let instance = Instance::new(&problem);
    let mut draft = Draft::of(&instance, &flat_out(&instance));
    let last = (0..4).find(|&j| instance.origin(j) == 1).unwrap();
    draft.choices[last] = instance.table(last).at_speed(0.5).scaled(instance.size[last]);
    draft.place(&instance);
    // Only the first long task is left at top speed.
    assert_eq!(justified(&instance, &mut draft), 4.0 + 6.0 * 0.25);
}

#[test]
fn a_speed_for_each_task_neither_multiplies_the_work_nor_hides_the_budget() {
    const TASKS: usize = 250;
    let mut spec = Spec::new(Vec::new(), vec![levels(2, &[0.5, 1.0])], 1.5 * TASKS as f64);
    spec.clusters[0].shared_clock = true;
    for j in 0..TASKS as u32 {
        let speed = 1.0 + f64::from(j) / 1e4;
        let modes = vec![Mode::new(speed, 1.0, 1.0), Mode::new(speed / 2.0, 2.0, 0.25)];
        spec.profiles.push(Profile::new(modes));
        spec.tasks.push(Task { profile: Some(j), ..Task::new(0.0, Vec::new()) });
    }
    let problem = problem(&spec);
    let instance = Instance::new(&problem);
    let work = |allowed| {
        let budget = Budget::new(Instant::now(), allowed, Interrupt::default());
        let mut draft = Draft::of(&instance, &flat_out(&instance));
        Justifier::new(&instance, &budget).justify(&mut draft, 1.0);
        (budget.work() as usize, budget.cut_short().is_some())
    };
    let ((whole, _), (cut, is_cut)) = (work(Duration::MAX), work(Duration::ZERO));
    assert!(whole < 20 * TASKS * TASKS, "{whole}");
    assert!(is_cut && cut < whole / 2, "{cut} of {whole}");
}
