//! The exact search for small problems with continuous speeds: branch and bound on convex programs.
//!
//! A node relaxes the problem to a convex program, by leaving out every rule that it has not decided.
//! Its solution then breaks some rule, and the children are the ways to keep that rule:
//!
//! | broken | children |
//! |---|---|
//! | Two tasks overlap on a core | Either goes first |
//! | Two tasks clash on a clock | Either goes first, with the switch, or they share a speed |
//! | A task has no core | One for each core that differs from those before |
//! | A task is between two levels | The faster levels, or the slower |
//! | Tasks that share a speed differ | Both above a speed between theirs, or both below |

mod conflicts;
mod method;
mod node;

pub(crate) use method::METHOD;
