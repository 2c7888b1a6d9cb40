//! A sweep's answers, as a table and in words.

use super::table::{self, Cell, Table};
use crate::input::Input;
use crate::objective::Objective;
use crate::text::{percent, significant};
use crate::units::Units;
use slackline_proto::v1::SolveResponse;

/// What a sweep varies.
#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Deadline,
    EnergyLimit,
    Cores,
}

impl Axis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Deadline => "deadline",
            Self::EnergyLimit => "energy limit",
            Self::Cores => "cores",
        }
    }

    /// One of its values, for people.
    pub fn show(self, value: f64, units: Units) -> String {
        match self {
            Self::Deadline => units.time(value),
            Self::EnergyLimit => units.energy(value),
            Self::Cores => value.to_string(),
        }
    }

    /// What a larger value gives, unless that is cores.
    fn more(self) -> Option<&'static str> {
        match self {
            Self::Deadline => Some("more time"),
            Self::EnergyLimit => Some("more energy"),
            Self::Cores => None,
        }
    }
}

/// One solve of a sweep.
pub struct SweptPoint {
    /// The value of what is varied.
    pub value: f64,
    /// The answer for that value.
    pub response: SolveResponse,
}

#[derive(Clone, Copy)]
pub struct Curve<'a> {
    pub input: &'a Input,
    pub axis: Axis,
    /// In ascending order of their values.
    pub points: &'a [SweptPoint],
}

impl Curve<'_> {
    pub fn objective(&self) -> Objective {
        self.input.problem.objective().into()
    }

    /// A point's energy or makespan, if it has a plan.
    pub fn height(&self, point: &SweptPoint) -> Option<f64> {
        point.response.plan.as_ref().map(|plan| self.objective().value(plan))
    }

    /// The values that have a plan, each with its height.
    fn planned(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().filter_map(|point| Some((point.value, self.height(point)?)))
    }

    /// What is given and what is saved count from the first row that has a plan.
    pub fn table(&self) -> Table {
        let (axis, objective, units) = (self.axis, self.objective(), self.input.units);
        let first = self.planned().next();
        let shows_deadline = axis == Axis::Cores && objective == Objective::Energy;
        let row = |point: &SweptPoint| {
            let mut row = vec![Cell::number(Some(point.value), |value| axis.show(value, units))];
            if axis.more().is_some() {
                let signed =
                    |more| format!("{}{}", if more < 0.0 { "" } else { "+" }, percent(more));
                row.push(Cell::number(first.map(|(base, _)| point.value / base - 1.0), signed));
            }
            if shows_deadline {
                row.push(Cell::number(Some(self.input.problem.deadline), |time| units.time(time)));
            }
            let (height, base) = (self.height(point), first.filter(|&(_, base)| base > 0.0));
            row.push(Cell::number(height, |height| objective.show(height, units)));
            row.push(Cell::number(
                height.zip(base).map(|(own, (_, base))| 1.0 - own / base),
                percent,
            ));
            if objective == Objective::Makespan {
                let energy = point.response.plan.as_ref().map(|plan| plan.energy);
                row.push(Cell::number(energy, |energy| units.energy(energy)));
            }
            row.extend(table::answer_cells(&point.response));
            row
        };
        let mut header = vec![axis.name()];
        header.extend(axis.more());
        header.extend(shows_deadline.then_some("deadline"));
        header.extend([objective.name(), "saving"]);
        header.extend((objective == Objective::Makespan).then_some("energy"));
        header.extend(table::ANSWER_COLUMNS);
        Table { header, rows: self.points.iter().map(row).collect() }
    }

    /// The first step of the sweep, in words.
    pub fn conclusion(&self) -> Option<String> {
        let mut planned = self.planned();
        let (value, height) = planned.next().filter(|&(_, height)| height > 0.0)?;
        let (next_value, next_height) = planned.next()?;
        let step = match self.axis.more() {
            Some(more) => format!("{}% {more}", significant(100.0 * (next_value / value - 1.0), 3)),
            None => format!("Going from {value} to {next_value} cores"),
        };
        let change = percent((1.0 - next_height / height).abs());
        let spent = if self.objective() == Objective::Energy { "energy" } else { "time" };
        Some(if next_height <= height {
            format!("\n{step} saves {change} of the {spent}.\n")
        } else {
            format!("\n{step} takes {change} more {spent}.\n")
        })
    }
}
