//! Plans as messages, and back.

use crate::v1;
use slackline_solver::{Plan, Slot};

/// A plan as a message.
pub fn plan(plan: &Plan) -> v1::Plan {
    let slots = plan.slots.iter().map(|slot| v1::Slot {
        core: slot.core,
        start: slot.start,
        finish: slot.finish,
        speed: slot.speed,
        level: slot.level,
    });
    v1::Plan { energy: plan.energy, makespan: plan.makespan, slots: slots.collect() }
}

/// A plan's slots, ready for [`slackline_solver::check`].
pub fn slots(plan: &v1::Plan) -> Vec<Slot> {
    let slot =
        |slot: &v1::Slot| Slot::new(slot.core, slot.start, slot.finish, slot.speed, slot.level);
    plan.slots.iter().map(slot).collect()
}
