//! Chooses speeds on a fixed order.

use super::relaxed::Relaxed;
use super::rounds;
use crate::Random;
use crate::convex::{self, Program, Relaxation};
use crate::levels::{LEAST_REACH, Leveller, dive, round};
use crate::paper::spg_speed;
use crate::schedule::Order;
use crate::search::Search;
use rand::Rng;

/// The convex program is solved to this share of the target gap.
const ACCURACY: f64 = 0.1;

/// Searches a problem in which no task ever waits for a core.
pub(super) fn search(search: &mut Search, order: &Order, random: &mut Random) {
    let instance = search.instance;
    if instance.is_continuous() {
        let program = Program::new(instance, &order.dag, order.costs());
        let closed_form = spg_speed::try_durations(instance);
        let relaxed =
            closed_form.unwrap_or_else(|| convex::solve(&program, search.target_gap / 2.0, search));
        search.prove(relaxed.bound);
        search.offer(order.schedule(order.fit(&relaxed.times)));
        return;
    }
    // The power law is quicker to solve than the hull of its levels, and proves nearly as much.
    let mut relaxed = Relaxed::new(search, order.smooth_costs(), order.costs(), 0.0);
    let mut leveller = Leveller::new(order);
    settle(search, order, &mut leveller, &relaxed.times(), 2, random);
    relaxed.sharpen(search);
    rounds::run(search, &mut relaxed, |search, failures| {
        refine(search, order, &mut leveller, failures, random)
    });
}

/// Rounds durations to levels, sweeps until `patience` sweeps in a row fail, and offers the result.
pub(super) fn settle(
    search: &mut Search,
    order: &Order,
    leveller: &mut Leveller,
    times: &[f64],
    patience: usize,
    random: &mut Random,
) {
    let mut ways = round(order, times);
    leveller.improve(&mut ways, patience, search.enough(), random, search.clock);
    search.offer(order.schedule(ways));
}

/// One try at better levels than those of the best schedule, whose order this is. The more tries
/// have failed, the more a try may cost.
pub(super) fn refine(
    search: &mut Search,
    order: &Order,
    leveller: &mut Leveller,
    failures: usize,
    random: &mut Random,
) {
    let Some(best) = search.best() else { return };
    let (mut ways, times) = (best.ways.clone(), best.times());
    leveller.reach = LEAST_REACH << random.random_range(0..=(failures / 4).min(4));
    // Mostly plain sweeps; in turn with them a dive, and a sweep with noise.
    match failures % 6 {
        1 => {
            let threshold = || random.random_range(0.1..0.9);
            let times = dive(order, times, 6, threshold, gap(search), search.clock);
            return settle(search, order, leveller, &times, 4, random);
        }
        4 => {
            leveller.sweep(&mut ways, random.random_range(0.0..0.5), random, search.clock);
            leveller.improve(&mut ways, 3, search.enough(), random, search.clock);
        }
        _ => leveller.improve(&mut ways, 1, search.enough(), random, search.clock),
    }
    search.offer(order.schedule(ways));
}

/// The gap to which convex programs are solved.
pub(super) fn gap(search: &Search) -> f64 {
    (ACCURACY * search.target_gap).min(1e-4)
}

/// What an order is worth.
pub(super) struct Trial {
    /// The durations of least energy on the smooth costs, and that energy.
    pub times: Vec<f64>,
    pub energy: f64,
}

/// Finds the best speeds on an order and offers the result, unless top speed is late on it or it
/// cannot beat the best schedule. Levels are only rounded, unless there are `dives` to spend.
pub(super) fn try_order(
    search: &mut Search,
    order: &Order,
    dives: usize,
    random: &mut Random,
) -> Option<Trial> {
    let (instance, ceiling) = (search.instance, search.energy());
    if search.is_over() || !order.is_feasible() {
        return None;
    }
    let mut relaxation = Relaxation::new(Program::new(instance, &order.dag, order.smooth_costs()));
    let iterate = relaxation.solve(gap(search) / 4.0, ceiling, search.clock);
    if iterate.bound >= ceiling {
        return None;
    }
    let times = relaxation.times(&iterate);
    search.offer(order.schedule(round(order, &times)));
    let may_gain = || relaxation.bound(&iterate, 1.0, |j| &order.lanes[j].cost) < search.energy();
    if dives > 0 && !instance.is_continuous() && !search.is_over() && may_gain() {
        let threshold = || random.random_range(0.2..0.8);
        let times = dive(order, times.clone(), dives - 1, threshold, gap(search), search.clock);
        settle(search, order, &mut Leveller::new(order), &times, 2, random);
    }
    Some(Trial { times, energy: iterate.bound })
}
