//! APX-sched: cores and continuous speeds, within `2^(alpha - 1)` of the optimum if that uses at
//! most half the top speed.
//!
//! CVX-speed's program, with the longest path and the work for each core both held to `D / 2`,
//! gives the speeds. A list schedule takes at most the sum of the two, so it meets the deadline.
//! All speeds are then lowered to use the time that is left, as far as the lowest speed allows.

use crate::convex::Program;
use crate::instance::{Choice, Cost, Instance};
use crate::search::{Search, Verdict};
use crate::timing::{Order, Schedule, list_schedule};

/// The share of the deadline that the convex program may use.
const HALF: f64 = 0.5;

pub(super) fn run(search: &mut Search) -> Verdict {
    let instance = search.instance;
    let times = match durations(search) {
        Ok(times) => times,
        Err(verdict) => return verdict,
    };
    let listed = graham(instance, stretched(instance, &times, 1.0));
    let makespan = listed.makespan();
    let slower =
        stretched(instance, &listed.times(), if makespan > 0.0 { 1.0 / makespan } else { 1.0 });
    if !search.offer(Order::of(instance, &listed).schedule(slower)) {
        // The convex solver was cut short. Top speed always meets the program's constraints.
        search.offer(search.flat_out().clone());
    }
    Verdict::Searched
}

/// Solves the program for half the deadline, and proves the bound that it gives for the whole.
pub(super) fn durations(search: &mut Search) -> Result<Vec<f64>, Verdict> {
    let instance = search.instance;
    let order = Order::given(instance);
    let path = instance.dag.tails(|j| order.shortest(j)).into_iter().fold(0.0, f64::max);
    let volume =
        (0..instance.len()).map(|j| order.shortest(j)).sum::<f64>() / instance.cores.len() as f64;
    if path.max(volume) > HALF + instance.lateness_allowed * HALF {
        let [needed, _] = search
            .units
            .times(instance.real_time(path.max(volume) / HALF), instance.problem.spec().deadline);
        return Err(Verdict::GaveUp(format!(
            "this algorithm plans for half the deadline, so it needs one of about {needed} or more; \
             AUTO takes tighter ones"
        )));
    }
    Ok(relax(search, order.smooth_costs(), HALF))
}

/// The best durations whose longest path, and whose work for each core, fit the horizon.
pub(super) fn relax(search: &mut Search, costs: Vec<&Cost>, horizon: f64) -> Vec<f64> {
    let instance = search.instance;
    let mut program = Program::new(instance, &instance.dag, costs);
    program.horizon = horizon;
    program.cores = instance.cores_are_scarce().then(|| instance.cores.len());
    search.relax(&program, search.incumbent.target_gap)
}

/// Each task's slowest choice that takes at most `factor` times its duration, or else its fastest.
pub(super) fn stretched(instance: &Instance, times: &[f64], factor: f64) -> Vec<Choice> {
    (0..times.len())
        .map(|j| instance.choice_within(j, instance.table(j), times[j] * factor))
        .collect()
}

/// Graham's list schedule, with the longest remaining path first.
pub(super) fn graham(instance: &Instance, choices: Vec<Choice>) -> Schedule {
    let priority = instance.dag.tails(|j| choices[j].time);
    list_schedule(instance, choices, &priority)
}
