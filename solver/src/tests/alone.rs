//! Each exact search and each bound on its own, against brute force. Within AUTO a heuristic usually
//! finds the optimum first, which would hide a search that cuts off too much.

use super::brute_force::{best_plan, value};
use super::build::{levels, problem};
use super::random::Feature::{self, *};
use super::random::{self, FEATURES, cases};
use crate::budget::{Budget, Work};
use crate::instance::Instance;
use crate::model::{OPTIMAL_GAP, Objective, Outcome, Solution, Spec, Speeds, Task};
use crate::search::{Listing, Method, Search, Turn, Verdict, at_top_speed, take_turns};
use crate::{bounds, strategies};
use rand::Rng;
use rand_pcg::Pcg64;

/// The share of a value that the tolerance on time can be worth.
const NOISE: f64 = 1e-7;

/// `None` if the method does not support the problem, or top speed alone rules it out.
fn alone(method: Listing, spec: &Spec) -> Option<Solution> {
    let (problem, budget, methods) = (problem(spec), Budget::unlimited(), [method]);
    let instance = Instance::new(&problem);
    let mut search = Search::new(&instance, &budget, OPTIMAL_GAP);
    if !(methods[0].supports)(&instance) || at_top_speed(&instance, search.units).is_some() {
        return None;
    }
    match spec.objective {
        Objective::Energy => bounds::volume::prove(&mut search),
        Objective::Makespan => bounds::makespan::prove(&mut search),
    }
    take_turns(&mut search, &methods, Work::MAX);
    let verdict = search.incumbent.refutation().map(|why| Verdict::Infeasible(why.into()));
    let solution = search.finish(verdict.unwrap_or(Verdict::Searched)).unwrap();
    assert_eq!(solution.false_bounds, 0, "{spec:?}");
    Some(solution)
}

fn mixed(rng: &mut Pcg64, always: &[Feature]) -> Spec {
    let is_drawn =
        |feature: &Feature| ![Makespan, EnergyLimit].contains(feature) && rng.random_bool(0.3);
    let features: Vec<Feature> =
        FEATURES.into_iter().filter(is_drawn).chain(always.iter().copied()).collect();
    let tasks = rng.random_range(2..=4);
    random::spec(rng, tasks, &features)
}

/// Holds a method's bound, and if it `is_exact` its plan too, against the optimum of each problem.
fn judge(method: impl Fn() -> Listing, is_exact: bool, specs: impl Iterator<Item = Spec>) {
    let (mut all, mut supported) = (0, 0);
    for spec in specs {
        all += 1;
        let Some(solution) = alone(method(), &spec) else { continue };
        supported += 1;
        let known = best_plan(&spec).map(|plan| value(&spec, &plan));
        let case = format!("{solution:?} against {known:?} on {spec:?}");
        if let Some(known) = known {
            assert!(solution.lower_bound <= known * (1.0 + NOISE) + 1e-12, "{case}");
            assert_ne!(solution.outcome, Outcome::Infeasible, "{case}");
            assert!(!is_exact || solution.outcome == Outcome::Optimal, "{case}");
        } else if is_exact && spec.clusters.iter().all(|c| matches!(c.speeds, Speeds::Levels(_))) {
            assert_eq!(solution.outcome, Outcome::Infeasible, "{case}");
        }
    }
    assert!(supported > all / 12, "only {supported} of {all} problems were supported");
}

#[test]
fn the_search_over_lists_finds_the_optimum() {
    judge(|| strategies::exact::METHOD, true, cases(1_500).map(|mut rng| mixed(&mut rng, &[])));
}

/// Few distinct durations make many tasks start together, and many states tie.
#[test]
fn the_search_over_lists_loses_nothing_to_ties() {
    let spec = |mut rng: Pcg64| {
        let mut tasks = random::graph(&mut rng, 6);
        tasks.iter_mut().for_each(|task| task.work = rng.random_range(1..=3).into());
        let mut cluster = levels(rng.random_range(2..=3), &[0.5, 1.0]);
        cluster.shared_clock = rng.random();
        random::on_cluster(tasks, cluster, random::pick(&mut rng, &[0.875, 1.0, 1.25, 1.5]))
    };
    judge(|| strategies::exact::METHOD, true, cases(300).map(spec));
}

#[test]
fn the_search_over_convex_programs_finds_the_optimum() {
    judge(
        || strategies::exact_ranges::METHOD,
        true,
        cases(1_000).map(|mut rng| mixed(&mut rng, &[])),
    );
}

#[test]
fn the_search_over_allocations_finds_the_soonest_finish() {
    judge(
        || strategies::allocation::METHOD,
        true,
        cases(1_000).map(|mut rng| mixed(&mut rng, &[Makespan])),
    );
}

fn linked_graph(mut rng: Pcg64) -> Spec {
    let mut spec = random::spec(&mut rng, 6, &[Transfers, Makespan]);
    spec.clusters = vec![levels(rng.random_range(2..=3), &[1.0])];
    spec.tasks.iter_mut().for_each(|task| task.work = rng.random_range(1..=3).into());
    spec
}

#[test]
fn the_search_over_allocations_loses_nothing_to_like_tasks_and_cores() {
    judge(|| strategies::allocation::METHOD, true, cases(150).map(linked_graph));
}

#[test]
fn the_path_bound_holds() {
    let spec = |mut rng: Pcg64| {
        let board =
            random::pick(&mut rng, &[&[SharedClock][..], &[Clusters], &[Clusters, SharedClock]]);
        mixed(&mut rng, board)
    };
    judge(|| bounds::path::METHOD, false, cases(1_500).map(spec));
}

#[test]
fn the_flow_bound_holds() {
    judge(|| bounds::flow::METHOD, false, cases(1_000).map(|mut rng| mixed(&mut rng, &[])));
}

#[test]
fn the_crowding_bound_holds() {
    let method = || Listing { supports: bounds::crowding::applies, ..bounds::crowding::METHOD };
    judge(method, false, cases(2_000).map(|mut rng| mixed(&mut rng, &[])));
}

/// The last two tasks need half of the time, so the 40 before them fill the 4 cores at top speed, and
/// every plan takes 60. Counting the cores over the whole time proves only 45.
#[test]
fn the_crowding_bound_sees_that_cores_idle_while_the_last_tasks_run() {
    let mut tasks = vec![Task::new(1.0, vec![]); 40];
    tasks.extend([0, 20].map(|first| Task::new(10.0, (first..first + 20).collect())));
    let spec = Spec::new(tasks, vec![levels(4, &[0.5, 1.0])], 20.0);
    let bound = alone(bounds::crowding::METHOD, &spec).unwrap().lower_bound;
    assert!((59.0..=60.0).contains(&bound), "{bound}");
}

#[test]
fn the_makespan_bound_holds() {
    let mixed = cases(1_000).map(|mut rng| mixed(&mut rng, &[Makespan]));
    // It is proved before any turn. This method takes one turn, and does nothing.
    struct Idle;
    impl Method<'_> for Idle {
        fn turn(&mut self, _: &mut Search) -> Turn {
            Turn::Done
        }
    }
    let idle =
        || Listing { supports: |_| true, start: |_| Box::new(Idle), share: |_| 1.0, delay: 0.0 };
    judge(idle, false, mixed.chain(cases(100).map(linked_graph)));
}
