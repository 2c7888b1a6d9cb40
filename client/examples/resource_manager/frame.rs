//! Simulates one frame. This is the part that real hardware would replace.

use crate::application;
use slackline_client::v1;

pub struct Frame<'a> {
    /// The worst-case problem, with the time and the executions so far: just what a replan sends.
    pub state: v1::Problem,
    work: &'a [f64],
    /// Each running task, and when it will really finish.
    running: Vec<(usize, f64)>,
    pub energy: f64,
}

impl<'a> Frame<'a> {
    pub fn new(work: &'a [f64]) -> Self {
        Self { state: application::problem(), work, running: Vec::new(), energy: 0.0 }
    }

    /// Starts what the plan lets start, and runs until a task finishes. False if none was left.
    pub fn step(&mut self, plan: &[v1::Slot]) -> bool {
        for (task, slot) in plan.iter().enumerate() {
            if self.may_start(task, plan) {
                let (core, start, speed) = (slot.core, self.state.now, slot.speed);
                let execution = v1::Execution { core, start, speed, ..Default::default() };
                self.state.tasks[task].execution = Some(execution);
                let duration = self.work[task] / speed;
                self.running.push((task, start + duration));
                self.energy += application::power(speed) * duration;
            }
        }
        self.running.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some((task, finish)) = self.running.pop() else { return false };
        self.state.now = finish;
        if let Some(execution) = &mut self.state.tasks[task].execution {
            execution.finish = Some(finish);
        }
        true
    }

    pub fn all_started(&self) -> bool {
        self.state.tasks.iter().all(|task| task.execution.is_some())
    }

    /// A task starts as soon as its predecessors, and all before it on its core, have finished.
    fn may_start(&self, task: usize, plan: &[v1::Slot]) -> bool {
        let tasks = &self.state.tasks;
        let finished = |other: usize| tasks[other].execution.is_some_and(|e| e.finish.is_some());
        let ahead_on_core = |other: usize| match tasks[other].execution {
            Some(execution) => execution.core == plan[task].core,
            None => plan[other].core == plan[task].core && plan[other].start < plan[task].start,
        };
        tasks[task].execution.is_none()
            && tasks[task].predecessors.iter().all(|&other| finished(other as usize))
            && (0..tasks.len()).filter(|&other| ahead_on_core(other)).all(finished)
    }
}
