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

// Each module imports only from those in the groups above its own.
mod graph;
mod random;

mod model;

mod budget;
mod check;
mod instance;

mod convex;
mod timing;

mod levels;
mod search;

mod bounds;
#[cfg(feature = "highs")]
mod mip;

mod paper;
mod strategies;

mod auto;

mod solve;

#[cfg(test)]
extern crate self as slackline_solver;
#[cfg(test)]
mod tests;

pub use check::{Itemised, Switch, Transfer, Violation, check, itemise};
pub use model::{
    Algorithm, Cluster, ConvexSolver, Error, Execution, Interrupt, Level, Link, Mode, OPTIMAL_GAP,
    Objective, Options, Outcome, Plan, Problem, Profile, Route, Slot, Solution, Spec, Speeds, Stop,
    TIME_TOLERANCE, Task, Units, limits,
};
pub use solve::{heft, solve, solve_reporting};
pub use timing::flat_out_makespan;
