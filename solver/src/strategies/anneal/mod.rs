//! Simulated annealing over a window's list, choices and cores, on any platform.
//!
//! A state is timed by the placer, so it keeps every rule but the deadlines. Its cost is its energy
//! plus a price on lateness. The price rises while the state is late and falls while it is on time,
//! which keeps the walk near the deadline, where the best plans are. Under the makespan objective the
//! cost is the lateness alone.

mod elastic;
mod moves;
mod run;
mod state;

pub(super) use run::{Cooling, Goal, anneal, any_heat};
