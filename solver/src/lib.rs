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
mod graph;
mod infeasible;
mod instance;
mod levels;
mod model;
mod paper;
mod schedule;
mod search;
mod solve;
mod ways;

pub use check::{Itemised, Switch, Transfer, Violation, check, itemise};
pub use model::{
    Algorithm, Cluster, ConvexSolver, Error, Execution, Interrupt, Level, Link, Mode, OPTIMAL_GAP,
    Objective, Options, Outcome, Plan, Problem, Profile, Route, Slot, Solution, Spec, Speeds, Stop,
    TIME_TOLERANCE, Task, Units, limits,
};
pub use schedule::flat_out_makespan;
pub use solve::{heft, solve, solve_reporting};

/// Searches draw from this generator, always with the same seed, so that they repeat exactly.
type Random = rand_pcg::Pcg32;
