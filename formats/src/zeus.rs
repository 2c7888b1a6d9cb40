//! The file of frequencies that Zeus's pipeline frequency optimizer loads.

use crate::document::Step;
use crate::error::Error;
use slackline_proto::v1::Slot;
use std::collections::BTreeMap;

const HERTZ_IN_MEGAHERTZ: f64 = 1e6;

/// A pipeline's plan as Zeus's `PointSolution` scheduler reads it: a Python list with a list for
/// each stage, of `(instruction, MHz)` in running order. The file's name must end in `.py`.
///
/// `steps` is [`Document::steps`](crate::Document::steps), and `slots` are the plan's.
///
/// # Errors
///
/// If the problem is no pipeline, the slots are not its own, or a speed is no whole number of
/// megahertz, which is all that a GPU's clock can be set to.
pub fn zeus_schedule(steps: &[Step], slots: &[Slot]) -> Result<String, Error> {
    if steps.is_empty() {
        return Err(Error::new("Zeus takes the plan of a pipeline; give a pipeline's profile"));
    }
    if steps.len() != slots.len() {
        let (slots, steps) = (slots.len(), steps.len());
        return Err(Error::new(format!("the plan has {slots} slots for {steps} steps")));
    }
    let mut order: Vec<_> = steps.iter().zip(slots).collect();
    order.sort_by(|(_, a), (_, b)| a.start.total_cmp(&b.start));
    let mut stages: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    for (step, slot) in order {
        let instruction = if step.backward { "backward" } else { "forward" };
        let megahertz = slot.speed / HERTZ_IN_MEGAHERTZ;
        if megahertz < 1.0 || megahertz.fract() != 0.0 {
            return Err(Error::new(format!(
                "Zeus sets clocks in whole MHz, and stage {} runs at {megahertz} MHz; give the \
                 clocks that were set, and not those that were measured",
                step.stage
            )));
        }
        stages.entry(step.stage).or_default().push(format!("(\"{instruction}\", {megahertz})"));
    }
    let lines: String = stages.values().map(|steps| format!("[{}],\n", steps.join(", "))).collect();
    Ok(format!("[\n{lines}]\n"))
}
