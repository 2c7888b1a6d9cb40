//! What AUTO gives with no time at all, and what it reports first.

use rand::SeedableRng;
use rand_pcg::Pcg64;
use slackline_solver::{Cluster, Link, Objective, Spec, Task, heft, solve_reporting};

use crate::build::{big_little, levels, problem, range, try_with, within};
use crate::random::Feature::*;
use crate::random::{self, cases};

fn platforms() -> Vec<Vec<Cluster>> {
    let changed = |mut clusters: Vec<Cluster>, shared_clock, switch_time| {
        clusters
            .iter_mut()
            .for_each(|c| (c.shared_clock, c.switch_time) = (shared_clock, switch_time));
        clusters
    };
    // The slowest of two levels is too slow to run everything at.
    let kinds = [vec![range(4, 0.1, 1.0)], vec![levels(4, &[0.4, 1.0])], big_little()];
    let clocks = [(false, 0.0), (true, 0.0), (false, 0.5), (true, 0.5)];
    kinds
        .iter()
        .flat_map(|kind| clocks.map(|(shared, switch)| changed(kind.clone(), shared, switch)))
        .collect()
}

#[test]
fn the_first_plan_spends_the_slack_on_every_platform() {
    for (clusters, link) in platforms()
        .into_iter()
        .flat_map(|p| [(p.clone(), None), (p, Some(Link::new(1.0, None, 0.0)))])
    {
        let mut spec = Spec::new(random::graph(&mut Pcg64::seed_from_u64(1), 300), clusters, 1.0);
        spec.link = link;
        let spec = random::with_slack(spec, 2.0);
        let solution = try_with(&within(0), &spec).unwrap();
        let share = solution.plan.unwrap().energy / solution.flat_out_energy;
        assert!(share <= 0.8, "{share} of flat out on {:?} with {link:?}", spec.clusters);
    }
}

#[test]
fn the_first_bound_counts_the_cores() {
    let spec = Spec::new(vec![Task::new(1.0, vec![]); 1_600], vec![range(16, 0.05, 1.0)], 200.0);
    let solution = try_with(&within(0), &spec).unwrap();
    assert!((solution.lower_bound / 400.0 - 1.0).abs() < 1e-4, "{}", solution.lower_bound);
}

#[test]
fn the_first_report_is_as_good_as_the_answer_to_no_budget() {
    for clusters in platforms() {
        let spec = Spec::new(random::graph(&mut Pcg64::seed_from_u64(2), 60), clusters, 1.0);
        let spec = random::with_slack(spec, 1.5);
        let least = try_with(&within(0), &spec).unwrap();
        let mut reports = Vec::new();
        solve_reporting(&problem(&spec), &within(5), &mut |report| reports.push(report)).unwrap();
        assert!(reports[0].plan.as_ref().unwrap().energy <= least.plan.unwrap().energy);
    }
}

#[test]
fn no_makespan_is_worse_than_hefts() {
    for mut rng in cases(100) {
        let features = random::pick(
            &mut rng,
            &[&[Transfers][..], &[Clusters, UnlikeWork, Transfers], &[Pins], &[]],
        );
        let mut spec = random::spec(&mut rng, 40, features);
        (spec.objective, spec.deadline) = (Objective::Makespan, 0.0);
        let baseline = heft(&problem(&spec)).unwrap().plan.unwrap().makespan;
        let makespan = try_with(&within(0), &spec).unwrap().plan.unwrap().makespan;
        assert!(makespan <= baseline, "{makespan} against {baseline} on {spec:?}");
    }
}

#[test]
fn one_tight_deadline_does_not_keep_the_rest_flat_out() {
    let mut tasks = vec![Task::new(1.0, vec![0]); 201];
    (tasks[0].predecessors, tasks[0].deadline) = (vec![], Some(1.0));
    let mut spec = Spec::new(tasks, vec![levels(4, &[0.25, 0.5, 1.0])], 102.0);
    spec.clusters[0].shared_clock = true;
    assert_eq!(try_with(&within(0), &spec).unwrap().plan.unwrap().energy, 51.0);
}

#[test]
fn the_first_bound_on_a_makespan_counts_the_cores() {
    let mut spec = Spec::new(vec![Task::new(1.0, vec![]); 1_600], vec![range(16, 0.05, 1.0)], 0.0);
    spec.objective = Objective::Makespan;
    assert_eq!(try_with(&within(0), &spec).unwrap().lower_bound, 100.0);
}

#[test]
fn a_great_many_linked_cores_are_all_put_to_use() {
    let mut tasks = vec![Task::new(1.0, vec![]); 6_000];
    tasks.push(Task::new(1.0, (0..6_000).collect()));
    let mut spec = Spec::new(tasks, vec![levels(2_000, &[1.0])], 0.0);
    (spec.objective, spec.link) = (Objective::Makespan, Some(Link::new(1.0, None, 0.0)));
    assert!(try_with(&within(0), &spec).unwrap().plan.unwrap().makespan <= 6.0);
}
