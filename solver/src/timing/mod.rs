//! From a list of tasks, their choices and their cores to times and energy.
//!
//! The [`Placer`] alone knows when a task can start, and every [`Schedule`] comes out of it. The
//! list schedulers here only propose a list and cores.

mod cores;
mod draft;
mod flat_out;
mod graham;
mod greedy;
mod heft;
mod insertion;
mod justify;
mod keyed;
mod load;
mod order;
mod placer;
mod schedule;
mod slots;
mod window;

pub(crate) use draft::Draft;
pub(crate) use flat_out::flat_out;
pub use flat_out::flat_out_makespan;
pub(crate) use graham::{Direction, dispatch, list_schedule};
pub(crate) use heft::heft;
pub(crate) use insertion::insert;
pub(crate) use justify::Justifier;
pub(crate) use keyed::{by_priority, by_start};
pub(crate) use order::Order;
pub(crate) use placer::{Placer, Spot};
pub(crate) use schedule::Schedule;
pub(crate) use slots::{from_slots, to_slots};
pub(crate) use window::{Placement, Window};
