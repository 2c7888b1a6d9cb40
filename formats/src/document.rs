//! What a problem file holds.

use crate::affinity::{Affinity, ByCluster, Site};
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::options::{Format, ReadOptions};
use crate::platform::top_rate;
use crate::quantity::Work;
use crate::words::task_label;
use slackline_proto::v1::{Options, Platform, Problem, Task};
use slackline_solver::limits::MAX_CORES;
use std::sync::Arc;

/// Pictures show no more of a label than this many bytes.
const LONGEST_LABEL: usize = 256;

/// What a task of a training pipeline is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The stage, as the profile numbers it.
    pub stage: u32,
    /// Whether it is a backward step, and not a forward one.
    pub backward: bool,
    /// The microbatch, from 0.
    pub microbatch: u32,
}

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
    /// Empty, or for each task what pictures should call it. An empty label means its name.
    pub labels: Vec<String>,
    /// Empty, or for each task the name of the periodic graph that it is from.
    pub applications: Vec<String>,
    /// Empty, or for each task its place in a training pipeline.
    pub steps: Vec<Step>,
    /// The values of [`ReadOptions::table`] that choose each other processor in the file.
    pub other_tables: Vec<String>,
    /// Whether the edges' data are the times that transfers take, and so suit a bandwidth of 1.
    pub data_are_times: bool,
    /// The line of each task, or 0.
    pub(crate) lines: Vec<usize>,
    /// The tasks whose work is still a run time.
    timed: Vec<usize>,
    /// The tasks that say where they run, in order.
    affinities: Vec<(usize, Arc<Affinity>)>,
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
            labels: Vec::new(),
            applications: Vec::new(),
            steps: Vec::new(),
            other_tables: Vec::new(),
            data_are_times: false,
            lines: Vec::new(),
            timed: Vec::new(),
            affinities: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, task: Task, work: Work, line: usize) {
        if matches!(work, Work::RunTime(_)) {
            self.timed.push(self.lines.len());
        }
        self.lines.push(line);
        self.problem.tasks.push(Task { work: work.amount(), ..task });
    }

    /// Adds `task` as a copy of the task at `position` in `source`.
    pub(crate) fn push_copy(&mut self, task: Task, source: &Self, position: usize) {
        let is_timed = source.timed.binary_search(&position).is_ok();
        let work = if is_timed { Work::RunTime(task.work) } else { Work::Cycles(task.work) };
        if let Ok(at) = source.affinities.binary_search_by_key(&position, |&(task, _)| task) {
            self.affinities.push((self.lines.len(), Arc::clone(&source.affinities[at].1)));
        }
        self.push(task, work, source.lines[position]);
    }

    /// Says where the latest task runs.
    pub(crate) fn restrict_latest(&mut self, affinity: Affinity) {
        if affinity != Affinity::default() {
            self.affinities.push((self.lines.len() - 1, Arc::new(affinity)));
        }
    }

    /// Gives the latest task a label, unless that is its name.
    pub(crate) fn label_latest(&mut self, label: &str) {
        let label = label[..label.floor_char_boundary(LONGEST_LABEL)].trim();
        if !label.is_empty() && self.problem.tasks.last().is_some_and(|task| task.name != label) {
            self.labels.resize(self.lines.len() - 1, String::new());
            self.labels.push(label.to_owned());
        }
    }

    /// What follows the reading of every format.
    pub(crate) fn finish(mut self, options: &ReadOptions) -> Result<Self> {
        options.refuse_unused(self.format)?;
        if options.drops_data() {
            self.problem.tasks.iter_mut().for_each(|task| task.data.clear());
        }
        if !self.labels.is_empty() {
            self.labels.resize(self.lines.len(), String::new());
        }
        self.warn_of_mixed_work();
        match self.problem.platform.take() {
            Some(platform) => self.set_platform(platform)?,
            None => self.keep_bare_affinities(),
        }
        Ok(self)
    }

    /// Applies what means the same on every platform: work that is listed, and cores by number.
    fn keep_bare_affinities(&mut self) {
        for (position, affinity) in &self.affinities {
            let task = &mut self.problem.tasks[*position];
            task.cores.clone_from(&affinity.cores);
            if let ByCluster::Listed(works) = &affinity.work {
                task.work_by_cluster = works.iter().map(|w| w.map_or(0.0, Work::amount)).collect();
            }
        }
    }

    /// Says in one line what the model has no place for.
    pub(crate) fn leave_out(&mut self, parts: impl IntoIterator<Item = Option<String>>) {
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if !parts.is_empty() {
            self.notes.push(format!("left out: {}", parts.join("; ")));
        }
    }

    /// Among run times, a small bare number has probably lost its unit.
    fn warn_of_mixed_work(&mut self) {
        const FEWEST_LIKELY_CYCLES: f64 = 1e4;
        let is_doubtful = |&j: &usize| {
            let work = self.problem.tasks[j].work;
            work > 0.0 && work < FEWEST_LIKELY_CYCLES && self.timed.binary_search(&j).is_err()
        };
        if self.has_run_times()
            && let Some(j) = (0..self.lines.len()).find(is_doubtful)
        {
            let Task { name, work, .. } = &self.problem.tasks[j];
            let place =
                self.line_of(j).map_or_else(|| task_label(name, j), |n| format!("line {n}"));
            self.warnings.push(format!(
                "{place}: the work {work} counts as cycles, though others are run times; does \
                 it lack its unit?"
            ));
        }
    }

    /// The line on which a task stands.
    pub fn line_of(&self, task: usize) -> Option<usize> {
        self.lines.get(task).copied().filter(|&line| line > 0)
    }

    /// Whether any task is still given by its run time.
    pub fn has_run_times(&self) -> bool {
        !self.timed.is_empty()
    }

    /// Whether any task is given by its run time on each cluster.
    pub fn has_run_times_by_cluster(&self) -> bool {
        self.affinities.iter().any(|(_, affinity)| affinity.has_run_times())
    }

    /// Gives the problem its platform, and works out each task's `work_by_cluster` and `cores`
    /// there. In a file with no platform of its own, a task that names clusters lacks them until
    /// then.
    ///
    /// # Errors
    ///
    /// If a task names a cluster that the platform lacks, or lists work for more or fewer.
    pub fn set_platform(&mut self, platform: Platform) -> Result<(), Error> {
        let clusters = &self.problem.platform.insert(platform).clusters;
        let mut next = 0_u32;
        let sites = clusters.iter().map(|cluster| {
            // The solver refuses so many cores, and says why.
            let cores = next..next.saturating_add(cluster.cores).min(MAX_CORES as u32);
            next = cores.end;
            Site { name: &cluster.name, cores, rate: top_rate(cluster).unwrap_or(1.0) }
        });
        let sites: Vec<_> = sites.collect();
        let mut pins = 0;
        for (position, affinity) in &self.affinities {
            let Some(task) = self.problem.tasks.get_mut(*position) else { break };
            let line = self.lines[*position];
            let applied = affinity.apply(task, &sites);
            applied.map_err(|fault| {
                Error::at(line, fault).within(task_label(&task.name, *position))
            })?;
            pins += task.cores.len();
            if pins > MAX_VALUES {
                return Err(Error::too_many(line, MAX_VALUES, "cores that tasks are pinned to"));
            }
        }
        Ok(())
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
