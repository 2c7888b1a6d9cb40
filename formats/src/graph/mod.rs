//! The ways in which readers build a task graph.

mod attributed;
mod attributes;
mod builder;
mod choice;
mod labels;
mod nodes;
mod order;
mod periodic;
mod roles;
mod workflow;

pub use attributed::AttributedGraph;
pub(crate) use attributed::UNDIRECTED;
pub use attributes::Attribute;
pub(crate) use builder::{Graph, check_room};
pub(crate) use choice::{Choice, choose, choose_one};
pub(crate) use order::{check_order, last_tasks};
pub(crate) use periodic::{Application, unroll};
pub(crate) use workflow::{Access, Job, Workflow};
