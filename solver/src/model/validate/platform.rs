//! Validates all but the tasks: the objective, the clusters and the profiles.

use super::fault::{Checked, at};
use super::numbers::{self, ENERGIES, TIMES, at_most, measured, not_negative, positive, within};
use crate::model::error::Error;
use crate::model::label::Number;
use crate::model::limits::{MAX_ALPHA, MAX_CLUSTERS, MAX_CORES, MAX_LEVELS, MAX_MODES};
use crate::model::platform::{Cluster, Level, Speeds};
use crate::model::spec::{Mode, Objective, Profile, Spec};

pub(crate) fn platform(spec: &Spec) -> Result<(), Error> {
    objective(spec).map_err(Error::Invalid)?;
    numbers::instant("now", spec.now).map_err(Error::Invalid)?;
    sizes(&spec.clusters).map_err(|fault| at("platform", fault))?;
    for (c, each) in spec.clusters.iter().enumerate() {
        cluster(each, spec).map_err(|fault| at(spec.cluster_label(c), fault))?;
    }
    let modes = spec.profiles.iter().map(|profile| profile.modes.len()).sum();
    at_most("modes", modes, MAX_MODES).map_err(|fault| at("profiles", fault))?;
    for (p, each) in spec.profiles.iter().enumerate() {
        profile(each, spec).map_err(|fault| at(spec.profile_label(p), fault))?;
    }
    Ok(())
}

fn objective(spec: &Spec) -> Checked {
    if spec.objective == Objective::Energy || spec.deadline != 0.0 {
        positive("deadline", spec.deadline)?;
    }
    match (spec.energy_limit, spec.objective) {
        (None, _) => Ok(()),
        (Some(limit), Objective::Makespan) => measured("energy_limit", limit, ENERGIES),
        (Some(_), Objective::Energy) => Err("energy_limit is set, but the objective is energy; \
             set the objective to makespan, or leave the limit out"
            .into()),
    }
}

/// The cluster of a core, if the platform has that core.
pub(super) fn cluster_of(spec: &Spec, core: u32) -> Option<usize> {
    let mut end = 0;
    spec.clusters.iter().position(|cluster| {
        end += if cluster.cores == 0 { MAX_CORES as u32 } else { cluster.cores };
        core < end
    })
}

/// Whether a cluster can run tasks that have no profile.
pub(super) fn has_speeds(cluster: &Cluster) -> bool {
    !matches!(&cluster.speeds, Speeds::Levels(levels) if levels.is_empty())
}

/// What a busy core draws at a level.
pub(super) fn power(cluster: &Cluster, level: Level) -> f64 {
    level.power.unwrap_or_else(|| cluster.coefficient * level.speed.powf(cluster.alpha))
}

fn sizes(clusters: &[Cluster]) -> Checked {
    if clusters.is_empty() {
        return Err("clusters is empty; give at least one cluster".into());
    }
    at_most("clusters", clusters.len(), MAX_CLUSTERS)?;
    let cores = clusters.iter().fold(0usize, |sum, c| sum.saturating_add(c.cores as usize));
    at_most("cores", cores, MAX_CORES)
}

fn cluster(cluster: &Cluster, spec: &Spec) -> Checked {
    numbers::name(&cluster.name)?;
    if cluster.cores == 0 && spec.clusters.len() > 1 {
        return Err(
            "cores is 0 (as many as needed), which only a platform's one cluster may say; \
                    give a count"
                .into(),
        );
    }
    if !(1.0..=MAX_ALPHA).contains(&cluster.alpha) {
        let alpha = Number(cluster.alpha);
        return Err(format!("alpha is {alpha}, but must be 1 or more, and at most {MAX_ALPHA}"));
    }
    not_negative("coefficient", cluster.coefficient)?;
    positive("work_per_cycle", cluster.work_per_cycle)?;
    numbers::instant("switch_time", cluster.switch_time)?;
    measured("idle_power", cluster.idle_power, ENERGIES)?;
    if cluster.cores == 0 && cluster.idle_power > 0.0 {
        return Err("idle_power needs a count of cores, but cores is 0 (as many as needed)".into());
    }
    let idle = cluster.idle_power * spec.deadline * f64::from(cluster.cores);
    within("the energy of idle_power until the deadline", idle, 0.0..=*ENERGIES.end())?;
    match &cluster.speeds {
        &Speeds::Range { min, max } => {
            positive("range.min", min)?;
            positive("range.max", max)?;
            if min > max {
                let (min, max) = (Number(min), Number(max));
                return Err(format!("range.min is {min}, above range.max, which is {max}"));
            }
            power_law(cluster, max)
        }
        Speeds::Levels(levels) => {
            at_most("levels", levels.len(), MAX_LEVELS)?;
            for (l, each) in levels.iter().enumerate() {
                level(each).map_err(|fault| format!("level {l}: {fault}"))?;
            }
            let by_law = levels.iter().filter(|level| level.power.is_none());
            by_law
                .map(|level| level.speed)
                .reduce(f64::max)
                .map_or(Ok(()), |top| power_law(cluster, top))
        }
    }
}

/// Lower speeds may draw a power that rounds to 0: beside that of the top speed, it is 0.
fn power_law(cluster: &Cluster, top: f64) -> Checked {
    within("speed^alpha at the top speed", top.powf(cluster.alpha), ENERGIES)?;
    if cluster.coefficient == 0.0 {
        return Ok(());
    }
    let power = power(cluster, Level::new(top, None));
    within("coefficient * speed^alpha at the top speed", power, ENERGIES)
}

fn level(level: &Level) -> Checked {
    positive("speed", level.speed)?;
    level.power.map_or(Ok(()), |power| measured("power", power, ENERGIES))
}

fn profile(profile: &Profile, spec: &Spec) -> Checked {
    numbers::name(&profile.name)?;
    if profile.modes.is_empty() {
        return Err("modes is empty; give at least one mode".into());
    }
    at_most("modes", profile.modes.len(), MAX_LEVELS)?;
    for (m, each) in profile.modes.iter().enumerate() {
        mode(each, spec).map_err(|fault| format!("mode {m}: {fault}"))?;
    }
    Ok(())
}

fn mode(mode: &Mode, spec: &Spec) -> Checked {
    positive("speed", mode.speed)?;
    measured("duration", mode.duration, TIMES)?;
    measured("energy", mode.energy, ENERGIES)?;
    let Some(cluster) = spec.clusters.get(mode.cluster as usize) else {
        let last = spec.clusters.len() - 1;
        return Err(format!("cluster is {}, but the platform's last is {last}", mode.cluster));
    };
    let idle = cluster.idle_power * mode.duration;
    within("the energy of idle_power over its duration", idle, 0.0..=*ENERGIES.end())
}

/// What keeps a cluster from running a task.
pub(super) fn lack(spec: &Spec, task: usize, cluster: usize) -> Option<&'static str> {
    match spec.tasks[task].profile {
        Some(profile) => {
            let modes = &spec.profiles[profile as usize].modes;
            let runs = modes.iter().any(|mode| mode.cluster as usize == cluster);
            (!runs).then_some("no mode in the task's profile")
        }
        None => (!has_speeds(&spec.clusters[cluster])).then_some("no speed range or levels"),
    }
}
