//! A pipeline-parallel training iteration, from a CSV of each stage's measured steps.
//!
//! Each stage is a core. A microbatch passes forward through the stages and backward again, and
//! the schedule fixes each stage's order, which leaves a frequency to choose for each step.

use crate::error::{Error, Result};
use crate::quantity::{Quantity, Work, parse_quantity, split_unit};
use crate::sheet::{Column, Row, Sheet};
use crate::words::{counted, unknown};
use crate::{Document, Format, PipelineSchedule, ReadOptions};
use slackline_proto::v1::{Cluster, CoreOrder, Mode, Platform, Profile, Task};
use slackline_solver::limits::MAX_TASKS;
use std::collections::BTreeMap;

pub(crate) const COLUMNS: &[Column] = &[
    Column::number(&["stage"]),
    Column::text(&["instruction", "step"]),
    Column::number(&["frequency", "speed"]),
    Column::number(&["time", "duration"]),
    Column::number(&["energy"]),
];
const STAGE: usize = 0;
const INSTRUCTION: usize = 1;
const FREQUENCY: usize = 2;
const TIME: usize = 3;
const ENERGY: usize = 4;

const DIRECTIONS: [&str; 2] = ["forward", "backward"];
const FORWARD: u32 = 0;
const BACKWARD: u32 = 1;
/// GPU tools count in megahertz. A bare frequency above this can only be in hertz.
const MOST_MEGAHERTZ: f64 = 1e5;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let sheet = Sheet::read(text, COLUMNS, options.decimal)?;
    let (first, profiles) = profiles(&sheet)?;
    let stages = profiles.len() as u32 / 2;
    let microbatches = options.microbatches.filter(|&count| count > 0).ok_or_else(|| {
        Error::new("this is a pipeline's profile; give its shape with --microbatches N, from 1 up")
    })?;
    if profiles.len().saturating_mul(microbatches as usize) > MAX_TASKS {
        return Err(Error::new(format!("over {MAX_TASKS} steps, the limit; lower --microbatches")));
    }
    let schedule = options.schedule.unwrap_or_default();
    let shape = Shape { stages, microbatches, schedule };

    let mut document = Document::new(Format::Pipeline);
    for (kind, (line, profile)) in (0..).zip(&profiles) {
        for batch in 0..microbatches {
            let task = Task {
                name: format!("{}{batch}/{}", ["F", "B"][kind as usize % 2], first + kind / 2),
                predecessors: shape.before(kind / 2, kind % 2, batch).into_iter().collect(),
                profile: Some(kind),
                ..Task::default()
            };
            document.push(task, Work::Cycles(0.0), *line);
        }
        document.problem.profiles.push(profile.clone());
    }
    document.problem.mapping = (0..stages).map(|stage| shape.order(stage)).collect();
    let gpus = Cluster { name: "gpu".to_owned(), cores: stages, ..Cluster::default() };
    document.problem.platform = Some(Platform { clusters: vec![gpus], ..Platform::default() });
    document.warnings.extend(sheet.note.clone());
    document.notes.push(format!(
        "{} in {} order; numbers without a unit count as MHz, seconds and joules",
        counted(stages as usize, "stage"),
        if schedule == PipelineSchedule::GPipe { "GPipe" } else { "1F1B" },
    ));
    document.leave_out([sheet.other_columns()]);
    Ok(document)
}

/// The first stage's number, and each stage's forward and backward profile with its first line.
fn profiles(sheet: &Sheet) -> Result<(u32, Vec<(usize, Profile)>)> {
    let mut measured = BTreeMap::new();
    for row in &sheet.rows {
        let stage = sheet.filled(row, STAGE, sheet.whole(row, STAGE)?)?;
        let step = sheet.text(row, INSTRUCTION);
        let direction = (DIRECTIONS.iter().position(|known| known.eq_ignore_ascii_case(step)))
            .ok_or_else(|| Error::at(row.line, unknown("instruction", step, &DIRECTIONS)))?;
        let (_, modes) = measured.entry((stage, direction)).or_insert((row.line, Vec::new()));
        modes.push(mode(sheet, row)?);
    }
    let (Some(&(first, _)), Some(&(last, _))) = (measured.keys().next(), measured.keys().last())
    else {
        return Err(Error::new("there are no measurements; add rows below the header"));
    };
    let profile = |(stage, direction): (u32, usize)| {
        let name = format!("stage {stage} {}", DIRECTIONS[direction]);
        match measured.remove(&(stage, direction)) {
            Some((line, modes)) => Ok((line, Profile { name, modes })),
            None => Err(Error::new(format!("{name} is not measured; add its rows"))),
        }
    };
    let kinds = (first..=last).flat_map(|stage| [(stage, 0), (stage, 1)]);
    Ok((first, kinds.map(profile).collect::<Result<_>>()?))
}

fn mode(sheet: &Sheet, row: &Row) -> Result<Mode> {
    let frequency = |text: &str| {
        let value = parse_quantity(text, Quantity::Speed)?;
        let is_megahertz = split_unit(text).1.is_empty() && value <= MOST_MEGAHERTZ;
        Ok(if is_megahertz { value * 1e6 } else { value })
    };
    let cell = |column, quantity| sheet.filled(row, column, sheet.quantity(row, column, quantity)?);
    Ok(Mode {
        speed: sheet.filled(row, FREQUENCY, sheet.parse(row, FREQUENCY, frequency)?)?,
        duration: cell(TIME, Quantity::Time)?,
        energy: cell(ENERGY, Quantity::Energy)?,
        cluster: 0,
    })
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
