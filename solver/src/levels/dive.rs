//! Rounds relaxed durations to levels, the tasks with most at stake first, and lets the convex
//! program spread each rounding over the tasks that are still free.

use crate::budget::Budget;
use crate::convex::{Program, Relaxation, Stopping, converge};
use crate::instance::{Cost, Point};
use crate::random::Random;
use crate::timing::Order;
use rand::Rng;
use std::ops::Range;

/// A duration within this share of the way between two levels is as good as on one.
const ON_A_LEVEL: f64 = 0.02;

/// One round settles the tasks with at least this share of the most at stake.
const SETTLED_TOGETHER: f64 = 0.5;

/// How one dive goes.
pub(crate) struct DiveParams {
    /// The most rounds of rounding.
    pub rounds: usize,
    /// A task takes the slower of its two levels if it is further towards it than a share drawn from
    /// this range.
    pub thresholds: Range<f64>,
    /// The gap to which each round's program is solved.
    pub gap: f64,
}

/// Durations of least energy on the hulls near `times`, after some rounds of rounding.
pub(crate) fn dive(
    order: &Order,
    mut times: Vec<f64>,
    DiveParams { rounds, thresholds, gap }: DiveParams,
    random: &mut Random,
    budget: &Budget,
) -> Vec<f64> {
    let instance = order.instance;
    let size = &instance.size;
    // The one level of each task that has been settled.
    let mut settled: Vec<Option<Cost>> = vec![None; times.len()];
    for round in 0..=rounds {
        let cost = |j: usize| {
            settled[j].as_ref().unwrap_or_else(|| order.tables[j].near(times[j] / size[j]))
        };
        let mut costs: Vec<&Cost> = (0..times.len()).map(cost).collect();
        if !order.is_feasible_in(|j| costs[j].range().0 * size[j]) {
            let cost = |j: usize| settled[j].as_ref().unwrap_or(&order.tables[j].cost);
            costs = (0..times.len()).map(cost).collect();
        }
        if budget.is_up() {
            break;
        }
        let mut relaxation = Relaxation::new(Program::new(instance, &order.dag, costs));
        let iterate = converge(&mut relaxation, Stopping::at_gap(gap), budget);
        if !iterate.converged {
            break;
        }
        times = relaxation.times(&iterate);
        let open = |j: usize| Undecided::of(j, &order.tables[j].cost, times[j], size[j]);
        let mut open: Vec<Undecided> =
            (0..times.len()).filter(|&j| settled[j].is_none()).filter_map(open).collect();
        let most = open.iter().map(|task| task.stake).fold(0.0, f64::max);
        if round == rounds || most <= gap * iterate.bound.abs() {
            break;
        }
        // One task of each chain, since the others can make up for it.
        let arc_of = relaxation.network.arc_of;
        open.retain(|task| task.stake >= SETTLED_TOGETHER * most);
        open.sort_by(|a, b| arc_of[a.task].cmp(&arc_of[b.task]).then(b.stake.total_cmp(&a.stake)));
        open.dedup_by_key(|task| arc_of[task.task]);

        for threshold in [random.random_range(thresholds.clone()), 1.0] {
            for task in &open {
                let point = if task.share > threshold { task.slower } else { task.faster };
                settled[task.task] = Some(Cost::Hull(vec![point]));
            }
            let shortest =
                |j: usize| settled[j].as_ref().unwrap_or(&order.tables[j].cost).range().0 * size[j];
            if order.is_feasible_in(shortest) {
                break;
            }
        }
    }
    times
}

/// A task between two corners of its hull.
pub(super) struct Undecided {
    pub task: usize,
    pub faster: Point,
    pub slower: Point,
    /// How far it is from the faster towards the slower.
    pub share: f64,
    /// The energy between the two.
    pub stake: f64,
}

impl Undecided {
    pub fn of(task: usize, cost: &Cost, time: f64, size: f64) -> Option<Self> {
        let Cost::Hull(points) = cost else { return None };
        let i = points.partition_point(|point| point.time * size < time);
        let (faster, slower) = (*points.get(i.checked_sub(1)?)?, *points.get(i)?);
        let share = (time / size - faster.time) / (slower.time - faster.time);
        let stake = size * (faster.energy - slower.energy);
        (ON_A_LEVEL..1.0 - ON_A_LEVEL).contains(&share).then_some(Self {
            task,
            faster,
            slower,
            share,
            stake,
        })
    }
}
