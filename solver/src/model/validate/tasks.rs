//! Validates each task on its own.

use super::fault::{Checked, at};
use super::numbers::{self, ENERGIES, TIMES, at_most, instant, not_negative, within};
use super::platform::{cluster_of, lack, power};
use crate::model::error::Error;
use crate::model::limits::{MAX_EDGES, MAX_PINS, MAX_TASKS, MAX_UNLIKE_LEVELS};
use crate::model::platform::{Level, Speeds};
use crate::model::spec::{Spec, Task};

/// A range counts as this many levels towards [`MAX_UNLIKE_LEVELS`].
const LEVELS_PER_RANGE: usize = 32;

pub(crate) fn tasks(spec: &Spec) -> Result<(), Error> {
    sizes(spec).map_err(Error::Invalid)?;
    let costs = UnitCosts::of(spec);
    for (j, each) in spec.tasks.iter().enumerate() {
        let checked = task(each, spec, costs.as_ref()).and_then(|()| pins(spec, j));
        checked.map_err(|fault| at(spec.task_label(j), fault))?;
    }
    // The tasks' works vouch for the platform's numbers. Without any, a work of 1 must.
    let has_work = |task: &Task| task.profile.is_none() && task.work_on(0) > 0.0;
    let unproved = costs.filter(|_| !spec.tasks.iter().any(has_work));
    unproved
        .map_or(Ok(()), |costs| costs.admit(1.0))
        .map_err(|fault| at("platform, for a task of work 1", fault))
}

fn sizes(spec: &Spec) -> Checked {
    if spec.tasks.is_empty() {
        return Err("tasks is empty; give at least one task".into());
    }
    at_most("tasks", spec.tasks.len(), MAX_TASKS)?;
    let (mut edges, mut pins, mut unlike) = (0, 0, 0);
    for task in &spec.tasks {
        edges += task.predecessors.len();
        pins += task.cores.len();
        unlike += usize::from(!task.work_by_cluster.is_empty());
    }
    at_most("predecessors (edges) in all tasks", edges, MAX_EDGES)?;
    at_most("cores listed in all tasks", pins, MAX_PINS)?;
    let levels = spec.clusters.iter().map(|cluster| match &cluster.speeds {
        Speeds::Range { .. } => LEVELS_PER_RANGE,
        Speeds::Levels(levels) => levels.len(),
    });
    let what = "levels, counted once for each task that has a work_by_cluster,";
    at_most(what, unlike * levels.sum::<usize>(), MAX_UNLIKE_LEVELS)
}

/// The extremes of what one unit of work takes, over all clusters and speeds.
struct UnitCosts {
    shortest: f64,
    longest: f64,
    /// The most energy, busy or saved from idling.
    dearest: f64,
}

impl UnitCosts {
    /// `None` if no cluster has speeds.
    fn of(spec: &Spec) -> Option<Self> {
        let mut costs = Self { shortest: f64::INFINITY, longest: 0.0, dearest: 0.0 };
        for cluster in &spec.clusters {
            let mut add = |level: Level| {
                let time = 1.0 / (level.speed * cluster.work_per_cycle);
                let power = power(cluster, level).max(cluster.idle_power);
                costs.shortest = costs.shortest.min(time);
                costs.longest = costs.longest.max(time);
                costs.dearest = costs.dearest.max(power * time);
            };
            match &cluster.speeds {
                &Speeds::Range { min, max } => {
                    [min, max].into_iter().for_each(|speed| add(Level::new(speed, None)))
                }
                Speeds::Levels(levels) => levels.iter().copied().for_each(add),
            }
        }
        (costs.longest > 0.0).then_some(costs)
    }

    fn admit(&self, work: f64) -> Checked {
        if work == 0.0 {
            return Ok(());
        }
        within("the duration of its work at the top speed", work * self.shortest, TIMES)?;
        within("the duration of its work at the lowest speed", work * self.longest, TIMES)?;
        if self.dearest == 0.0 {
            return Ok(());
        }
        within("the energy of its work", work * self.dearest, ENERGIES)
    }
}

fn task(task: &Task, spec: &Spec, costs: Option<&UnitCosts>) -> Checked {
    numbers::name(&task.name)?;
    not_negative("work", task.work)?;
    instant("release", task.release)?;
    if let Some(deadline) = task.deadline {
        not_negative("deadline", deadline)?;
    }
    let count = spec.tasks.len();
    if let Some(unknown) = task.predecessors.iter().find(|&&p| p as usize >= count) {
        return Err(format!("predecessors lists {unknown}, but the last task is {}", count - 1));
    }
    if !task.work_by_cluster.is_empty() {
        work_by_cluster(task, spec)?;
    }
    match (task.profile, costs) {
        (Some(profile), _) if (profile as usize) < spec.profiles.len() => Ok(()),
        (Some(profile), _) => Err(format!(
            "profile is {profile}, but profiles has {} entries, counted from 0",
            spec.profiles.len()
        )),
        (None, Some(costs)) if task.work_by_cluster.is_empty() => costs.admit(task.work),
        (None, Some(costs)) => task.work_by_cluster.iter().try_for_each(|&work| costs.admit(work)),
        (None, None) => {
            Err("it has no profile, and no cluster of the platform has a speed range or levels"
                .into())
        }
    }
}

fn work_by_cluster(task: &Task, spec: &Spec) -> Checked {
    let (entries, clusters) = (task.work_by_cluster.len(), spec.clusters.len());
    if task.profile.is_some() {
        return Err("it has both a profile and work_by_cluster; give one or the other".into());
    }
    if entries != clusters {
        return Err(format!(
            "work_by_cluster has {entries} entries, but needs one for each of the platform's \
             {clusters} clusters"
        ));
    }
    let mut works = task.work_by_cluster.iter();
    works.try_for_each(|&work| not_negative("an entry of work_by_cluster", work))
}

/// The cores that a task lists must exist, and one of them must be able to run it.
fn pins(spec: &Spec, task: usize) -> Checked {
    let cores = &spec.tasks[task].cores;
    let mut is_runnable = cores.is_empty();
    for &core in cores {
        let cluster = cluster_of(spec, core)
            .ok_or_else(|| format!("cores lists {core}, which the platform does not have"))?;
        is_runnable = is_runnable || lack(spec, task, cluster).is_none();
    }
    if is_runnable {
        return Ok(());
    }
    Err("cores lists none that can run it: they have no speeds, or no mode in its profile".into())
}
