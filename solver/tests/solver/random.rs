//! Random problems. Their numbers are round, so that ties and exact fits are common.

use rand::seq::{IndexedMutRandom, IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use slackline_solver::{
    Cluster, Level, Link, Mode, Objective, Profile, Route, Spec, Speeds, Task, flat_out_makespan,
};

use super::brute_force::best_plan;
use super::build::{execution, levels, problem, range};

/// One generator for each case. `SLACKLINE_TEST_SCALE=20` runs twenty times as many.
pub fn cases(count: u64) -> impl Iterator<Item = Pcg64> {
    let scale = std::env::var("SLACKLINE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).map(Pcg64::seed_from_u64)
}

pub fn pick<T: Copy>(rng: &mut Pcg64, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

/// What a problem may have beyond the paper's model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    MeasuredPower,
    IdlePower,
    Clusters,
    SharedClock,
    Windows,
    Profiles,
    Mapping,
    ZeroWork,
    Replanning,
    Transfers,
    Pins,
    UnlikeWork,
    Switching,
    Makespan,
    EnergyLimit,
}
use Feature::*;

pub const FEATURES: [Feature; 15] = [
    MeasuredPower,
    IdlePower,
    Clusters,
    SharedClock,
    Windows,
    Profiles,
    Mapping,
    ZeroWork,
    Replanning,
    Transfers,
    Pins,
    UnlikeWork,
    Switching,
    Makespan,
    EnergyLimit,
];

/// Tasks in topological order.
pub fn graph(rng: &mut Pcg64, count: usize) -> Vec<Task> {
    let chance = (pick(rng, &[0.5, 1.5, 3.0]) / count as f64).min(1.0);
    let task = |j: u32| {
        let predecessors = (0..j).filter(|_| rng.random_bool(chance)).collect();
        Task::new(rng.random_range(1..10).into(), predecessors)
    };
    (0..count as u32).map(task).collect()
}

/// Every edge that the order implies is stated.
pub fn series_parallel(rng: &mut Pcg64, count: usize) -> Vec<Task> {
    let mut tasks: Vec<Task> =
        (0..count).map(|_| Task::new(rng.random_range(1.0..9.0), vec![])).collect();
    let mut parts = vec![(0, count)];
    while let Some((low, high)) = parts.pop() {
        if high - low > 1 {
            let middle = rng.random_range(low + 1..high);
            if rng.random_bool(0.5) {
                tasks[middle..high]
                    .iter_mut()
                    .for_each(|t| t.predecessors.extend(low as u32..middle as u32));
            }
            parts.extend([(low, middle), (middle, high)]);
        }
    }
    tasks
}

/// A problem whose deadline is `slack` times the makespan of running flat out.
pub fn with_slack(mut spec: Spec, slack: f64) -> Spec {
    let makespan = flat_out_makespan(&problem(&spec));
    spec.deadline = if makespan > 0.0 { slack * makespan } else { 1.0 };
    spec
}

pub fn on_cluster(tasks: Vec<Task>, cluster: Cluster, slack: f64) -> Spec {
    with_slack(Spec::new(tasks, vec![cluster], 1.0), slack)
}

fn some_speeds(rng: &mut Pcg64) -> Vec<f64> {
    let count = rng.random_range(1..=3);
    [0.25, 0.5, 0.8, 1.0, 2.0].choose_multiple(rng, count).copied().collect()
}

fn cluster(rng: &mut Pcg64, features: &[Feature]) -> Cluster {
    let has = |feature| features.contains(&feature);
    let cores = rng.random_range(u32::from(has(IdlePower) || has(Clusters))..=3);
    let mut cluster = if has(MeasuredPower) {
        let speeds = some_speeds(rng);
        let level = |speed: f64| Level::new(speed, Some(speed * f64::from(rng.random_range(1..6))));
        Cluster::new(cores, Speeds::Levels(speeds.into_iter().map(level).collect()))
    } else if rng.random_bool(0.6) {
        levels(cores, &some_speeds(rng))
    } else {
        range(cores, pick(rng, &[0.25, 0.5, 1.0]), pick(rng, &[1.0, 2.0]))
    };
    cluster.alpha = pick(rng, &[1.0, 1.5, 2.0, 3.0, 3.0]);
    cluster.coefficient = pick(rng, &[0.5, 1.0, 3.0]);
    if has(IdlePower) {
        cluster.idle_power = pick(rng, &[0.01, 0.2, 1.5]);
    }
    if has(Clusters) {
        cluster.work_per_cycle = pick(rng, &[0.5, 1.0, 2.0]);
    }
    cluster.shared_clock = has(SharedClock) && rng.random_bool(0.8);
    if has(Switching) {
        cluster.switch_time = pick(rng, &[0.0, 0.25, 1.0, 4.0]);
    }
    cluster
}

/// A valid problem of `count` tasks with these features. It may have no plan.
pub fn spec(rng: &mut Pcg64, count: usize, features: &[Feature]) -> Spec {
    let has = |feature| features.contains(&feature);
    let clusters = (0..if has(Clusters) { 2 } else { 1 }).map(|_| cluster(rng, features)).collect();
    let mut spec = Spec::new(graph(rng, count), clusters, 1.0);
    if has(ZeroWork) {
        spec.tasks.iter_mut().filter(|_| rng.random_bool(0.4)).for_each(|task| task.work = 0.0);
    }
    if has(Mapping) {
        let cores = spec.clusters.iter().map(|c| c.cores as usize).sum();
        spec.mapping = vec![vec![]; if cores == 0 { 3 } else { cores }];
        (0..count as u32).for_each(|j| spec.mapping.choose_mut(rng).unwrap().push(j));
    }
    if has(Profiles) {
        add_profiles(rng, &mut spec, has(ZeroWork));
    }
    if has(Transfers) {
        add_transfers(rng, &mut spec);
    }
    for task in spec.tasks.iter_mut().filter(|task| has(UnlikeWork) && task.profile.is_none()) {
        let least = u32::from(!has(ZeroWork));
        task.work_by_cluster =
            spec.clusters.iter().map(|_| rng.random_range(least..7).into()).collect();
    }
    if has(Pins) {
        add_pins(rng, &mut spec);
    }
    let mut spec = with_slack(spec, pick(rng, &[0.9, 1.0, 1.1, 1.5, 2.0, 3.0, 6.0]));
    if has(Windows) {
        for task in &mut spec.tasks {
            task.release = spec.deadline * pick(rng, &[0.0, 0.0, 0.0, 0.125, 0.25, 0.5]);
            task.deadline =
                rng.random_bool(0.3).then(|| spec.deadline * pick(rng, &[0.5, 0.75, 2.0]));
        }
    }
    if has(Replanning) {
        run_for_a_while(rng, &mut spec);
    }
    if has(Makespan) || has(EnergyLimit) {
        let cheapest = has(EnergyLimit).then(|| best_plan(&spec)).flatten();
        spec.energy_limit =
            cheapest.map(|plan| plan.energy * pick(rng, &[0.75, 1.0, 1.125, 1.5, 3.0]));
        spec.deadline *= pick(rng, &[0.0, 1.0]);
        spec.objective = Objective::Makespan;
    }
    shuffled(rng, &spec)
}

fn add_transfers(rng: &mut Pcg64, spec: &mut Spec) {
    let link = |rng: &mut Pcg64| {
        let bandwidth = pick(rng, &[None, Some(0.5), Some(1.0), Some(4.0)]);
        Link::new(pick(rng, &[0.0, 0.0, 1.0]), bandwidth, pick(rng, &[0.0, 0.25, 2.0]))
    };
    spec.link = Some(link(rng));
    if spec.clusters.len() > 1 {
        spec.routes.push(Route::new(1, rng.random_range(0..2), link(rng)));
    }
    for task in &mut spec.tasks {
        task.predecessors
            .extend(task.predecessors.first().copied().filter(|_| rng.random_bool(0.1)));
        task.data = task.predecessors.iter().map(|_| rng.random_range(0..6).into()).collect();
    }
}

/// A pinned task keeps its mapped core, or else core 0, on which every profile has a mode.
fn add_pins(rng: &mut Pcg64, spec: &mut Spec) {
    let cores: u32 = spec.clusters.iter().map(|c| if c.cores == 0 { 3 } else { c.cores }).sum();
    for (j, task) in (0..).zip(&mut spec.tasks) {
        let mapped =
            spec.mapping.iter().position(|order| order.contains(&j)).map(|core| core as u32);
        if rng.random_bool(0.6) {
            task.cores = (0..cores).filter(|_| rng.random_bool(0.4)).collect();
            task.cores.extend(mapped.or(task.profile.map(|_| 0)));
        }
    }
}

fn add_profiles(rng: &mut Pcg64, spec: &mut Spec, instant_modes: bool) {
    for profile in 0..2 {
        let mut modes = Vec::new();
        // With a mapping, every cluster must be able to run the task.
        let skipped = if spec.mapping.is_empty() { rng.random_range(1..4) } else { u32::MAX };
        for cluster in (0..spec.clusters.len() as u32).filter(|&cluster| cluster != skipped) {
            let mut speeds = some_speeds(rng);
            // Two modes may have one speed.
            speeds.extend(rng.random_bool(0.3).then_some(speeds[0]));
            for speed in speeds {
                let duration = rng.random_range(u32::from(!instant_modes)..8).into();
                let mut mode = Mode::new(speed, duration, rng.random_range(0..12).into());
                mode.cluster = cluster;
                modes.push(mode);
            }
        }
        spec.profiles.push(Profile::new(modes));
        spec.tasks
            .iter_mut()
            .filter(|_| rng.random_bool(0.4))
            .for_each(|t| t.profile = Some(profile));
    }
}

/// Follows a plan up to some time. Tasks that are running then may overrun.
fn run_for_a_while(rng: &mut Pcg64, spec: &mut Spec) {
    let Some(plan) = best_plan(spec) else { return };
    spec.now = plan.makespan * pick(rng, &[0.125, 0.25, 0.5, 0.75, 1.0]);
    for (task, slot) in
        spec.tasks.iter_mut().zip(plan.slots).filter(|(_, slot)| slot.start < spec.now)
    {
        let expected = pick(rng, &[None, Some(slot.finish), Some(slot.finish * 1.125)]);
        let finish = if slot.finish <= spec.now { Some(slot.finish) } else { expected };
        task.execution = execution(slot.core, slot.start, slot.speed, finish);
        task.execution.as_mut().unwrap().level = slot.level;
    }
    spec.deadline *= pick(rng, &[1.0, 1.0, 1.5]);
}

/// The same problem with its tasks in another order.
pub fn shuffled(rng: &mut Pcg64, spec: &Spec) -> Spec {
    let mut place: Vec<u32> = (0..spec.tasks.len() as u32).collect();
    place.shuffle(rng);
    let mut moved = spec.clone();
    spec.tasks.iter().zip(&place).for_each(|(task, &j)| moved.tasks[j as usize] = task.clone());
    let lists = moved.tasks.iter_mut().map(|task| &mut task.predecessors).chain(&mut moved.mapping);
    lists.flatten().for_each(|j| *j = place[*j as usize]);
    moved
}
