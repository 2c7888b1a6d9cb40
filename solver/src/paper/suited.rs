//! Which problems each of the paper's algorithms takes.

use crate::model::Algorithm::{
    self, ApxDSched, ApxDSpeed, ApxSched, CvxSpeed, IlpDSched, IlpDSpeed,
};
use crate::model::{Error, Objective, Problem, Spec, Speeds};

/// Refuses a problem that the algorithm does not cover, and names one that does.
pub(crate) fn ensure_suited(algorithm: Algorithm, problem: &Problem) -> Result<(), Error> {
    let spec = problem.spec();
    if let Some(feature) = beyond_the_model(spec) {
        return Err(Error::Unsuited(format!("{algorithm} does not cover {feature}; use AUTO")));
    }
    let cluster = &spec.clusters[0];
    let has_levels = matches!(cluster.speeds, Speeds::Levels(_));
    let mapped = !spec.mapping.is_empty();
    let cores_given = mapped || cluster.cores == 0 || cluster.cores as usize >= spec.tasks.len();
    let needs_levels = matches!(algorithm, ApxDSpeed | IlpDSpeed | ApxDSched | IlpDSched);
    let chooses_cores = matches!(algorithm, ApxSched | ApxDSched | IlpDSched);
    let misfit = if has_levels && !needs_levels {
        "needs a continuous speed range, and this cluster has levels"
    } else if needs_levels && !has_levels {
        "needs levels, and this cluster has a continuous speed range"
    } else if chooses_cores && mapped {
        "chooses the cores, and this problem gives a mapping"
    } else if !chooses_cores && !cores_given {
        "chooses only speeds, so it needs a mapping, or cores = 0 (as many as needed)"
    } else if matches!(algorithm, IlpDSpeed | IlpDSched) && !cfg!(feature = "highs") {
        "is absent: this build has no ILP algorithms, as it was made without HiGHS"
    } else {
        return Ok(());
    };
    let fitting = match (has_levels, cores_given) {
        (false, true) => CvxSpeed,
        (false, false) => ApxSched,
        (true, true) => ApxDSpeed,
        (true, false) => ApxDSched,
    };
    Err(Error::Unsuited(format!("{algorithm} {misfit}; use {fitting} or AUTO")))
}

/// The first thing that the paper's processor and tasks do not have.
fn beyond_the_model(spec: &Spec) -> Option<String> {
    let [cluster] = &spec.clusters[..] else { return Some("several clusters".into()) };
    let measured = match &cluster.speeds {
        Speeds::Levels(levels) => levels.iter().any(|level| level.power.is_some()),
        Speeds::Range { .. } => false,
    };
    let features = [
        (measured, "levels with a measured power"),
        (cluster.idle_power > 0.0, "idle power"),
        (cluster.shared_clock, "a shared clock"),
        (cluster.switch_time > 0.0, "a switch time"),
        (spec.has_transfers(), "transfers"),
        (spec.objective != Objective::Energy, "the makespan objective"),
        (spec.now > 0.0, "replanning (now is above 0)"),
    ];
    if let Some((_, feature)) = features.into_iter().find(|&(present, _)| present) {
        return Some(feature.into());
    }
    spec.tasks.iter().enumerate().find_map(|(j, task)| {
        let feature = if task.profile.is_some() {
            "a profile"
        } else if task.execution.is_some() {
            "an execution"
        } else if !task.cores.is_empty() {
            "a list of cores"
        } else if !task.work_by_cluster.is_empty() {
            "a work_by_cluster"
        } else if task.release > 0.0 {
            "a release time"
        } else if task.deadline.is_some_and(|own| own < spec.deadline) {
            "a deadline of its own"
        } else {
            return None;
        };
        Some(format!("a task with {feature}, such as {}", spec.task_label(j)))
    })
}
