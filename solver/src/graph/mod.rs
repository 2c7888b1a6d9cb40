//! Graphs of tasks, with nothing of processors.

pub(crate) mod dag;
mod lists;
pub(crate) mod series_parallel;

pub(crate) use dag::{Dag, earlier, later};
pub(crate) use lists::Lists;
