//! What a task takes when it runs as its slot says.

use crate::model::label::Number;
use crate::model::{Cluster, Slot, Spec, Speeds};

pub(super) struct Usage {
    pub cluster: usize,
    pub duration: f64,
    /// All that the core uses in that time.
    pub energy: f64,
}

/// What a task's slot takes, or the rest of a sentence on why the task cannot run like that.
#[inline]
pub(super) fn of(spec: &Spec, task: usize, slot: &Slot) -> Result<Usage, String> {
    let (task, speed) = (&spec.tasks[task], slot.speed);
    let index = home(&spec.clusters, slot.core)
        .ok_or_else(|| format!("is on core {}, which the platform does not have", slot.core))?;
    if !task.cores.is_empty() && !task.cores.contains(&slot.core) {
        return Err(format!("is on core {}, which its cores do not list", slot.core));
    }
    if let Some(profile) = task.profile {
        let mode = named(slot, &spec.profiles[profile as usize].modes, "mode", |mode| mode.speed)?;
        if mode.cluster as usize != index {
            let (here, there) =
                (spec.cluster_label(index), spec.cluster_label(mode.cluster as usize));
            return Err(format!("is on {here}, but its mode belongs to {there}"));
        }
        return Ok(Usage { cluster: index, duration: mode.duration, energy: mode.energy });
    }
    let cluster = &spec.clusters[index];
    let measured = match &cluster.speeds {
        Speeds::Range { .. } if let Some(level) = slot.level => {
            return Err(format!("has level {level}, but its core has a speed range and no levels"));
        }
        &Speeds::Range { min, max } if (min..=max).contains(&speed) => None,
        &Speeds::Range { min, max } => {
            let [speed, min, max] = [speed, min, max].map(Number);
            return Err(format!("has speed {speed}, outside its core's range of {min} to {max}"));
        }
        Speeds::Levels(levels) => named(slot, levels, "level", |level| level.speed)?.power,
    };
    let power = measured.unwrap_or_else(|| {
        let cubic = cluster.alpha == 3.0;
        cluster.coefficient * if cubic { speed * speed * speed } else { speed.powf(cluster.alpha) }
    });
    let duration = task.work_on(index) / (speed * cluster.work_per_cycle);
    Ok(Usage { cluster: index, duration, energy: power * duration })
}

pub(super) fn home(clusters: &[Cluster], mut core: u32) -> Option<usize> {
    for (index, cluster) in clusters.iter().enumerate() {
        if cluster.cores == 0 || core < cluster.cores {
            return Some(index);
        }
        core -= cluster.cores;
    }
    None
}

/// The level or mode that a slot names, which must have the slot's speed.
fn named<'a, T>(
    slot: &Slot,
    choices: &'a [T],
    kind: &str,
    speed: impl Fn(&T) -> f64,
) -> Result<&'a T, String> {
    let level = slot.level.ok_or_else(|| format!("has no level, but must name its {kind}"))?;
    let choice = choices.get(level as usize).ok_or_else(|| {
        format!("has level {level}, but there are {} {kind}s, counted from 0", choices.len())
    })?;
    if speed(choice) != slot.speed {
        let (given, listed) = (Number(slot.speed), Number(speed(choice)));
        return Err(format!("has speed {given}, but {kind} {level} has speed {listed}"));
    }
    Ok(choice)
}
