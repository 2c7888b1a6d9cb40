//! Validates each task on its own.

use super::numbers::{self, ENERGIES, TIMES, at_most, instant, not_negative, within};
use super::platform::power;
use super::{Checked, at};
use crate::limits::{MAX_EDGES, MAX_TASKS};
use crate::{Error, Level, Spec, Speeds, Task};

pub(crate) fn tasks(spec: &Spec) -> Result<(), Error> {
    if spec.tasks.is_empty() {
        return Err(Error::Invalid("tasks is empty; give at least one task".into()));
    }
    at_most("tasks", spec.tasks.len(), MAX_TASKS).map_err(Error::Invalid)?;
    let edges = spec.tasks.iter().map(|task| task.predecessors.len()).sum();
    at_most("predecessors (edges) in all tasks", edges, MAX_EDGES).map_err(Error::Invalid)?;
    let costs = UnitCosts::of(spec);
    for (j, each) in spec.tasks.iter().enumerate() {
        task(each, spec, costs.as_ref()).map_err(|fault| at(spec.task_label(j), fault))?;
    }
    // The tasks' works vouch for the platform's numbers. Without any, a work of 1 must.
    let has_work = spec.tasks.iter().any(|task| task.profile.is_none() && task.work > 0.0);
    let unproved = costs.filter(|_| !has_work);
    unproved
        .map_or(Ok(()), |costs| costs.admit(1.0))
        .map_err(|fault| at("platform, for a task of work 1", fault))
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
    match (task.profile, costs) {
        (Some(profile), _) if (profile as usize) < spec.profiles.len() => Ok(()),
        (Some(profile), _) => Err(format!(
            "profile is {profile}, but profiles has {} entries, counted from 0",
            spec.profiles.len()
        )),
        (None, Some(costs)) => costs.admit(task.work),
        (None, None) => {
            Err("it has no profile, and no cluster of the platform has a speed range or levels"
                .into())
        }
    }
}
