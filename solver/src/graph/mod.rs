//! Graphs of tasks, with nothing of processors.

mod dag;
mod lists;
pub(crate) mod series_parallel;

pub(crate) use dag::{Dag, PerEdge, earlier, later};
pub(crate) use lists::Lists;
