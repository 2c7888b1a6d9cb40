//! Reads a plan: for `check`, or to start a search from.

use super::file;
use crate::failure::Failure;
use crate::host::Host;
use slackline_formats::{PlanFile, ReadOptions, read_plan};
use slackline_proto::v1::{Plan, Problem, Slot, Task};
use std::path::Path;

/// A plan's file, in which each slot has its level.
pub fn plan_file(
    path: &Path,
    problem: &Problem,
    options: &ReadOptions,
    host: &dyn Host,
) -> Result<PlanFile, Failure> {
    let name = file::name(path);
    let mut plan = read_plan(&file::read(path, host)?, problem, options)
        .map_err(|error| Failure::in_file(&name, &error))?;
    plan.warnings.iter().for_each(|line| host.warning(&format!("{name}: {line}")));
    plan.fill_levels(problem);
    Ok(plan)
}

/// The plan of `--start-from`, which needs one slot for each task that has not started.
pub fn earlier_plan(
    path: &Path,
    problem: &Problem,
    options: &ReadOptions,
    host: &dyn Host,
) -> Result<Plan, Failure> {
    let plan = plan_file(path, problem, options, host)?;
    let misfit = |fault: &str, line| {
        let message = format!("{fault}; --start-from takes a plan for the same tasks");
        Failure::bad_input(message).at(&file::name(path), line)
    };
    if let Some(&line) = plan.surplus.first() {
        return Err(misfit("this slot is one too many", Some(line)));
    }
    let slot = |(position, (slot, task)): (usize, (&Option<Slot>, &Task))| {
        let slot = slot.or(task.execution.map(|_| Slot::default()));
        slot.ok_or_else(|| misfit(&format!("task {position} {:?} has no slot", task.name), None))
    };
    let slots = plan.slots.iter().zip(&problem.tasks).enumerate().map(slot);
    Ok(Plan { slots: slots.collect::<Result<_, _>>()?, ..Plan::default() })
}
