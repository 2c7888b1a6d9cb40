//! The paper's algorithms on problems worked out by hand, and on those that they refuse.

use std::time::Duration;

use slackline_solver::Algorithm::{self, *};
use slackline_solver::{
    ConvexSolver, Error, Level, Mode, Outcome, Profile, Spec, Speeds, TIME_TOLERANCE, Task, solve,
};

use crate::build::{
    assert_close, assert_mentions, diamond, energy, execution, levels, problem, range, solved,
    tasks, try_with, unhurried,
};
use crate::random::{cases, graph, on_cluster};

#[track_caller]
fn assert_refuses(algorithm: Algorithm, spec: &Spec, words: &[&str]) {
    match solve(&problem(spec), &unhurried(algorithm)) {
        Err(Error::Unsuited(message)) => assert_mentions(&message, words),
        other => panic!("{algorithm} gave {other:?}"),
    }
}

#[test]
fn the_diamond_takes_the_energy_of_its_equivalent_task() {
    let work = 2.0 + (27.0f64 + 64.0).cbrt() + 1.0;
    for (algorithm, share) in [(SpgSpeed, 1e-12), (CvxSpeed, 1e-6)] {
        for cores in [0, 4] {
            assert_close(
                energy(algorithm, &diamond(range(cores, 0.01, 9.0))),
                work.powi(3) / 100.0,
                share,
            );
        }
    }
}

#[test]
fn spg_speed_survives_a_huge_alpha() {
    let mut spec = diamond(range(0, 0.5, 1.0));
    (spec.clusters[0].alpha, spec.deadline) = (2_000.0, 7.01);
    assert_eq!(solved(SpgSpeed, &spec).outcome, Outcome::Optimal);
}

#[test]
fn spg_speed_raises_a_speed_that_is_too_low_and_gives_up_on_one_too_high() {
    let slow = Spec::new(tasks(&[(1.0, &[]), (8.0, &[])]), vec![range(0, 0.5, 9.0)], 10.0);
    let solution = solved(SpgSpeed, &slow);
    assert_close(solution.plan.unwrap().energy, 0.25 + 5.12, 1e-12);
    assert_close(solution.lower_bound, (0.01 + 5.12) / (1.0 + TIME_TOLERANCE).powi(2), 1e-12);

    let fork = tasks(&[(4.0, &[]), (3.0, &[0]), (3.0, &[0])]);
    let fast = Spec::new(fork, vec![range(0, 0.1, 1.0)], 7.25);
    assert_eq!(solved(SpgSpeed, &fast).outcome, Outcome::NoPlanFound);
    assert_close(energy(CvxSpeed, &fast), 4.0 + 54.0 / (3.25 * 3.25), 1e-6);
}

#[test]
fn rounding_up_skips_no_level_over_noise() {
    let chain = tasks(&[(0.1, &[]), (0.2, &[0])]);
    // Not series-parallel, so the speeds come from the convex solver.
    let n = tasks(&[(0.15, &[]), (0.15, &[]), (0.15, &[0, 1]), (0.15, &[1])]);
    for (tasks, work) in [(chain, 0.3), (n, 0.6)] {
        let spec = Spec::new(tasks, vec![levels(0, &[1.0, 0.1, 0.3])], 1.0);
        assert_close(energy(ApxDSpeed, &spec), work * 0.09, 1e-12);
    }
}

#[test]
fn apx_sched_keeps_cores_busy_when_chains_are_listed_one_by_one() {
    let link = |j: u32| Task::new(1.0, if j.is_multiple_of(8) { vec![] } else { vec![j - 1] });
    let spec = Spec::new((0..32).map(link).collect(), vec![range(4, 0.01, 1.0)], 16.0);
    assert_close(energy(ApxSched, &spec), 8.0, 1e-6);
}

#[test]
fn apx_sched_slows_down_no_further_than_the_lowest_speed() {
    let spec = Spec::new(tasks(&[(1.0, &[]), (1.0, &[])]), vec![range(2, 0.15, 9.0)], 10.0);
    assert_close(energy(ApxSched, &spec), 0.045, 1e-9);
}

#[test]
fn sched_approximations_give_up_on_a_tight_deadline_without_calling_it_infeasible() {
    for (algorithm, cluster) in [(ApxSched, range(2, 0.1, 1.0)), (ApxDSched, levels(2, &[1.0]))] {
        let solution = solved(algorithm, &diamond(cluster));
        assert_eq!(solution.outcome, Outcome::NoPlanFound);
        assert_mentions(&solution.detail, &["half the deadline", "AUTO"]);
    }
}

#[test]
fn with_no_time_at_all_there_is_still_a_plan() {
    let tasks = graph(&mut cases(1).next().unwrap(), 40);
    let clusters = [0, 3].map(|cores| [range(cores, 0.1, 1.0), levels(cores, &[0.3, 0.6, 1.0])]);
    for cluster in clusters.into_iter().flatten() {
        let spec = on_cluster(tasks.clone(), cluster, 2.5);
        for solver in [ConvexSolver::Network, ConvexSolver::Clarabel] {
            for mut options in Algorithm::ALL.iter().copied().map(unhurried) {
                (options.budget, options.convex_solver) = (Some(Duration::ZERO), solver);
                assert!(try_with(&options, &spec).is_none_or(|s| s.plan.is_some()), "{options:?}");
            }
        }
    }
}

#[test]
fn a_misfit_is_told_which_algorithm_fits() {
    let mut mapped = diamond(range(2, 0.1, 1.0));
    assert_refuses(CvxSpeed, &mapped, &["mapping", "APX-sched"]);
    assert_refuses(ApxDSched, &mapped, &["levels", "APX-sched"]);
    assert_refuses(CvxSpeed, &diamond(levels(0, &[1.0])), &["levels", "APX-D-speed"]);
    mapped.mapping = vec![vec![0, 1, 3], vec![2]];
    assert_refuses(ApxSched, &mapped, &["mapping", "CVX-speed"]);
    let n = tasks(&[(1.0, &[]), (1.0, &[]), (1.0, &[0, 1]), (1.0, &[1])]);
    let spec = Spec::new(n, vec![range(0, 0.1, 1.0)], 9.0);
    assert_refuses(SpgSpeed, &spec, &["series-parallel", "CVX-speed"]);
}

#[test]
fn what_the_papers_model_lacks_is_sent_to_auto() {
    let refused = |word: &str, change: fn(&mut Spec)| {
        let mut spec = diamond(range(4, 0.1, 1.0));
        change(&mut spec);
        Algorithm::ALL[1..].iter().for_each(|&a| assert_refuses(a, &spec, &[word, "AUTO"]));
    };
    refused("clusters", |s| s.clusters.push(range(1, 1.0, 1.0)));
    refused("measured", |s| {
        s.clusters[0].speeds = Speeds::Levels(vec![Level::new(1.0, Some(1.0))])
    });
    refused("idle", |s| s.clusters[0].idle_power = 0.1);
    refused("shared clock", |s| s.clusters[0].shared_clock = true);
    refused("release", |s| s.tasks[1].release = 1.0);
    refused("t2", |s| s.tasks[2].deadline = Some(9.0));
    refused("now", |s| s.now = 1.0);
    refused("execution", |s| s.tasks[0].execution = execution(0, 0.0, 1.0, None));
    refused("profile", |s| {
        s.profiles = vec![Profile::new(vec![Mode::new(1.0, 1.0, 1.0)])];
        s.tasks[0].profile = Some(0);
    });
}

#[test]
fn a_flat_out_schedule_that_is_late_idles_until_it_ends() {
    let mut spec = diamond(range(2, 0.1, 1.0));
    (spec.clusters[0].idle_power, spec.deadline) = (5.0, 1.0);
    assert_close(solved(Auto, &spec).flat_out_energy, 10.0 + 5.0 * (2.0 * 7.0 - 10.0), 1e-12);
}

#[cfg(not(feature = "highs"))]
#[test]
fn without_highs_the_ilps_say_that_they_are_absent() {
    assert_refuses(IlpDSpeed, &diamond(levels(0, &[1.0])), &["absent", "APX-D-speed"]);
    assert_refuses(IlpDSched, &diamond(levels(2, &[1.0])), &["absent", "APX-D-sched"]);
}

#[cfg(feature = "highs")]
mod ilp {
    use slackline_solver::{Stop, solve_reporting};

    use super::*;

    fn independent(works: &[f64], cores: u32, deadline: f64) -> Spec {
        let tasks = works.iter().map(|&work| Task::new(work, vec![])).collect();
        Spec::new(tasks, vec![levels(cores, &[0.5, 1.0])], deadline)
    }

    #[test]
    fn it_wins_back_what_rounding_up_wastes() {
        let spec = Spec::new(tasks(&[(3.0, &[]), (3.0, &[0])]), vec![levels(0, &[0.5, 1.0])], 9.0);
        assert_close(energy(ApxDSpeed, &spec), 6.0, 1e-12);
        assert_close(energy(IlpDSpeed, &spec), 3.75, 1e-12);
    }

    #[test]
    fn it_finds_a_packing_that_list_scheduling_misses_or_proves_that_there_is_none() {
        assert_close(
            energy(IlpDSched, &independent(&[3.0, 3.0, 2.0, 2.0, 2.0], 2, 6.0)),
            12.0,
            1e-12,
        );
        assert_eq!(
            solved(IlpDSched, &independent(&[6.0; 3], 2, 10.0)).outcome,
            Outcome::Infeasible
        );
    }

    #[test]
    fn a_first_plan_that_presolve_improves_is_not_the_answer() {
        let tasks = tasks(&[(5.0, &[]), (1.0, &[]), (4.0, &[4]), (1.0, &[1, 0]), (5.0, &[])]);
        let spec = Spec::new(tasks, vec![levels(3, &[0.25, 2.0])], 4.95);
        assert_close(energy(IlpDSched, &spec), 60.0625, 1e-12);
    }

    #[test]
    fn a_plan_is_reported_before_any_relaxation_is_solved() {
        for (algorithm, cores) in [(IlpDSpeed, 0), (IlpDSched, 2)] {
            let mut spec = independent(&[3.0, 3.0, 2.0, 2.0, 2.0], cores, 9.0);
            spec.tasks[1].predecessors = vec![0];
            let mut reports = Vec::new();
            solve_reporting(&problem(&spec), &unhurried(algorithm), &mut |r| reports.push(r))
                .unwrap();
            assert!(reports[0].plan.as_ref().unwrap().energy < 12.0);
            assert_close(reports[0].lower_bound, 12.0 * 0.25, 1e-12);
        }
    }

    #[test]
    fn a_program_that_is_too_large_is_refused() {
        assert_refuses(IlpDSched, &independent(&[1.0; 5_000], 4, 9e3), &["too large", "AUTO"]);
    }

    #[test]
    fn an_interrupt_inside_highs_leaves_the_best_plan_and_bound() {
        let spec = on_cluster(
            graph(&mut cases(1).next().unwrap(), 30),
            levels(3, &[0.31, 0.67, 1.0]),
            1.7,
        );
        let mut options = unhurried(IlpDSched);
        options.target_gap = Some(0.0);
        let interrupt = options.interrupt.clone();
        let solution = std::thread::scope(|scope| {
            scope.spawn(move || {
                std::thread::sleep(Duration::from_millis(100));
                interrupt.raise();
            });
            solve_reporting(&problem(&spec), &options, &mut |_| {}).unwrap()
        });
        assert_eq!(solution.stop, Some(Stop::Interrupted));
        assert!(solution.plan.is_some() && solution.lower_bound > 0.0);
    }
}
