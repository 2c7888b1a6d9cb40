//! Validates what a replanning request says has happened, and fills in its defaults.

use std::collections::HashMap;

use super::fault::{Checked, at};
use super::mapping::Place;
use super::numbers::{ENERGIES, instant, positive, within};
use super::platform::{cluster_of, lack, power};
use crate::graph::Lists;
use crate::model::error::Error;
use crate::model::label::Number;
use crate::model::plan::Slot;
use crate::model::platform::{Level, Speeds};
use crate::model::spec::{Execution, Spec};

/// A task's [`Execution`] with its defaults filled in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Started {
    pub task: u32,
    pub cluster: u32,
    /// What every plan must repeat. The task is running if this finishes after `now`.
    pub slot: Slot,
    /// All that the core uses during the slot.
    pub energy: f64,
}

/// The tasks that have started, by ascending index.
pub(crate) fn executions(
    spec: &Spec,
    places: &[Place],
    before: &Lists,
) -> Result<Vec<Started>, Error> {
    let mut started = Vec::new();
    let mut running = Vec::new();
    for (j, task) in spec.tasks.iter().enumerate() {
        let Some(execution) = &task.execution else { continue };
        let (entry, runs) = resolve(spec, j, execution, places.get(j))
            .map_err(|fault| at(spec.task_label(j), fault))?;
        started.push(entry);
        if runs {
            running.resize(spec.tasks.len(), false);
            running[j] = true;
        }
    }
    let is_running = |j: usize| running.get(j) == Some(&true);
    for entry in &started {
        let j = entry.task as usize;
        for p in before.of(j) {
            let state = match spec.tasks[p].execution {
                None => "has none",
                Some(_) if is_running(p) => "has no execution.finish at or before now",
                Some(_) => continue,
            };
            let stated = spec.tasks[j].predecessors.contains(&(p as u32));
            let role = if stated { "its predecessor" } else { "before it in the mapping" };
            let fault = format!("it has an execution, but {}, {role}, {state}", spec.task_label(p));
            return Err(at(spec.task_label(j), fault));
        }
    }
    side_by_side(spec, started.iter().filter(|entry| is_running(entry.task as usize)))?;
    Ok(started)
}

/// An execution with its defaults filled in, and whether it still holds its core.
fn resolve(
    spec: &Spec,
    task: usize,
    execution: &Execution,
    place: Option<&Place>,
) -> Checked<(Started, bool)> {
    let &Execution { core, start, speed, finish, .. } = execution;
    instant("execution.start", start)?;
    positive("execution.speed", speed)?;
    if start > spec.now {
        let (start, now) = (Number(start), Number(spec.now));
        return Err(format!("execution.start is {start}, after now, which is {now}"));
    }
    if let Some(finish) = finish {
        instant("execution.finish", finish)?;
        if finish < start {
            let (finish, start) = (Number(finish), Number(start));
            return Err(format!("execution.finish is {finish}, before its start, {start}"));
        }
    }
    let cluster = cluster_of(spec, core)
        .ok_or_else(|| format!("execution.core is {core}, which the platform does not have"))?;
    if let Some(place) = place.filter(|place| place.core != core) {
        return Err(format!("execution.core is {core}, but the mapping says {}", place.core));
    }
    if let Some(lack) = lack(spec, task, cluster) {
        let cluster = spec.cluster_label(cluster);
        return Err(format!("execution.core is {core}, but {cluster} has {lack}"));
    }
    let pace = pace(spec, task, cluster, execution)?;
    let runs = finish.map_or(pace.duration > 0.0, |finish| finish > spec.now);
    let finish = finish.unwrap_or((start + pace.duration).max(spec.now));
    let energy = pace.power * (finish - start) + pace.lump;
    let idle = spec.clusters[cluster].idle_power * (finish - start);
    within("the energy of its execution", energy + idle, 0.0..=*ENERGIES.end())?;
    let slot = Slot::new(core, start, finish, speed, pace.level);
    Ok((Started { task: task as u32, cluster: cluster as u32, slot, energy }, runs))
}

/// How an execution runs, were it to go as the problem states.
struct Pace {
    level: Option<u32>,
    duration: f64,
    power: f64,
    /// The energy of a mode that takes no time, and so has no power.
    lump: f64,
}

fn pace(spec: &Spec, task: usize, cluster: usize, execution: &Execution) -> Checked<Pace> {
    let (task, speed) = (&spec.tasks[task], execution.speed);
    if let Some(profile) = task.profile {
        let modes = &spec.profiles[profile as usize].modes;
        let level = choose(execution, modes, "mode of its profile on that core", |mode| {
            mode.speed == speed && mode.cluster as usize == cluster
        })?;
        let mode = modes[level as usize];
        let (power, lump) = if mode.duration > 0.0 {
            (mode.energy / mode.duration, 0.0)
        } else {
            (0.0, mode.energy)
        };
        return Ok(Pace { level: Some(level), duration: mode.duration, power, lump });
    }
    let (work, cluster) = (task.work_on(cluster), &spec.clusters[cluster]);
    let (level, power) = match &cluster.speeds {
        &Speeds::Range { min, max } => {
            if execution.level.is_some() {
                return Err("execution.level is set, but its core has a speed range".into());
            }
            if !(min..=max).contains(&speed) {
                let [speed, min, max] = [speed, min, max].map(Number);
                return Err(format!("execution.speed is {speed}, outside {min} to {max}"));
            }
            (None, power(cluster, Level::new(speed, None)))
        }
        Speeds::Levels(levels) => {
            let level = choose(execution, levels, "level of its core", |l| l.speed == speed)?;
            (Some(level), power(cluster, levels[level as usize]))
        }
    };
    Ok(Pace { level, duration: work / (speed * cluster.work_per_cycle), power, lump: 0.0 })
}

/// The level or mode that an execution names, or else the first that fits it.
fn choose<T>(
    execution: &Execution,
    choices: &[T],
    kind: &str,
    fits: impl Fn(&T) -> bool,
) -> Checked<u32> {
    let speed = Number(execution.speed);
    match execution.level {
        Some(level) if choices.get(level as usize).is_some_and(&fits) => Ok(level),
        Some(level) => Err(format!("execution.level is {level}, not a {kind} with speed {speed}")),
        None => match choices.iter().position(fits) {
            Some(level) => Ok(level as u32),
            None => Err(format!("execution.speed is {speed}, but no {kind} has that speed")),
        },
    }
}

/// Checks that the running tasks can all be running.
fn side_by_side<'a>(spec: &Spec, running: impl Iterator<Item = &'a Started>) -> Result<(), Error> {
    let mut on_core = HashMap::new();
    let mut on_clock = HashMap::new();
    for entry in running {
        let label = spec.task_label(entry.task as usize);
        let Slot { core, speed, .. } = entry.slot;
        if let Some(other) = on_core.insert(core, entry.task as usize) {
            let other = spec.task_label(other);
            let fault = format!("execution.core is {core}, where {other} is still running");
            return Err(at(label, fault));
        }
        let first: &Started = on_clock.entry(entry.cluster).or_insert(entry);
        if spec.clusters[entry.cluster as usize].shared_clock && first.slot.speed != speed {
            let fault = format!(
                "execution.speed is {}, but {} is running at {} on the same shared clock",
                Number(speed),
                spec.task_label(first.task as usize),
                Number(first.slot.speed)
            );
            return Err(at(label, fault));
        }
    }
    Ok(())
}
