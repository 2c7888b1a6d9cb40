//! From a problem's message to the solver's model.

use crate::v1;
use slackline_solver::{
    Cluster, Error, Execution, Level, Link, Mode, Objective, Problem, Profile, Route, Spec, Speeds,
    Task,
};

/// Validates a problem.
///
/// # Errors
///
/// [`Error::Invalid`], with the place and the cause of the first fault.
pub fn problem(message: v1::Problem) -> Result<Problem, Error> {
    Problem::new(spec(message)?)
}

/// A problem in the solver's terms, not yet validated.
///
/// # Errors
///
/// [`Error::Invalid`] if there is no platform, the objective is unknown, or a cluster has both a
/// range and levels.
pub fn spec(message: v1::Problem) -> Result<Spec, Error> {
    let platform = message.platform.ok_or_else(|| {
        Error::Invalid("problem.platform is missing: give at least one cluster of cores".into())
    })?;
    let clusters = platform.clusters.into_iter().enumerate().map(cluster);
    let mut spec = Spec::new(
        message.tasks.into_iter().map(task).collect(),
        clusters.collect::<Result<_, _>>()?,
        message.deadline,
    );
    spec.mapping = message.mapping.into_iter().map(|order| order.tasks).collect();
    spec.profiles = message.profiles.into_iter().map(profile).collect();
    spec.now = message.now;
    spec.link = platform.link.map(link);
    spec.routes = platform.routes.into_iter().map(route).collect();
    spec.objective = objective(message.objective)?;
    spec.energy_limit = message.energy_limit;
    Ok(spec)
}

fn objective(number: i32) -> Result<Objective, Error> {
    match v1::Objective::try_from(number) {
        Ok(v1::Objective::Unspecified | v1::Objective::Energy) => Ok(Objective::Energy),
        Ok(v1::Objective::Makespan) => Ok(Objective::Makespan),
        Err(_) => Err(Error::Invalid(format!(
            "problem.objective is {number}, which is not an objective that this release knows"
        ))),
    }
}

fn link(message: v1::Link) -> Link {
    Link::new(message.latency, message.bandwidth, message.energy_per_data)
}

fn route(message: v1::Route) -> Route {
    Route::new(message.a, message.b, link(message.link.unwrap_or_default()))
}

fn task(message: v1::Task) -> Task {
    let mut task = Task::new(message.work, message.predecessors);
    task.name = message.name;
    task.release = message.release;
    task.deadline = message.deadline;
    task.profile = message.profile;
    task.data = message.data;
    task.work_by_cluster = message.work_by_cluster;
    task.cores = message.cores;
    task.execution = message.execution.map(|message| {
        let mut execution = Execution::new(message.core, message.start, message.speed);
        execution.finish = message.finish;
        execution.level = message.level;
        Box::new(execution)
    });
    task
}

fn profile(message: v1::Profile) -> Profile {
    let modes = message.modes.into_iter().map(|message| {
        let mut mode = Mode::new(message.speed, message.duration, message.energy);
        mode.cluster = message.cluster;
        mode
    });
    let mut profile = Profile::new(modes.collect());
    profile.name = message.name;
    profile
}

fn cluster((index, message): (usize, v1::Cluster)) -> Result<Cluster, Error> {
    let speeds = match message.range {
        Some(_) if !message.levels.is_empty() => {
            return Err(Error::Invalid(format!(
                "cluster {index} of the platform has both a range and levels: give one or the other"
            )));
        }
        Some(range) => Speeds::Range { min: range.min, max: range.max },
        None => Speeds::Levels(
            message.levels.iter().map(|level| Level::new(level.speed, level.power)).collect(),
        ),
    };
    let mut cluster = Cluster::new(message.cores, speeds);
    cluster.name = message.name;
    cluster.alpha = message.alpha.unwrap_or(cluster.alpha);
    cluster.coefficient = message.coefficient.unwrap_or(cluster.coefficient);
    cluster.idle_power = message.idle_power;
    cluster.work_per_cycle = message.work_per_cycle.unwrap_or(cluster.work_per_cycle);
    cluster.shared_clock = message.shared_clock;
    cluster.switch_time = message.switch_time;
    Ok(cluster)
}
