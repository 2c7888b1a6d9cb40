//! APX-D-speed: levels on given cores, within `r^(alpha - 1)` of the optimum, where `r` is the
//! largest ratio between neighbouring levels.
//!
//! It takes the best continuous speeds, from SPG-speed where that applies and from CVX-speed
//! otherwise, and rounds each up to a level.

use super::cvx_speed;
use crate::convex::closed_form;
use crate::instance::Choice;
use crate::search::{Search, Verdict};
use crate::timing::Order;

/// A convex solver's durations can be off by this share, about the root of its gap. A speed so
/// little above a level may truly be on it, and keeps that level if the deadline allows.
pub(super) const SOLVER_NOISE: f64 = 1e-3;

pub(super) fn run(search: &mut Search) -> Verdict {
    let order = Order::given(search.instance);
    let times = durations(search, &order);
    search.offer(order.schedule(round_up(&order, &times)));
    Verdict::Searched
}

/// The best continuous durations. Proves their bound.
pub(super) fn durations(search: &mut Search, order: &Order) -> Vec<f64> {
    let Some(exact) = closed_form::within_range(search.instance) else {
        return cvx_speed::durations(search, order);
    };
    search.incumbent.prove(exact.bound);
    exact.times
}

/// The slowest levels within the durations. They meet the deadline even if the durations do not.
pub(super) fn round_up(order: &Order, times: &[f64]) -> Vec<Choice> {
    let (instance, dag) = (order.instance, &order.dag);
    let within = |j: usize, time: f64| instance.choice_within(j, order.tables[j], time);
    let mut choices: Vec<Choice> = (0..times.len()).map(|j| within(j, times[j])).collect();
    let due: Vec<f64> = dag.due.iter().map(|due| due + instance.lateness_allowed / 2.0).collect();
    let may_end = dag.latest_finishes_by(due.clone(), |j| choices[j].time);
    let must_end = dag.latest_finishes_by(due, |j| order.shortest(j));
    let mut finish = vec![0.0; times.len()];
    for j in dag.tasks() {
        let start = dag.before.of(j).map(|p| finish[p]).fold(0.0, f64::max);
        let near = within(j, times[j] * (1.0 + SOLVER_NOISE));
        if start + near.time <= may_end[j] {
            choices[j] = near;
        } else if start + choices[j].time > must_end[j] {
            choices[j] = within(j, must_end[j] - start);
        }
        finish[j] = start + choices[j].time;
    }
    choices
}
