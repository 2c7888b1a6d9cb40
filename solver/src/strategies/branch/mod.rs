//! Branch and bound over lists, through the placer, for the least energy of a window whose tasks
//! have finitely many choices.
//!
//! Every valid schedule is matched by placing its tasks in order of start. So a node is a partial
//! list, and a child adds one task in one choice on one core, no earlier than the last start, and
//! at that same time only if its number is higher. A child is cut off if
//!
//! - its [outlook](outlook::Outlook), a bound on the energy still to come, cannot beat the cutoff;
//! - the task could have started before the last one, so that another list covers it;
//! - it only swaps like tasks or like cores; or
//! - a state in the [memo](memo::Memo) has the same tasks done, no later and on no more energy.

mod memo;
mod outlook;
mod symmetry;
mod tree;

pub(super) use outlook::{PerPrice, price_sets};
pub(super) use symmetry::{core_classes, earlier_twins};
pub(super) use tree::{Event, ListTree, MOST_TASKS, children_of};
