//! Transfers, pins, switch times and the makespan objective, on problems worked out by hand.

use slackline_solver::{
    Algorithm, Error, Link, Mode, Objective, Outcome, Problem, Profile, Route, Slot, Spec, Units,
    check, heft, itemise, solve,
};

use crate::build::{
    assert_close, assert_mentions, diamond, energy, execution, levels, problem, range, solved,
    tasks, try_with, within,
};

/// Works 3 then 1 on two cores, with 6 data between them.
fn pair(link: Link) -> Spec {
    let mut spec = Spec::new(tasks(&[(3.0, &[]), (1.0, &[0])]), vec![range(2, 0.1, 1.0)], 12.0);
    (spec.link, spec.tasks[1].data) = (Some(link), vec![6.0]);
    spec
}

#[test]
fn a_transfer_takes_time_and_energy_only_between_cores() {
    let mut spec = pair(Link::new(1.0, Some(2.0), 0.5));
    assert_close(energy(Algorithm::Auto, &spec), 4.0 / 9.0, 1e-3);
    // The transfer takes 4, which leaves 8 for a work of 4, and it costs 3.
    (spec.tasks[0].cores, spec.tasks[1].cores) = (vec![0], vec![1]);
    let plan = solved(Algorithm::Auto, &spec).plan.unwrap();
    assert_close(plan.energy, 4.0, 1e-3);
    let [transfer] = itemise(&problem(&spec), &plan.slots).unwrap().transfers[..] else { panic!() };
    assert_eq!((transfer.from, transfer.to, transfer.data, transfer.energy), (0, 1, 6.0, 3.0));
    assert_close(transfer.finish - transfer.start, 4.0, 1e-9);
}

#[test]
fn a_finished_task_still_has_to_send_its_data() {
    let mut spec = pair(Link::new(0.0, Some(1.0), 0.0));
    (spec.now, spec.tasks[0].execution) = (4.0, execution(0, 0.0, 1.0, Some(3.0)));
    spec.tasks[1].cores = vec![1];
    // The data is in at 9, which leaves 3.
    assert_close(energy(Algorithm::Auto, &spec), 3.0 + 1.0 / 9.0, 1e-4);
}

#[test]
fn a_switch_is_made_only_where_it_fits() {
    let mut spec =
        Spec::new(tasks(&[(3.0, &[]), (1.0, &[0])]), vec![levels(1, &[0.5, 1.0])], 8.0 - 0.5);
    for (switch_time, expected) in [(0.5, 0.75 + 1.0), (1.0, 3.0 + 0.25), (3.0, 4.0)] {
        spec.clusters[0].switch_time = switch_time;
        assert_close(energy(Algorithm::Auto, &spec), expected, 1e-9);
    }
    let hasty = [Slot::new(0, 0.0, 3.0, 1.0, Some(1)), Slot::new(0, 4.0, 6.0, 0.5, Some(0))];
    assert_mentions(
        &check(&problem(&spec), &hasty).unwrap_err()[0].message,
        &["t1", "switch", "t0", "ends at 6"],
    );
}

#[test]
fn a_mode_that_takes_no_time_waits_for_no_core() {
    let mut spec = Spec::new(tasks(&[(4.0, &[]), (0.0, &[])]), vec![levels(1, &[1.0])], 4.0);
    spec.profiles = vec![Profile::new(vec![Mode::new(1.0, 0.0, 5.0), Mode::new(0.5, 1.0, 1.0)])];
    (spec.tasks[1].profile, spec.tasks[1].release, spec.tasks[1].deadline) =
        (Some(0), 1.0, Some(3.0));
    assert_eq!(try_with(&within(0), &spec).unwrap().plan.unwrap().energy, 9.0);
}

#[test]
fn the_soonest_finish_within_an_energy_limit() {
    // A chain of work 4 that takes `t` uses 64 / t^2.
    let mut spec = pair(Link::default());
    (spec.objective, spec.deadline, spec.energy_limit) = (Objective::Makespan, 0.0, Some(0.64));
    let solution = solved(Algorithm::Auto, &spec);
    assert_close(solution.plan.unwrap().makespan, 10.0, 1e-3);
    assert!((9.99..=10.0).contains(&solution.lower_bound), "{}", solution.lower_bound);
}

#[test]
fn the_soonest_finish_slows_the_tasks_that_it_does_not_wait_for() {
    let mut spec = Spec::new(tasks(&[(4.0, &[]), (1.0, &[])]), vec![levels(2, &[0.5, 1.0])], 0.0);
    spec.objective = Objective::Makespan;
    let plan = solved(Algorithm::Auto, &spec).plan.unwrap();
    assert_eq!((plan.makespan, plan.energy), (4.0, 4.25));
}

#[test]
fn heft_fills_the_gap_that_a_transfer_leaves() {
    // The second branch waits for its data until 3, and the last task fits in before it.
    let list = tasks(&[(1.0, &[]), (6.0, &[0]), (5.0, &[0]), (2.0, &[])]);
    let mut spec = Spec::new(list, vec![levels(2, &[1.0])], 0.0);
    (spec.objective, spec.link) = (Objective::Makespan, Some(Link::new(2.0, None, 0.0)));
    assert_eq!(heft(&problem(&spec)).unwrap().plan.unwrap().makespan, 8.0);
    spec.deadline = 7.5;
    let late = heft(&problem(&spec)).unwrap();
    assert_eq!((late.outcome, late.workable_deadline), (Outcome::NoPlanFound, Some(8.0)));
}

#[test]
fn reasons_for_no_plan_carry_units_when_asked() {
    let spec = Spec::new(tasks(&[(3e7, &[])]), vec![levels(1, &[1e9])], 0.025);
    let mut options = within(0);
    options.units = Units::new(true, true);
    assert_mentions(&try_with(&options, &spec).unwrap().detail, &["30 ms", "25 ms"]);
}

#[track_caller]
fn is_invalid(words: &[&str], change: impl FnOnce(&mut Spec)) {
    let mut spec = pair(Link::default());
    change(&mut spec);
    let Err(Error::Invalid(message)) = Problem::new(spec) else { panic!("accepted") };
    assert_mentions(&message, words);
}

#[test]
fn a_bad_value_is_refused_by_its_field() {
    is_invalid(&["t1", "data", "2 entries"], |s| s.tasks[1].data.push(1.0));
    is_invalid(&["t1", "data", "NaN"], |s| s.tasks[1].data[0] = f64::NAN);
    is_invalid(&["link", "latency"], |s| s.link = Some(Link::new(-1.0, None, 0.0)));
    is_invalid(&["link", "bandwidth"], |s| s.link = Some(Link::new(0.0, Some(0.0), 0.0)));
    is_invalid(&["route 0", "energy_per_data"], |s| {
        s.routes = vec![Route::new(0, 0, Link::new(0.0, None, -1.0))]
    });
    is_invalid(&["route 0", "b is 1"], |s| s.routes = vec![Route::new(0, 1, Link::default())]);
    is_invalid(&["route 1", "route 0"], |s| s.routes = vec![Route::default(); 2]);
    is_invalid(&["t0", "cores lists 2"], |s| s.tasks[0].cores = vec![2]);
    is_invalid(&["t0", "mapping", "cores"], |s| {
        (s.tasks[0].cores, s.mapping) = (vec![1], vec![vec![0, 1]])
    });
    is_invalid(&["t0", "work_by_cluster"], |s| s.tasks[0].work_by_cluster = vec![1.0, 2.0]);
    is_invalid(&["switch_time"], |s| s.clusters[0].switch_time = f64::INFINITY);
    is_invalid(&["energy_limit", "objective"], |s| s.energy_limit = Some(1.0));
    is_invalid(&["deadline"], |s| (s.objective, s.deadline) = (Objective::Makespan, -1.0));
}

#[test]
fn the_papers_algorithms_refuse_what_they_do_not_cover() {
    let changes: [fn(&mut Spec); 5] = [
        |s| s.link = Some(Link::new(1.0, None, 0.0)),
        |s| s.tasks[0].cores = vec![0],
        |s| s.tasks[0].work_by_cluster = vec![1.0],
        |s| s.clusters[0].switch_time = 1.0,
        |s| s.objective = Objective::Makespan,
    ];
    let mut options = within(1_000);
    options.algorithm = Algorithm::CvxSpeed;
    let mut plain = diamond(range(0, 0.1, 1.0));
    plain.tasks[1].data = vec![5.0];
    assert!(solve(&problem(&plain), &options).is_ok(), "data without a link is free");
    for change in changes {
        let mut spec = plain.clone();
        change(&mut spec);
        assert!(
            matches!(solve(&problem(&spec), &options), Err(Error::Unsuited(why)) if why.contains("AUTO"))
        );
    }
}

#[test]
fn tasks_on_a_shared_clock_may_take_different_modes_of_one_speed() {
    let list = tasks(&[(0.0, &[]), (0.0, &[0]), (0.0, &[]), (0.0, &[])]);
    let mut spec = Spec::new(list, vec![levels(3, &[1.0])], 6.0);
    spec.clusters[0].shared_clock = true;
    spec.profiles = vec![Profile::new(vec![Mode::new(1.0, 3.0, 7.0), Mode::new(1.0, 6.0, 2.0)])];
    spec.tasks.iter_mut().for_each(|task| task.profile = Some(0));
    // The chain needs the quick mode, and the other two run beside it in the slow one.
    assert_close(energy(Algorithm::Auto, &spec), 18.0, 1e-9);
}

#[test]
fn a_tiny_lowest_speed_does_not_blunt_the_soonest_finish() {
    let works = [3.1, 3.1, 2.0, 2.0, 2.0, 0.1];
    let list = works.map(|work| slackline_solver::Task::new(work, vec![]));
    let mut spec = Spec::new(list.into(), vec![range(2, 1e-7, 1.0)], 0.0);
    spec.objective = Objective::Makespan;
    let solution = solved(Algorithm::Auto, &spec);
    assert_close(solution.plan.unwrap().makespan, 6.2, 1e-9);
    assert_close(solution.lower_bound, 6.2, 1e-3);
}

#[test]
fn a_task_that_ran_for_an_instant_has_set_its_clock() {
    let mut cluster = levels(1, &[0.5, 1.0]);
    cluster.switch_time = 1.0;
    let mut spec = Spec::new(tasks(&[(2.0, &[]), (5e-10, &[0]), (1.0, &[1])]), vec![cluster], 10.0);
    spec.now = 2.0 + 1e-9;
    spec.tasks[0].execution = execution(0, 0.0, 1.0, Some(2.0));
    spec.tasks[1].execution = execution(0, 2.0, 0.5, Some(spec.now));
    let last = solved(Algorithm::Auto, &spec).plan.unwrap().slots[2];
    assert_eq!((last.start, last.speed), (spec.now, 0.5));
}
