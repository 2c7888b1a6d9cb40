//! How to solve a problem.

use super::plan::Plan;
use super::units::Units;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// AUTO, and the seven algorithms of Simon, Falk, Megow and Teich.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// An anytime search that takes every problem.
    #[default]
    Auto,
    /// Continuous speeds on a series-parallel order, in closed form.
    SpgSpeed,
    /// Continuous speeds on any graph, by convex optimisation.
    CvxSpeed,
    /// Cores and continuous speeds, approximately.
    ApxSched,
    /// Levels, by rounding up.
    ApxDSpeed,
    /// Levels, by integer programming.
    IlpDSpeed,
    /// Cores and levels, approximately.
    ApxDSched,
    /// Cores and levels, by integer programming.
    IlpDSched,
}

impl Algorithm {
    /// Every algorithm, AUTO first.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::SpgSpeed,
        Self::CvxSpeed,
        Self::ApxSched,
        Self::ApxDSpeed,
        Self::IlpDSpeed,
        Self::ApxDSched,
        Self::IlpDSched,
    ];

    /// Its name in messages, such as `APX-D-speed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "AUTO",
            Self::SpgSpeed => "SPG-speed",
            Self::CvxSpeed => "CVX-speed",
            Self::ApxSched => "APX-sched",
            Self::ApxDSpeed => "APX-D-speed",
            Self::IlpDSpeed => "ILP-D-speed",
            Self::ApxDSched => "APX-D-sched",
            Self::IlpDSched => "ILP-D-sched",
        }
    }

    /// The budget of a request that gives none.
    pub fn default_budget(self) -> Duration {
        match self {
            Self::Auto => Duration::from_millis(100),
            _ => Duration::from_secs(5),
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What solves the convex programs of the paper's algorithms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConvexSolver {
    /// Slackline's own interior-point method, with Clarabel to fall back on.
    #[default]
    Network,
    /// Clarabel alone: the reference in tests and benchmarks.
    Clarabel,
}

/// Asks a running solve to answer with what it has. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Raises the flag, for good.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How to solve a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// How long the solve may take. `None`: [`Algorithm::default_budget`]. AUTO finds its first
    /// plan however small this is.
    pub budget: Option<Duration>,
    /// The search ends once it has proved this gap. `None`: the algorithm's default.
    pub target_gap: Option<f64>,
    /// What solves the convex programs of the paper's algorithms.
    pub convex_solver: ConvexSolver,
    /// Ends the solve early, from another thread.
    pub interrupt: Interrupt,
    /// For AUTO: an earlier plan for these tasks. If its cores, order and speeds still meet the
    /// deadlines, the answer is no worse, whatever the budget. Otherwise it is a hint.
    pub start_from: Option<Plan>,
    /// How [`Solution::detail`](crate::Solution::detail) writes times and energies.
    pub units: Units,
}

impl Options {
    /// The defaults of an algorithm.
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, ..Self::default() }
    }
}
