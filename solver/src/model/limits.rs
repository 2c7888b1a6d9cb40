//! The largest problem that [`Problem::new`](crate::Problem::new) accepts. Releases may raise these.

/// Tasks in a problem.
pub const MAX_TASKS: usize = 500_000;
/// Entries in all lists of predecessors together.
pub const MAX_EDGES: usize = 5_000_000;
/// Clusters in a platform.
pub const MAX_CLUSTERS: usize = 64;
/// Cores in a platform, and entries in a mapping.
pub const MAX_CORES: usize = 1_000_000;
/// Levels in a cluster, and modes in a profile.
pub const MAX_LEVELS: usize = 1_024;
/// Modes in all profiles together.
pub const MAX_MODES: usize = 2_000_000;
/// Over all tasks that have a `work_by_cluster`: their number times the platform's levels, a range
/// counting as 32.
pub const MAX_UNLIKE_LEVELS: usize = 8_000_000;
/// Entries in all tasks' lists of cores together.
pub const MAX_PINS: usize = 5_000_000;
/// Bytes in which the exact search remembers the states that it has seen. It goes on without
/// remembering more once they are used up.
pub const MAX_SEARCH_BYTES: usize = 32 << 20;
/// The exponent of a power law. Beyond it, the last digit of a speed would decide its power.
pub const MAX_ALPHA: f64 = 1e6;
/// Bytes in the name of a task, cluster or profile.
pub const MAX_NAME_BYTES: usize = 1_024;
