//! A processor as its caller states it: clusters of cores, and the links between them.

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
    /// Two tasks on one clock at different speeds lie at least this far apart.
    pub switch_time: f64,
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
            switch_time: 0.0,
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

/// What it takes to send data from one core to another.
///
/// An edge between tasks on different cores delays the later one by `latency + data / bandwidth`,
/// and takes `data * energy_per_data`. Transfers hold no core and do not slow each other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The delay of every transfer, even one of no data.
    pub latency: f64,
    /// Data for each unit of time. `None`: unlimited.
    pub bandwidth: Option<f64>,
    /// The energy for each unit of data.
    pub energy_per_data: f64,
}

impl Link {
    /// A link from its parts.
    pub fn new(latency: f64, bandwidth: Option<f64>, energy_per_data: f64) -> Self {
        Self { latency, bandwidth, energy_per_data }
    }
}

/// The link between two clusters, both ways. With `a == b`, that between one cluster's cores.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// One cluster.
    pub a: u32,
    /// The other.
    pub b: u32,
    /// What joins them.
    pub link: Link,
}

impl Route {
    /// A route from its parts.
    pub fn new(a: u32, b: u32, link: Link) -> Self {
        Self { a, b, link }
    }
}
