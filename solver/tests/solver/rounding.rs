//! Problems on which a rounding error, or a tolerance in the wrong unit, would change the answer.

use rand::Rng;
use slackline_solver::{Algorithm, Cluster, Mode, Outcome, Profile, Slot, Spec, Task, check};

use crate::brute_force::best_plan;
use crate::build::{assert_close, energy, levels, problem, range, solved, tasks};
use crate::random::cases;

/// Tasks on one core, each with modes of its own, as durations and energies.
fn profiled(modes: &[&[(f64, f64)]], deadline: f64) -> Spec {
    let task = |j: usize| {
        let mut task = Task::new(0.0, Vec::new());
        task.profile = Some(j as u32);
        task
    };
    let cluster: Cluster = levels(1, &[]);
    let mut spec = Spec::new((0..modes.len()).map(task).collect(), vec![cluster], deadline);
    let mode = |&(duration, energy): &(f64, f64)| Mode::new(1.0 / duration, duration, energy);
    spec.profiles = modes.iter().map(|own| Profile::new(own.iter().map(mode).collect())).collect();
    spec
}

fn with_window(mut spec: Spec, task: usize, release: f64, deadline: f64) -> Spec {
    (spec.tasks[task].release, spec.tasks[task].deadline) = (release, Some(deadline));
    spec
}

#[test]
fn the_only_plan_may_need_the_dearest_mode_of_the_only_task_with_a_choice() {
    for mut rng in cases(if cfg!(feature = "highs") { 20 } else { 0 }) {
        let [a, b, c, d] = [(); 4].map(|()| f64::from(rng.random_range(11..100)) / 10.0);
        let modes: [&[_]; 4] = [&[(9.0, a), (10.0, 1.0)], &[(2.0, b)], &[(6.0, c)], &[(5.0, d)]];
        let spec = with_window(profiled(&modes, 22.0), 2, 11.0, 17.0);
        assert_close(energy(Algorithm::Auto, &spec), a + b + c + d, 1e-12);
    }
}

#[test]
fn one_very_dear_mode_does_not_hide_the_others() {
    for dear in [1e3, 1e8, 1e14] {
        let modes: [&[_]; 5] = [
            &[(6.0, 82.0), (7.0, 24.0), (5.999, dear)],
            &[(8.0, 84.0), (9.0, 29.0)],
            &[(6.0, 82.0)],
            &[(9.0, 52.0), (10.0, 2.0)],
            &[(8.0, 73.0), (9.0, 30.0)],
        ];
        let spec = with_window(profiled(&modes, 39.0), 2, 14.0, 20.0);
        let (optimum, solution) =
            (best_plan(&spec).unwrap().energy, solved(Algorithm::Auto, &spec));
        assert!(solution.lower_bound <= optimum * (1.0 + 1e-9), "{solution:?}");
        if cfg!(feature = "highs") {
            assert_close(solution.plan.unwrap().energy, optimum, 1e-9);
        }
    }
}

#[test]
fn modes_may_span_the_whole_range_of_a_float() {
    assert_eq!(energy(Algorithm::Auto, &profiled(&[&[(2.0, 1e-200), (1.0, 1e200)]], 1.0)), 1e200);
}

fn late_in_the_day(works: &[(f64, &[u32])], now: f64, left: f64) -> Spec {
    let mut spec = Spec::new(tasks(works), vec![range(1, 0.1, 1.0)], now + left);
    spec.now = now;
    spec
}

#[test]
fn a_tight_deadline_is_met_however_long_the_clock_has_run() {
    for now in [1.0, 86_400.0, 1.7e9] {
        for work in [0.002, 0.3, 7.1] {
            let spec = late_in_the_day(&[(work, &[])], now, work);
            assert_close(energy(Algorithm::Auto, &spec), work, 1e-3);
        }
    }
}

#[test]
fn a_clock_that_has_run_for_years_loosens_no_rule() {
    let now = 1.7e9;
    let hopeless = late_in_the_day(&[(0.9, &[])], now, 0.1);
    assert_eq!(solved(Algorithm::Auto, &hopeless).outcome, Outcome::Infeasible);
    let pair = problem(&late_in_the_day(&[(1.0, &[]), (1.0, &[])], now, 5.0));
    let at = |start: f64| Slot::new(0, now + start, now + start + 1.0, 1.0, None);
    assert_eq!(check(&pair, &[at(0.0), at(1.0)]), Ok(2.0));
    assert!(check(&pair, &[at(0.0), at(0.999)]).is_err());
}
