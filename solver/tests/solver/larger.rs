//! Problems beyond brute force, with every feature. Whatever the budget lets the heuristics do, the
//! checker must pass their plans, and no plan may beat another search's bound.

use rand::Rng;
use slackline_solver::{Outcome, check};

use crate::brute_force::value;
use crate::build::{execution, problem, try_with, within};
use crate::random::Feature::*;
use crate::random::{self, FEATURES, cases};

#[test]
fn plans_pass_the_checker_before_and_after_replanning() {
    let mut replanned = 0;
    for mut rng in cases(200) {
        let is_drawn =
            |feature: &_| ![Replanning, EnergyLimit].contains(feature) && rng.random_bool(0.3);
        let features: Vec<_> = FEATURES.into_iter().filter(is_drawn).collect();
        let tasks = rng.random_range(8..70);
        let mut spec = random::spec(&mut rng, tasks, &features);
        let Some(plan) = try_with(&within(8), &spec).unwrap().plan else { continue };
        assert_eq!(check(&problem(&spec), &plan.slots), Ok(plan.energy), "{spec:?}");

        spec.now = plan.makespan * rng.random_range(0.1..0.6);
        for (task, slot) in
            spec.tasks.iter_mut().zip(&plan.slots).filter(|(_, slot)| slot.start < spec.now)
        {
            task.execution = execution(slot.core, slot.start, slot.speed, Some(slot.finish));
            task.execution.as_mut().unwrap().level = slot.level;
        }
        let mut options = within(rng.random_range(0..8));
        options.start_from = rng.random_bool(0.5).then(|| plan.clone());
        let (again, held) =
            (try_with(&options, &spec).unwrap(), value(&spec, &plan) * (1.0 + 1e-7));
        assert_ne!(again.outcome, Outcome::Infeasible, "{spec:?}");
        assert!(again.lower_bound <= held, "{} against {held} on {spec:?}", again.lower_bound);
        if options.start_from.is_some() {
            assert!(again.plan.is_some_and(|plan| value(&spec, &plan) <= held), "{spec:?}");
        }
        replanned += 1;
    }
    assert!(replanned > 80, "only {replanned} problems had a plan");
}
