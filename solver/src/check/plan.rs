//! Takes a plan through every rule, and adds up its energy.

use super::checker::{Checker, Violation};
use super::overlaps::Span;
use super::switches::Switch;
use super::transfers::Transfer;
use super::usage;
use crate::model::label::{Number, apart};
use crate::model::{ENERGY_TOLERANCE, Objective, Problem, Slot, Spec, makespan};

/// Where a valid plan's energy and waiting go.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Itemised {
    /// The whole: tasks, transfers and idling.
    pub energy: f64,
    /// All that each task's core uses while it runs.
    pub task_energy: Vec<f64>,
    /// Each edge between two cores that takes time or energy.
    pub transfers: Vec<Transfer>,
    /// Each change of speed on a clock that takes time to switch.
    pub switches: Vec<Switch>,
}

/// Checks a schedule, and works out its energy afresh.
///
/// # Errors
///
/// Every rule that the schedule breaks.
pub fn check(problem: &Problem, slots: &[Slot]) -> Result<f64, Vec<Violation>> {
    judge(problem, slots, false).map(|itemised| itemised.energy)
}

/// Checks a schedule, and lists its tasks' energies, its transfers and its switches.
///
/// # Errors
///
/// Every rule that the schedule breaks.
pub fn itemise(problem: &Problem, slots: &[Slot]) -> Result<Itemised, Vec<Violation>> {
    judge(problem, slots, true)
}

/// Why these slots could not be a plan for the problem however their times were moved, if so.
pub(crate) fn misfit(problem: &Problem, slots: &[Slot]) -> Option<String> {
    let spec = problem.spec();
    if let Some(fault) = miscount(problem, slots) {
        return Some(fault);
    }
    let is_open = |&j: &usize| spec.tasks[j].execution.is_none();
    let on_its_own = (0..slots.len()).filter(is_open).find_map(|j| {
        let is_timed = slots[j].start.is_finite() && slots[j].finish.is_finite();
        let untimed = || (!is_timed).then(|| "has a time that is not finite".into());
        Some((j, usage::of(spec, j, &slots[j]).err().or_else(untimed)?))
    });
    let against_the_mapping = || {
        (0..).zip(&spec.mapping).find_map(|(core, order)| {
            let mut tasks = order.iter().map(|&j| j as usize).filter(is_open);
            let j = tasks.find(|&j| slots[j].core != core)?;
            Some((j, format!("is on core {}, but the mapping says {core}", slots[j].core)))
        })
    };
    let (task, fault) = on_its_own.or_else(against_the_mapping)?;
    Some(format!("{} {fault}", spec.task_label(task)))
}

fn miscount(problem: &Problem, slots: &[Slot]) -> Option<String> {
    let (slots, tasks) = (slots.len(), problem.spec().tasks.len());
    (slots != tasks).then(|| format!("the plan has {slots} slots for {tasks} tasks"))
}

/// Without `lists`, the energies of the tasks and the transfers are only added up.
fn judge(problem: &Problem, slots: &[Slot], lists: bool) -> Result<Itemised, Vec<Violation>> {
    if let Some(message) = miscount(problem, slots) {
        return Err(vec![Violation { task: None, message }]);
    }
    let spec = problem.spec();
    let end = if spec.objective == Objective::Makespan { makespan(slots) } else { spec.deadline };
    let mut checker = Checker::new(problem, slots, end);
    let mut items = Itemised::default();
    let mut idle_time: Vec<f64> = spec.clusters.iter().map(|c| f64::from(c.cores) * end).collect();
    let (mut on_cores, mut on_clocks) = (Vec::with_capacity(slots.len()), Vec::new());
    let mut on_slow_clocks = Vec::new();
    let mut history = problem.started.iter().peekable();
    for (j, slot) in slots.iter().enumerate() {
        let started = history.next_if(|started| started.task as usize == j);
        let is_timed = checker.times(j);
        let Some(usage) = checker.usage(j, started) else { continue };
        items.energy += usage.energy;
        items.task_energy.extend(lists.then_some(usage.energy));
        idle_time[usage.cluster] -= usage.duration;
        let cluster = &spec.clusters[usage.cluster];
        let holds_core = is_timed && usage.duration > checker.tolerance;
        if holds_core {
            on_cores.push(Span::new(slot.core, j, slot));
            if cluster.shared_clock {
                on_clocks.push(Span::new(usage.cluster as u32, j, slot));
            }
        }
        // However briefly a task ran, it has left its clock at its speed.
        let has_run = is_timed && started.is_some() && usage.duration > 0.0;
        if cluster.switch_time > 0.0 && (holds_core || has_run) {
            on_slow_clocks.push((usage.cluster, j));
        }
    }
    // Rounding, or a history that overlaps itself, must not make idling give energy back.
    let idling = spec.clusters.iter().zip(idle_time).map(|(c, time)| c.idle_power * time.max(0.0));
    items.energy += idling.sum::<f64>();
    checker.transfers(|transfer| {
        items.energy += transfer.energy;
        items.transfers.extend(lists.then_some(transfer));
    });
    checker.cores(on_cores);
    checker.clocks(on_clocks);
    items.switches = checker.switches(on_slow_clocks);
    checker.mapping();
    let fault = energy_fault(spec, items.energy, end);
    checker.violations.extend(fault.map(|message| Violation { task: None, message }));
    if checker.violations.is_empty() { Ok(items) } else { Err(checker.violations) }
}

/// What is wrong with the energy of a plan that is counted up to `end`, if anything.
fn energy_fault(spec: &Spec, energy: f64, end: f64) -> Option<String> {
    if !energy.is_finite() {
        return Some(format!("the plan ends at {}, too late to add up its energy", Number(end)));
    }
    let limit = spec.energy_limit.filter(|limit| energy > limit * (1.0 + ENERGY_TOLERANCE))?;
    let [energy, limit] = apart(energy, limit);
    Some(format!("the plan takes an energy of {energy}, over the limit of {limit}"))
}
