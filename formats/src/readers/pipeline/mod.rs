//! A pipeline-parallel training iteration, from a CSV of each stage's measured steps.
//!
//! Each stage is a core. A microbatch passes forward through the stages and backward again, and
//! the schedule fixes each stage's order, which leaves a frequency to choose for each step.

mod profile;

pub(crate) use profile::COLUMNS;

use crate::document::{Document, Step};
use crate::error::{Error, Result};
use crate::options::{Format, PipelineSchedule, ReadOptions};
use crate::quantity::Work;
use crate::sheet::Sheet;
use crate::words::counted;
use profile::Profiles;
use slackline_proto::v1::{Cluster, CoreOrder, Platform, Task};
use slackline_solver::limits::MAX_TASKS;

/// A sheet with more than this share of a profile's columns is meant to be one.
pub(crate) const LIKELY: f64 = 0.7;
const FORWARD: u32 = 0;
const BACKWARD: u32 = 1;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let sheet = Sheet::read(text, COLUMNS, options.decimal, &[])?;
    let mut document = Document::new(Format::Pipeline);
    let Profiles { first_stage, profiles } = profile::profiles(&sheet, &mut document)?;
    let stages = profiles.len() as u32 / 2;
    let microbatches = options.microbatches.filter(|&count| count > 0).ok_or_else(|| {
        Error::new("this is a pipeline's profile; give its shape with --microbatches N, from 1 up")
    })?;
    if profiles.len().saturating_mul(microbatches as usize) > MAX_TASKS {
        return Err(Error::new(format!("over {MAX_TASKS} steps, the limit; lower --microbatches")));
    }
    let schedule = options.schedule.unwrap_or_default();
    let shape = Shape { stages, microbatches, schedule };

    for (kind, (line, profile)) in (0..).zip(&profiles) {
        for batch in 0..microbatches {
            let step = Step {
                stage: first_stage + kind / 2,
                backward: kind % 2 == BACKWARD,
                microbatch: batch,
            };
            let task = Task {
                name: format!("{}{batch}/{}", if step.backward { "B" } else { "F" }, step.stage),
                predecessors: shape.before(kind / 2, kind % 2, batch).into_iter().collect(),
                profile: Some(kind),
                ..Task::default()
            };
            document.push(task, Work::NONE, *line);
            document.steps.push(step);
        }
        document.problem.profiles.push(profile.clone());
    }
    document.problem.mapping = (0..stages).map(|stage| shape.order(stage)).collect();
    let gpus = Cluster { name: "gpu".to_owned(), cores: stages, ..Cluster::default() };
    document.problem.platform = Some(Platform { clusters: vec![gpus], ..Platform::default() });
    document.warnings.extend(sheet.warnings.iter().cloned());
    document.notes.push(format!(
        "{} in {} order; numbers without a unit count as MHz, seconds and joules",
        counted(stages as usize, "stage"),
        if schedule == PipelineSchedule::GPipe { "GPipe" } else { "1F1B" },
    ));
    document.leave_out(sheet.omissions());
    Ok(document)
}

struct Shape {
    stages: u32,
    microbatches: u32,
    schedule: PipelineSchedule,
}

impl Shape {
    fn step(&self, stage: u32, direction: u32, batch: u32) -> u32 {
        (2 * stage + direction) * self.microbatches + batch
    }

    /// The step that hands this one its microbatch.
    fn before(&self, stage: u32, direction: u32, batch: u32) -> Option<u32> {
        match direction {
            FORWARD => stage.checked_sub(1).map(|earlier| self.step(earlier, FORWARD, batch)),
            _ if stage + 1 == self.stages => Some(self.step(stage, FORWARD, batch)),
            _ => Some(self.step(stage + 1, BACKWARD, batch)),
        }
    }

    /// A stage's forward steps run a fixed number of microbatches ahead of its backward steps.
    fn order(&self, stage: u32) -> CoreOrder {
        let count = self.microbatches;
        let ahead = match self.schedule {
            PipelineSchedule::OneForwardOneBackward => count.min(self.stages - stage),
            PipelineSchedule::GPipe => count,
        };
        let mut tasks: Vec<_> = (0..ahead).map(|batch| self.step(stage, FORWARD, batch)).collect();
        for batch in 0..count {
            tasks.push(self.step(stage, BACKWARD, batch));
            tasks.extend((batch + ahead < count).then(|| self.step(stage, FORWARD, batch + ahead)));
        }
        CoreOrder { tasks }
    }
}
