//! The rules for one task at a time, and the list of the rules that a plan breaks.

use super::usage::{self, Usage};
use crate::model::label::Number;
use crate::model::{Problem, Slot, Spec, Started};

/// One rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Violation {
    /// The task at fault, if it is one task's.
    pub task: Option<u32>,
    /// What is wrong, with the tasks' names.
    pub message: String,
}

pub(super) struct Checker<'a> {
    pub spec: &'a Spec,
    pub slots: &'a [Slot],
    pub tolerance: f64,
    has_history: bool,
    pub violations: Vec<Violation>,
}

impl<'a> Checker<'a> {
    /// `end` is the time up to which the plan is counted.
    pub fn new(problem: &'a Problem, slots: &'a [Slot], end: f64) -> Self {
        let (tolerance, has_history) = (problem.tolerance(end), !problem.started.is_empty());
        Self { spec: problem.spec(), slots, tolerance, has_history, violations: Vec::new() }
    }

    #[cold]
    pub fn report(&mut self, task: usize, fault: std::fmt::Arguments) {
        let message = format!("{} {fault}", self.spec.task_label(task));
        self.violations.push(Violation { task: Some(task as u32), message });
    }

    pub fn is_history(&self, task: usize) -> bool {
        self.has_history && self.spec.tasks[task].execution.is_some()
    }

    /// Whether `b` starts while `a` has yet to finish.
    pub fn too_soon(&self, a: usize, b: usize) -> bool {
        self.slots[a].finish > self.slots[b].start + self.tolerance
    }

    /// Checks a task's window and predecessors. False if its times are not even numbers.
    pub fn times(&mut self, j: usize) -> bool {
        let (spec, Slot { start, finish, .. }) = (self.spec, self.slots[j]);
        let (task, starts, finishes) = (&spec.tasks[j], Number(start), Number(finish));
        if !(start.is_finite() && finish.is_finite()) {
            self.report(j, format_args!("runs from {starts} to {finishes}; times must be finite"));
            return false;
        }
        if finish > spec.due() + self.tolerance {
            let due = Number(spec.deadline);
            self.report(j, format_args!("finishes at {finishes}, after the deadline, {due}"));
        }
        if self.is_history(j) {
            return true;
        }
        if let Some(due) = task.deadline.filter(|due| finish > due + self.tolerance).map(Number) {
            self.report(j, format_args!("finishes at {finishes}, after its own deadline, {due}"));
        }
        if start < task.release.max(spec.now) - self.tolerance {
            let what = if spec.now > task.release { "now" } else { "its release" };
            let earliest = Number(task.release.max(spec.now));
            self.report(j, format_args!("starts at {starts}, before {what}, {earliest}"));
        }
        if task.predecessors.iter().any(|&p| self.too_soon(p as usize, j)) {
            let mut unfinished: Vec<usize> =
                task.predecessors.iter().map(|&p| p as usize).collect();
            unfinished.retain(|&p| self.too_soon(p, j));
            unfinished.sort_unstable();
            unfinished.dedup();
            for p in unfinished {
                let (other, end) = (spec.task_label(p), Number(self.slots[p].finish));
                self.report(
                    j,
                    format_args!(
                        "starts at {starts}, before its predecessor {other} finishes at {end}"
                    ),
                );
            }
        }
        true
    }

    /// Checks a task's core, speed and duration. `None` if it cannot run that way at all.
    pub fn usage(&mut self, j: usize, started: Option<&Started>) -> Option<Usage> {
        let slot = &self.slots[j];
        if let Some(started) = started {
            return self.repeats(j, started);
        }
        let usage = usage::of(self.spec, j, slot)
            .map_err(|fault| self.report(j, format_args!("{fault}")))
            .ok()?;
        let length = slot.finish - slot.start;
        if (length - usage.duration).abs() > self.tolerance {
            let [length, needed, speed] = [length, usage.duration, slot.speed].map(Number);
            self.report(
                j,
                format_args!("runs for {length}, but its duration at speed {speed} is {needed}"),
            );
        }
        Some(usage)
    }

    fn repeats(&mut self, j: usize, started: &Started) -> Option<Usage> {
        let (slot, fact) = (self.slots[j], started.slot);
        let same = (slot.core, slot.speed) == (fact.core, fact.speed)
            && (fact.level.is_none() || slot.level == fact.level)
            && (slot.start - fact.start).abs() <= self.tolerance
            && (slot.finish - fact.finish).abs() <= self.tolerance;
        if !same {
            let [start, finish, speed] = [fact.start, fact.finish, fact.speed].map(Number);
            let level = fact.level.map_or(String::new(), |level| format!(" (level {level})"));
            let fact = format!("core {}, from {start} to {finish}, at speed {speed}", fact.core);
            self.report(j, format_args!("does not repeat its execution: {fact}{level}"));
            return None;
        }
        let (cluster, duration) = (started.cluster as usize, fact.finish - fact.start);
        Some(Usage { cluster, duration, energy: started.energy })
    }

    pub fn mapping(&mut self) {
        let spec = self.spec;
        for (core, order) in spec.mapping.iter().enumerate() {
            let mut previous = None;
            for j in order.iter().map(|&task| task as usize) {
                let actual = self.slots[j].core;
                if actual as usize != core {
                    self.report(
                        j,
                        format_args!("is on core {actual}, but the mapping says {core}"),
                    );
                }
                if let Some(p) = previous.filter(|&p| self.too_soon(p, j) && !self.is_history(j)) {
                    let other = spec.task_label(p);
                    self.report(
                        j,
                        format_args!("starts before {other} finishes, against the mapping's order"),
                    );
                }
                previous = Some(j);
            }
        }
    }
}
