//! The plan checker. It reads the problem as stated, and shares no logic with the algorithms.
//!
//! Tasks that have started are history: their slots must repeat it, and it is not judged against
//! itself. Every rule between a started task and another one holds as usual.

mod cost;
mod overlaps;

use crate::label::Number;
use crate::problem::Started;
use crate::{Problem, Slot, Spec};
use cost::Cost;
use overlaps::Span;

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

/// Checks a schedule, and works out its energy afresh.
///
/// # Errors
///
/// Every rule that the schedule breaks.
pub fn check(problem: &Problem, slots: &[Slot]) -> Result<f64, Vec<Violation>> {
    let spec = problem.spec();
    if slots.len() != spec.tasks.len() {
        let message = format!("the plan has {} slots for {} tasks", slots.len(), spec.tasks.len());
        return Err(vec![Violation { task: None, message }]);
    }
    let tolerance = crate::plan::tolerance(problem);
    let has_history = !problem.started.is_empty();
    let mut checker = Checker { spec, slots, tolerance, has_history, violations: Vec::new() };
    let mut energy = 0.0;
    let mut idle_time: Vec<f64> =
        spec.clusters.iter().map(|cluster| f64::from(cluster.cores) * spec.deadline).collect();
    let mut on_cores = Vec::with_capacity(slots.len());
    let mut on_clocks = Vec::new();
    let mut history = problem.started.iter().peekable();
    for (j, slot) in slots.iter().enumerate() {
        let started = history.next_if(|started| started.task as usize == j);
        let timed = checker.times(j);
        let Some(cost) = checker.cost(j, started) else { continue };
        energy += cost.energy;
        idle_time[cost.cluster] -= cost.duration;
        if timed && cost.duration > tolerance {
            on_cores.push(Span::new(slot.core, j, slot));
            if spec.clusters[cost.cluster].shared_clock {
                on_clocks.push(Span::new(cost.cluster as u32, j, slot));
            }
        }
    }
    // Rounding, or a history that overlaps itself, must not make idling give energy back.
    energy += spec
        .clusters
        .iter()
        .zip(idle_time)
        .map(|(c, time)| c.idle_power * time.max(0.0))
        .sum::<f64>();
    checker.cores(on_cores);
    checker.clocks(on_clocks);
    checker.mapping();
    if checker.violations.is_empty() { Ok(energy) } else { Err(checker.violations) }
}

struct Checker<'a> {
    spec: &'a Spec,
    slots: &'a [Slot],
    tolerance: f64,
    has_history: bool,
    violations: Vec<Violation>,
}

impl Checker<'_> {
    #[cold]
    fn report(&mut self, task: usize, fault: std::fmt::Arguments) {
        let message = format!("{} {fault}", self.spec.task_label(task));
        self.violations.push(Violation { task: Some(task as u32), message });
    }

    fn is_history(&self, task: usize) -> bool {
        self.has_history && self.spec.tasks[task].execution.is_some()
    }

    /// Whether `b` starts while `a` has yet to finish.
    fn too_soon(&self, a: usize, b: usize) -> bool {
        self.slots[a].finish > self.slots[b].start + self.tolerance
    }

    /// Checks a task's window and predecessors. False if its times are not even numbers.
    fn times(&mut self, j: usize) -> bool {
        let (spec, Slot { start, finish, .. }) = (self.spec, self.slots[j]);
        let (task, starts, finishes) = (&spec.tasks[j], Number(start), Number(finish));
        if !(start.is_finite() && finish.is_finite()) {
            self.report(j, format_args!("runs from {starts} to {finishes}; times must be finite"));
            return false;
        }
        if finish > spec.deadline + self.tolerance {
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
    fn cost(&mut self, j: usize, started: Option<&Started>) -> Option<Cost> {
        let slot = &self.slots[j];
        if let Some(started) = started {
            return self.repeats(j, started);
        }
        let cost = cost::of(self.spec, j, slot)
            .map_err(|fault| self.report(j, format_args!("{fault}")))
            .ok()?;
        let length = slot.finish - slot.start;
        if (length - cost.duration).abs() > self.tolerance {
            let [length, needed, speed] = [length, cost.duration, slot.speed].map(Number);
            self.report(
                j,
                format_args!("runs for {length}, but its duration at speed {speed} is {needed}"),
            );
        }
        Some(cost)
    }

    fn repeats(&mut self, j: usize, started: &Started) -> Option<Cost> {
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
        Some(Cost { cluster, duration, energy: started.energy })
    }

    fn mapping(&mut self) {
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
