//! AUTO: an anytime search for every problem.
//!
//! It makes a first plan whatever the budget, and then gives turns to a list of strategies and
//! bounds, one list for each objective. No step depends on the time except in whether it is taken,
//! so a search that ends by itself always ends the same way.

mod energy;
mod makespan;
mod probes;
mod run;

pub(crate) use run::{default_gap, run};
