//! The measurements of a pipeline's steps, from the rows of its profile.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::quantity::{Quantity, parse_quantity, parse_signed, split_unit};
use crate::sheet::{Column, Row, Sheet, Summary};
use crate::vocabulary::{RUN_TIMES, Term};
use crate::words::{counted, listed, near_miss, quoted, same_key, unknown};
use slackline_proto::v1::{Mode, Profile};
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub(crate) const COLUMNS: &[Column] = &[
    Column::number(Term::plain(&[&["stage", "stage id", "pp_rank"]])),
    Column::text(Term::plain(&[&["instruction", "step", "direction"]])),
    Column::number(Term {
        names: &[&["frequency", "speed", "freq", "clock"]],
        units: &[Quantity::Speed],
    }),
    Column::number(Term { names: &[&["time"], RUN_TIMES, &["latency"]], units: &[Quantity::Time] }),
    Column::number(Term { names: &[&["energy"]], units: &[Quantity::Energy] }),
    Column::text(Term::plain(&[&["rank", "global rank", "gpu", "gpu id", "device"]])).incidental(),
    Column::text(Term::plain(&[&["dp_rank", "replica"]])).incidental(),
    Column::text(Term::plain(&[&["tp_rank"]])).incidental(),
];
const STAGE: usize = 0;
const INSTRUCTION: usize = 1;
const FREQUENCY: usize = 2;
const TIME: usize = 3;
const ENERGY: usize = 4;
/// Together, these tell apart the GPUs that run one stage.
const RANKS: [usize; 3] = [5, 6, 7];

const DIRECTIONS: [&str; 2] = ["forward", "backward"];
const SHORT_DIRECTIONS: [[&str; 3]; 2] = [["fwd", "fw", "f"], ["bwd", "bw", "b"]];
/// The instruction that fetches a microbatch, which Zeus sets no frequency for.
const LOAD: &str = "load";
/// GPU tools count in megahertz. A bare frequency above this can only be in hertz.
const MOST_MEGAHERTZ: f64 = 1e5;
/// No GPU's clock changes its power by this factor, so a row so far below its step's median is a
/// counter that did not tick.
const IMPLAUSIBLE: f64 = 20.0;

/// One row.
struct Measurement<'s> {
    line: usize,
    rank: [&'s str; 3],
    speed: f64,
    /// Its time and its energy, unless the measurement failed.
    figures: Option<(f64, f64)>,
}

/// Each stage's forward and backward profile, in that order, with its first line.
pub(super) struct Profiles {
    pub first_stage: u32,
    pub profiles: Vec<(usize, Profile)>,
}

/// What became of rows that are no mode of their own.
#[derive(Default)]
struct Remarks {
    failed: Vec<usize>,
    /// The most rows that went into one mode.
    merged: usize,
    /// Frequencies that some of a stage's GPUs lack.
    partial: Vec<String>,
    /// The lines of each other instruction.
    others: BTreeMap<String, Vec<usize>>,
    summaries: Vec<usize>,
}

pub(super) fn profiles(sheet: &Sheet, document: &mut Document) -> Result<Profiles> {
    let mut remarks = Remarks::default();
    let mut steps: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in &sheet.rows {
        if [STAGE, INSTRUCTION].iter().any(|&c| Summary::named(sheet.text(row, c)).is_some()) {
            remarks.summaries.push(row.line);
            continue;
        }
        let stage = sheet.filled(row, STAGE, sheet.whole(row, STAGE)?)?;
        let instruction = sheet.text(row, INSTRUCTION);
        match direction(instruction, row.line)? {
            Some(direction) => {
                steps.entry((stage, direction)).or_default().push(measurement(sheet, row)?)
            }
            None => remarks.others.entry(instruction.to_lowercase()).or_default().push(row.line),
        }
    }
    let (Some(&(first_stage, _)), Some(&(last, _))) = (steps.keys().next(), steps.keys().last())
    else {
        return Err(Error::new(
            "there are no measurements; add rows of forward and backward steps",
        ));
    };
    let profile = |(stage, direction): (u32, usize)| {
        let name = format!("stage {stage} {}", DIRECTIONS[direction]);
        let Some(rows) = steps.remove(&(stage, direction)) else {
            return Err(Error::new(format!("{name} is not measured; add its rows")));
        };
        let line = rows[0].line;
        let modes = modes(&name, rows, &mut remarks);
        if modes.is_empty() {
            let fault = "has no frequency with a time and an energy above 0 on each of its GPUs";
            return Err(Error::at(line, format!("{name} {fault}; measure it again")));
        }
        Ok((line, Profile { name, modes }))
    };
    let kinds = (first_stage..=last).flat_map(|stage| [(stage, 0), (stage, 1)]);
    let profiles = kinds.map(profile).collect::<Result<_>>()?;
    remarks.tell(document);
    Ok(Profiles { first_stage, profiles })
}

/// `None` for an instruction that is neither forward nor backward, nor a slip for one.
fn direction(instruction: &str, line: usize) -> Result<Option<usize>> {
    let lower = instruction.to_lowercase();
    let word = lower.strip_suffix("pass").unwrap_or(&lower);
    let is_named =
        |&at: &usize| same_key(DIRECTIONS[at], word) || SHORT_DIRECTIONS[at].contains(&word);
    match (0..DIRECTIONS.len()).find(is_named) {
        None if word.is_empty() || near_miss(word, DIRECTIONS).is_some() => {
            Err(Error::at(line, unknown("instruction", instruction, &DIRECTIONS)))
        }
        direction => Ok(direction),
    }
}

fn measurement<'s>(sheet: &Sheet, row: &'s Row) -> Result<Measurement<'s>> {
    let frequency = |text: &str| {
        let value = parse_quantity(text, Quantity::Speed)?;
        let is_megahertz = split_unit(text).1.is_empty() && value <= MOST_MEGAHERTZ;
        Ok(if is_megahertz { value * 1e6 } else { value })
    };
    let figure = |column, quantity| -> Result<Option<f64>> {
        let is_infinite = same_key(sheet.text(row, column), "inf");
        let value = if is_infinite {
            None
        } else {
            sheet.parse(row, column, |text| parse_signed(text, quantity))?
        };
        Ok(value.filter(|&value| value > 0.0))
    };
    Ok(Measurement {
        line: row.line,
        rank: RANKS.map(|column| sheet.text(row, column)),
        speed: sheet.filled(row, FREQUENCY, sheet.parse(row, FREQUENCY, frequency)?)?,
        figures: figure(TIME, Quantity::Time)?.zip(figure(ENERGY, Quantity::Energy)?),
    })
}

/// A mode for each frequency. A stage's GPUs wait for each other, so it takes the slowest one's
/// time. Its energy is their mean, so that it stays one GPU's, as the idle power is.
fn modes(name: &str, rows: Vec<Measurement>, remarks: &mut Remarks) -> Vec<Mode> {
    let mut powers: Vec<_> =
        rows.iter().filter_map(|row| row.figures).map(|(t, e)| e / t).collect();
    powers.sort_by(f64::total_cmp);
    let least_power =
        powers.get(powers.len().saturating_sub(1) / 2).map_or(0.0, |p| p / IMPLAUSIBLE);
    let ranks: BTreeSet<_> = rows.iter().map(|row| row.rank).collect();
    let (mut speeds, mut at_speed) = (Vec::new(), HashMap::new());
    for row in &rows {
        let Some((time, energy)) =
            row.figures.filter(|(time, energy)| energy / time >= least_power)
        else {
            remarks.failed.push(row.line);
            continue;
        };
        let group: &mut Vec<_> = at_speed.entry(row.speed.to_bits()).or_default();
        speeds.extend(group.is_empty().then_some(row.speed));
        group.push((row.rank, time, energy));
    }
    let mode = |speed: f64| {
        let group = &at_speed[&speed.to_bits()];
        if group.iter().map(|(rank, ..)| rank).collect::<BTreeSet<_>>().len() < ranks.len() {
            remarks.partial.push(format!("{name} at {} MHz", speed / 1e6));
            return None;
        }
        remarks.merged = remarks.merged.max(group.len());
        let duration = group.iter().map(|&(_, time, _)| time).fold(0.0, f64::max);
        let energy = group.iter().map(|&(.., energy)| energy / group.len() as f64).sum();
        Some(Mode { speed, duration, energy, cluster: 0 })
    };
    speeds.into_iter().filter_map(mode).collect()
}

impl Remarks {
    fn tell(mut self, document: &mut Document) {
        let lines = |lines: &[usize]| {
            format!(
                "line{} {}",
                if lines.len() == 1 { "" } else { "s" },
                listed(lines.iter().map(usize::to_string))
            )
        };
        if !self.failed.is_empty() {
            self.failed.sort_unstable();
            document.warnings.push(format!(
                "{}: left out as a failed measurement, since the time or the energy is missing, 0 \
                 or next to it",
                lines(&self.failed)
            ));
        }
        if !self.partial.is_empty() {
            let partial = listed(self.partial);
            document
                .warnings
                .push(format!("left out, since some of the stage's GPUs lack it: {partial}"));
        }
        if self.merged > 1 {
            document.notes.push(format!(
                "up to {} rows measure one step at one frequency, as replicas do: the slowest \
                 one's time counts, and their mean energy, so energy is for one GPU in each stage",
                self.merged
            ));
        }
        let others = self.others.iter().map(|(name, at)| {
            format!("{} of {} ({})", counted(at.len(), "row"), quoted(name), lines(at))
        });
        if !self.others.is_empty() {
            let remark = format!(
                "left out: {}; only forward and backward steps are planned, so add to those any \
                 time that the GPU waits for",
                listed(others)
            );
            let is_harmless = self.others.keys().all(|name| name == LOAD);
            if is_harmless { &mut document.notes } else { &mut document.warnings }.push(remark);
        }
        let summaries = format!("the totals and averages on {}", lines(&self.summaries));
        document.leave_out([(!self.summaries.is_empty()).then_some(summaries)]);
    }
}
