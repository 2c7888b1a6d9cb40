//! Chooses clusters and the speeds of shared clocks.
//!
//! The first plans run each cluster at one speed throughout. Annealing, in ever longer runs, then
//! moves tasks between clusters and changes speeds between phases. Where every core has its own
//! clock, the speeds on each order found are solved for as on any other.

use super::{prices, relaxed, rounds, speeds};
use crate::Random;
use crate::anneal::{Choices, anneal};
use crate::instance::Instance;
use crate::schedule::{Order, Schedule, serial};
use crate::search::Search;
use crate::ways::{Lane, Way};
use rand::Rng;

/// The first run of annealing makes this many moves for each task.
const FIRST_MOVES_PER_TASK: usize = 8;

/// This many fruitless moves try the search's patience as much as one fruitless round.
const MOVES_PER_ROUND: usize = 2_000;

/// How many random variations of the clusters' steady speeds are tried.
const VARIATIONS: usize = 40;

pub(super) fn search(search: &mut Search, random: &mut Random) {
    let instance = search.instance;
    let prices = prices::per_cluster(search);
    if search.is_over() || instance.len() == instance.running {
        return;
    }
    let choices = Choices::new(instance);
    let mut current = steady(search, &choices, random);
    relaxed::prove_for_board(search, &prices);

    let patience = rounds::patience(instance.len()) * MOVES_PER_ROUND;
    let (mut moves, mut fruitless) = (FIRST_MOVES_PER_TASK * instance.len(), 0);
    while fruitless < patience && !search.is_over() {
        let before = search.energy();
        let heat = random.random_range(0.5..1.5);
        current = anneal(instance, &choices, &current, (moves, heat), random, search.clock);
        polish(search, current.clone(), random);
        current = search.best().cloned().unwrap_or(current);
        fruitless = if search.has_gained_since(before) { 0 } else { fruitless + moves };
        moves += moves / 2;
    }
}

/// Offers a schedule, and the best speeds that can be found for its order.
fn polish(search: &mut Search, schedule: Schedule, random: &mut Random) {
    let instance = search.instance;
    search.offer(schedule.clone());
    if search.is_over() {
        return;
    }
    if !instance.has_shared_clock() {
        speeds::try_order(search, &Order::of(instance, &schedule), 1, random);
    } else if instance.lanes.iter().any(|lane| lane.range.is_some()) {
        stretch(search, &schedule);
    }
}

/// Slows all continuous speeds by one factor, which keeps equal speeds equal.
fn stretch(search: &mut Search, schedule: &Schedule) {
    let instance = search.instance;
    let list = serial::list_of(instance, schedule);
    let (mut factor, mut last) = (1.0, schedule.clone());
    for _ in 0..4 {
        let room = |j: usize| instance.due[j] / last.finish(j);
        let more = (0..instance.len()).map(room).fold(1e6, f64::min);
        if more < 1.0 + 1e-9 || search.is_over() {
            break;
        }
        factor *= more;
        let slowed = |j: usize| {
            let way = schedule.ways[j];
            let slower = instance.lane_of(&way).at_speed(way.speed / factor);
            slower.map_or(way, |slower| slower.scaled(instance.size[j]))
        };
        last = serial::replay(instance, &list, slowed);
        search.offer(last.clone());
    }
}

/// Tries schedules with one price on time, and so one speed, for each cluster. Returns the best, or
/// the flat-out schedule if none is on time.
fn steady(search: &mut Search, choices: &Choices, random: &mut Random) -> Schedule {
    let instance = search.instance;
    let fastest = instance.fastest_ways();
    let latest = instance.dag.latest_finishes(&instance.due, |j| fastest[j].time);
    let priority: Vec<f64> =
        latest.iter().zip(&fastest).map(|(latest, way)| way.time - latest).collect();
    let list = serial::by_priority(instance, &priority);
    let speeds = cluster_speeds(instance, choices);
    let scale = fastest.iter().map(|way| way.energy.abs()).sum::<f64>();
    let build = |levels: &[usize], thrift: f64| {
        let way_in = |(l, lane): (usize, &Lane)| {
            choices.ways[choices.at_speed(l, speeds[lane.cluster][levels[lane.cluster]])]
        };
        let ways: Vec<Way> = instance.lanes.iter().enumerate().map(way_in).collect();
        let options =
            |j: usize| ways[instance.menu(j)].iter().map(move |way| way.scaled(instance.size[j]));
        serial::place(instance, &list, options, |way, finish| finish + thrift * way.energy / scale)
    };

    // From top speed, slow whichever cluster saves most and stays on time.
    let mut levels = vec![0; speeds.len()];
    let mut best: Option<(f64, Schedule)> = None;
    let mut steps = vec![levels.clone()];
    while !search.is_over() {
        let on_time = steps.drain(..).take_while(|_| !search.clock.is_up()).filter_map(|levels| {
            let schedule = build(&levels, 0.0);
            schedule.is_on_time(instance).then(|| (schedule.energy(), schedule, levels))
        });
        let Some((energy, schedule, chosen)) = on_time.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        levels = chosen;
        if best.as_ref().is_none_or(|best| energy < best.0) {
            search.offer(schedule.clone());
            best = Some((energy, schedule));
        }
        for c in (0..levels.len()).filter(|&c| levels[c] + 1 < speeds[c].len()) {
            let mut slower = levels.clone();
            slower[c] += 1;
            steps.push(slower);
        }
    }
    // Then vary the speeds around those, and how much a task prefers the cluster that costs less.
    for _ in 0..VARIATIONS * usize::from(speeds.len() > 1) {
        if search.is_over() {
            break;
        }
        let vary = |(&level, speeds): (&usize, &Vec<f64>)| {
            level
                .saturating_add_signed(random.random_range(-2..=1_i32) as isize)
                .min(speeds.len() - 1)
        };
        let varied: Vec<usize> = levels.iter().zip(&speeds).map(vary).collect();
        let schedule = build(&varied, 30.0 * random.random::<f64>().powi(3));
        if schedule.is_on_time(instance)
            && best.as_ref().is_none_or(|best| schedule.energy() < best.0)
        {
            (levels, best) = (varied, Some((schedule.energy(), schedule)));
        }
    }
    let best = best.map_or_else(|| search.flat_out().clone(), |(_, schedule)| schedule);
    polish(search, best.clone(), random);
    search.best().cloned().unwrap_or(best)
}

/// Each cluster's speeds, fastest first: at least one, and at most a few dozen.
fn cluster_speeds(instance: &Instance, choices: &Choices) -> Vec<Vec<f64>> {
    const MOST: usize = 40;
    let mut speeds = vec![Vec::new(); instance.pools.len()];
    choices.ways.iter().for_each(|way| speeds[instance.lane_of(way).cluster].push(way.speed));
    for speeds in &mut speeds {
        speeds.sort_by(|a, b| b.total_cmp(a));
        speeds.dedup();
        speeds.resize(speeds.len().max(1), 0.0);
        *speeds = speeds.iter().copied().step_by(speeds.len().div_ceil(MOST)).collect();
    }
    speeds
}
