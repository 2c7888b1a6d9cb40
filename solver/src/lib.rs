//! Energy-minimal scheduling of task graphs: the model, the algorithms and the plan checker.
//!
//! ```
//! use slackline_solver::{Cluster, Options, Problem, Spec, Speeds, Task, solve};
//!
//! let tasks = vec![Task::new(1.0, vec![]), Task::new(3.0, vec![0])];
//! let cluster = Cluster::new(2, Speeds::Range { min: 0.1, max: 1.0 });
//! let problem = Problem::new(Spec::new(tasks, vec![cluster], 8.0))?;
//! let plan = solve(&problem, &Options::default())?.plan.expect("half speed meets the deadline");
//! assert!((plan.energy - 1.0).abs() < 1e-4);
//! # Ok::<(), slackline_solver::Error>(())
//! ```

mod anneal;
mod auto;
mod check;
mod clock;
mod convex;
mod cost;
mod dag;
mod error;
mod infeasible;
mod instance;
mod label;
mod levels;
pub mod limits;
mod lists;
mod model;
mod options;
mod paper;
mod plan;
mod problem;
mod schedule;
mod search;
mod series_parallel;
mod solution;
mod solve;
mod validate;
mod ways;

pub use check::{Violation, check};
pub use error::Error;
pub use model::{Cluster, Execution, Level, Mode, Profile, Spec, Speeds, Task};
pub use options::{Algorithm, ConvexSolver, Interrupt, Options};
pub use plan::{Plan, Slot, TIME_TOLERANCE};
pub use problem::Problem;
pub use schedule::flat_out_makespan;
pub use solution::{OPTIMAL_GAP, Outcome, Solution, Stop};
pub use solve::{solve, solve_reporting};

/// Searches draw from this generator, always with the same seed, so that they repeat exactly.
type Random = rand_pcg::Pcg32;
