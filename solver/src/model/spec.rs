//! A problem as its caller states it. The fields mean what they do in the API's `.proto`.
//!
//! Every struct here may gain fields: start from a constructor or `default()` and assign the rest.

use super::platform::{Cluster, Link, Route};

/// A problem that has not been validated yet. [`Problem::new`](crate::Problem::new) does that.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// The tasks. Everything else refers to them by their position here.
    pub tasks: Vec<Task>,
    /// The processor. Core numbers run through the clusters in order.
    pub clusters: Vec<Cluster>,
    /// When every task must have finished. Under [`Objective::Makespan`], 0 sets no deadline.
    pub deadline: f64,
    /// Each core's tasks in running order, or empty to let the solver choose.
    pub mapping: Vec<Vec<u32>>,
    /// The tables that [`Task::profile`] refers to.
    pub profiles: Vec<Profile>,
    /// The present time: no task without an [`Execution`] starts earlier.
    pub now: f64,
    /// The link between any two cores that no route covers. `None`: transfers there are free.
    pub link: Option<Link>,
    /// Links between particular clusters.
    pub routes: Vec<Route>,
    /// What to minimise.
    pub objective: Objective,
    /// Under [`Objective::Makespan`]: the most energy that the plan may take.
    pub energy_limit: Option<f64>,
}

/// What a plan is to minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The energy from time 0 to the deadline.
    #[default]
    Energy,
    /// When the last task finishes. Energy is counted up to then.
    Makespan,
}

impl Spec {
    /// A problem with no mapping or profiles, at time 0.
    pub fn new(tasks: Vec<Task>, clusters: Vec<Cluster>, deadline: f64) -> Self {
        Self { tasks, clusters, deadline, ..Self::default() }
    }

    /// The deadline, or infinity if there is none.
    pub(crate) fn due(&self) -> f64 {
        if self.deadline > 0.0 { self.deadline } else { f64::INFINITY }
    }

    /// Every link that the platform states.
    pub(crate) fn links(&self) -> impl Iterator<Item = Link> + '_ {
        self.link.into_iter().chain(self.routes.iter().map(|route| route.link))
    }

    /// Whether any edge could take time or energy.
    pub(crate) fn has_transfers(&self) -> bool {
        let has_edges = || self.tasks.iter().any(|task| !task.predecessors.is_empty());
        let has_data = || self.tasks.iter().flat_map(|task| &task.data).any(|&data| data > 0.0);
        let charges_data = |link: Link| link.bandwidth.is_some() || link.energy_per_data > 0.0;
        (self.links().any(|link| link.latency > 0.0) && has_edges())
            || (self.links().any(charges_data) && has_data())
    }
}

/// One piece of work.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Task {
    /// Shown in messages. May be empty.
    pub name: String,
    /// At 0 the task takes no time and holds no core.
    pub work: f64,
    /// The tasks that must finish first.
    pub predecessors: Vec<u32>,
    /// The earliest start.
    pub release: f64,
    /// The latest finish, besides the problem's deadline.
    pub deadline: Option<f64>,
    /// The profile whose modes replace `work`.
    pub profile: Option<u32>,
    /// Set once the task has started.
    pub execution: Option<Box<Execution>>,
    /// Empty, or entry `i` is the amount of data that `predecessors[i]` sends.
    pub data: Vec<f64>,
    /// Empty, or the task's work on each cluster, in place of `work`.
    pub work_by_cluster: Vec<f64>,
    /// Empty, or the only cores that the task may run on.
    pub cores: Vec<u32>,
}

impl Task {
    /// An unnamed task that may run at any time.
    pub fn new(work: f64, predecessors: Vec<u32>) -> Self {
        Self { work, predecessors, ..Self::default() }
    }

    pub(crate) fn work_on(&self, cluster: usize) -> f64 {
        self.work_by_cluster.get(cluster).copied().unwrap_or(self.work)
    }

    /// Each predecessor, and the data that it sends.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let data = self.data.iter().copied().chain(std::iter::repeat(0.0));
        self.predecessors.iter().map(|&p| p as usize).zip(data)
    }
}

/// Where and how a task ran, or is running.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Execution {
    /// The core that it started on.
    pub core: u32,
    /// When it started.
    pub start: f64,
    /// Its speed.
    pub speed: f64,
    /// When it finished or is expected to. `None`: when its work is done, and not before now.
    pub finish: Option<f64>,
    /// Its level or mode. `None`: the first with that speed.
    pub level: Option<u32>,
}

impl Execution {
    /// A task that is still running.
    pub fn new(core: u32, start: f64, speed: f64) -> Self {
        Self { core, start, speed, ..Self::default() }
    }
}

/// Measurements of one kind of task.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Shown in messages. May be empty.
    pub name: String,
    /// The ways to run it.
    pub modes: Vec<Mode>,
}

impl Profile {
    /// An unnamed profile.
    pub fn new(modes: Vec<Mode>) -> Self {
        Self { modes, ..Self::default() }
    }
}

/// One measured way to run a kind of task.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// The clock at which it was measured.
    pub speed: f64,
    /// How long the task takes.
    pub duration: f64,
    /// All that the core uses in that time.
    pub energy: f64,
    /// The cluster that it runs on.
    pub cluster: u32,
}

impl Mode {
    /// A mode on the first cluster.
    pub fn new(speed: f64, duration: f64, energy: f64) -> Self {
        Self { speed, duration, energy, cluster: 0 }
    }
}
