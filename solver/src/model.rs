//! A problem as its caller states it. The fields mean what they do in the API's `.proto`.
//!
//! Every struct here may gain fields: start from a constructor or `default()` and assign the rest.

/// A problem that has not been validated yet. [`Problem::new`](crate::Problem::new) does that.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// The tasks. Everything else refers to them by their position here.
    pub tasks: Vec<Task>,
    /// The processor. Core numbers run through the clusters in order.
    pub clusters: Vec<Cluster>,
    /// When every task must have finished.
    pub deadline: f64,
    /// Each core's tasks in running order, or empty to let the solver choose.
    pub mapping: Vec<Vec<u32>>,
    /// The tables that [`Task::profile`] refers to.
    pub profiles: Vec<Profile>,
    /// The present time: no task without an [`Execution`] starts earlier.
    pub now: f64,
}

impl Spec {
    /// A problem with no mapping or profiles, at time 0.
    pub fn new(tasks: Vec<Task>, clusters: Vec<Cluster>, deadline: f64) -> Self {
        Self { tasks, clusters, deadline, ..Self::default() }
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
}

impl Task {
    /// An unnamed task that may run at any time.
    pub fn new(work: f64, predecessors: Vec<u32>) -> Self {
        Self { work, predecessors, ..Self::default() }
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

/// A group of identical cores.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster {
    /// Shown in messages. May be empty.
    pub name: String,
    /// How many cores. 0, for a platform's only cluster: as many as are needed.
    pub cores: u32,
    /// The speeds that a core can run at.
    pub speeds: Speeds,
    /// A busy core draws `coefficient * speed^alpha`, unless its level has a power.
    pub alpha: f64,
    /// See `alpha`.
    pub coefficient: f64,
    /// What a core draws while it runs nothing.
    pub idle_power: f64,
    /// A task takes `work / (speed * work_per_cycle)`.
    pub work_per_cycle: f64,
    /// Whether tasks that overlap in time here must have the same speed.
    pub shared_clock: bool,
}

impl Cluster {
    /// Cores with a clock each, that draw `speed^3` and nothing when idle.
    pub fn new(cores: u32, speeds: Speeds) -> Self {
        Self {
            name: String::new(),
            cores,
            speeds,
            alpha: 3.0,
            coefficient: 1.0,
            idle_power: 0.0,
            work_per_cycle: 1.0,
            shared_clock: false,
        }
    }
}

/// The speeds of a cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Speeds {
    /// Every speed from `min` to `max`.
    Range {
        /// The lowest speed.
        min: f64,
        /// The highest speed.
        max: f64,
    },
    /// These speeds, in any order. A cluster with none runs only tasks that have a profile.
    Levels(Vec<Level>),
}

/// One discrete speed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// The speed.
    pub speed: f64,
    /// What a busy core draws. `None`: the cluster's power law decides.
    pub power: Option<f64>,
}

impl Level {
    /// A level with a measured power, or else that of the cluster's law.
    pub fn new(speed: f64, power: Option<f64>) -> Self {
        Self { speed, power }
    }
}
