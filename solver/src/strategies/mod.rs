//! Ways to find better schedules: one file or folder for each.

pub(crate) mod allocation;
mod anneal;
pub(crate) mod annealing;
mod branch;
pub(crate) mod convex;
pub(crate) mod elastic_annealing;
pub(crate) mod exact;
pub(crate) mod exact_ranges;
pub(crate) mod first_plan;
#[cfg(feature = "highs")]
pub(crate) mod highs;
pub(crate) mod lists;
pub(crate) mod phases;
pub(crate) mod priced_lists;
pub(crate) mod ranked_lists;
pub(crate) mod repacking;
mod settings;
mod shares;
pub(crate) mod speeds;
pub(crate) mod sweeps;
pub(crate) mod window_annealing;
pub(crate) mod window_exact;
mod windows;

pub(crate) use shares::FEW_TASKS;
