//! What a problem file holds.

use crate::Format;
use crate::quantity::Work;
use slackline_proto::v1::{Options, Problem, Task};

/// A problem as a file gives it, which may lack a platform and a deadline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The format that it was read as.
    pub format: Format,
    /// The problem. Its deadline is 0 if the file gives none. A task that is given by its run time
    /// has that as its work, until [`Document::convert_run_times`] is called.
    pub problem: Problem,
    /// How to solve it, if the file says.
    pub options: Option<Options>,
    /// The deadline as a multiple of the makespan at top speed, if the file gives it so.
    pub slack: Option<f64>,
    /// What was assumed or left out, one line each.
    pub notes: Vec<String>,
    /// What was wrong or unclear in the file, and how it was read all the same, one line each.
    pub warnings: Vec<String>,
    /// The line of each task.
    pub(crate) lines: Vec<usize>,
    /// The tasks whose work is still a run time.
    timed: Vec<usize>,
}

impl Document {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            problem: Problem::default(),
            options: None,
            slack: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            lines: Vec::new(),
            timed: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, task: Task, work: Work, line: usize) {
        if matches!(work, Work::RunTime(_)) {
            self.timed.push(self.lines.len());
        }
        self.lines.push(line);
        self.problem.tasks.push(Task { work: work.amount(), ..task });
    }

    /// Says in one line what the model has no place for.
    pub(crate) fn leave_out(&mut self, parts: impl IntoIterator<Item = Option<String>>) {
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if !parts.is_empty() {
            self.notes.push(format!("left out: {}", parts.join("; ")));
        }
    }

    /// Among run times, a small bare number has probably lost its unit.
    pub(crate) fn warn_of_mixed_work(&mut self) {
        const FEWEST_LIKELY_CYCLES: f64 = 1e4;
        let is_doubtful = |&j: &usize| {
            let work = self.problem.tasks[j].work;
            work > 0.0 && work < FEWEST_LIKELY_CYCLES && self.timed.binary_search(&j).is_err()
        };
        if self.has_run_times()
            && let Some(j) = (0..self.lines.len()).find(is_doubtful)
        {
            let (line, work) = (self.lines[j], self.problem.tasks[j].work);
            self.warnings.push(format!(
                "line {line}: the work {work} counts as cycles, though others are run times; does \
                 it lack its unit?"
            ));
        }
    }

    /// The line on which a task stands.
    pub fn line_of(&self, task: usize) -> Option<usize> {
        self.lines.get(task).copied()
    }

    /// Whether any task is still given by its run time.
    pub fn has_run_times(&self) -> bool {
        !self.timed.is_empty()
    }

    /// Turns run times into work, given the work that the measured core did in a unit of time.
    pub fn convert_run_times(&mut self, speed: f64) {
        for index in self.timed.drain(..) {
            if let Some(task) = self.problem.tasks.get_mut(index) {
                task.work *= speed;
            }
        }
    }
}
