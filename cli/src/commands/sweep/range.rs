//! The flags that say what a sweep varies, and over which values.

use crate::failure::Failure;
use crate::host::Host;
use crate::input::{Input, values};
use crate::render::curve::Axis;
use crate::text::rounded_up;
use slackline_formats::{Quantity, parse_range};
use slackline_proto::v1::Objective;

const DEFAULT_STEPS: u16 = 11;
/// The default sweep over cores doubles them up to this.
const MOST_CORES: usize = 128;
/// The ends of a range of energy limits that was worked out are rounded up to so many digits.
const LIMIT_DIGITS: usize = 3;
/// If slowing down saves nothing, such a range starts at this share of its end.
const LOWEST_SHARE: f64 = 0.5;

#[derive(clap::Args)]
pub struct RangeArgs {
    /// What to vary [default: deadline, or energy-limit under --objective makespan]
    #[arg(long, value_name = "WHAT")]
    over: Option<Over>,
    /// Its values, as A,B,C or MIN..MAX [default: the deadline up to twice itself; slack 1..2;
    /// 1, 2, 4 ... 128 cores; from the least energy to the fastest plan's]
    #[arg(long, value_name = "LIST")]
    values: Option<String>,
    /// How many values a range stands for [default: 11; for cores, doubling]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=1000))]
    steps: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Over {
    Deadline,
    Slack,
    Cores,
    #[value(alias = "energy_limit")]
    EnergyLimit,
}

pub enum Values {
    /// Ascending, and at least one.
    Listed(Vec<f64>),
    /// The energy limits that change the plan, which it takes a solve to find.
    UsefulEnergies,
}

impl RangeArgs {
    pub fn resolve(&self, input: &Input, host: &dyn Host) -> Result<(Axis, Values), Failure> {
        let is_makespan = input.problem.objective() == Objective::Makespan;
        let usual = if is_makespan { Over::EnergyLimit } else { Over::Deadline };
        Ok(match (self.over.unwrap_or(usual), &self.values) {
            (Over::Cores, _) => (Axis::Cores, Values::Listed(self.core_counts(input)?)),
            (Over::EnergyLimit, None) => (Axis::EnergyLimit, Values::UsefulEnergies),
            (Over::EnergyLimit, Some(text)) => {
                let limits = listed(text, Quantity::Energy, |low, high| self.spaced(low, high))?;
                (Axis::EnergyLimit, Values::Listed(limits))
            }
            _ if is_makespan => {
                return Err(Failure::bad_input(
                    "more time does not change the soonest finish; sweep --over energy-limit or \
                     cores, or give --objective energy",
                ));
            }
            (over, _) => (Axis::Deadline, Values::Listed(self.deadlines(over, input, host)?)),
        })
    }

    /// Energy limits from what the thriftiest plan takes to what the fastest does.
    pub fn energies(&self, least: f64, most: f64) -> Result<Vec<f64>, Failure> {
        if most <= 0.0 {
            return Err(Failure::bad_input(
                "the tasks take no energy, so there is nothing to sweep",
            ));
        }
        let [least, most] = [least, most].map(|energy| rounded_up(energy, LIMIT_DIGITS));
        Ok(self.spaced(if 0.0 < least && least < most { least } else { LOWEST_SHARE * most }, most))
    }

    fn spaced(&self, low: f64, high: f64) -> Vec<f64> {
        values::spaced(low, high, self.steps.unwrap_or(DEFAULT_STEPS).into()).collect()
    }

    fn deadlines(&self, over: Over, input: &Input, host: &dyn Host) -> Result<Vec<f64>, Failure> {
        let fill = |low, high| self.spaced(low, high);
        let mut clusters = input.problem.platform.iter().flat_map(|platform| &platform.clusters);
        if clusters.any(|cluster| cluster.idle_power > 0.0) {
            host.note("idle power counts until the deadline, so more time can take more energy");
        }
        if input.problem.tasks.iter().any(|task| task.deadline.is_some()) {
            host.note("the deadlines of single tasks stay as they are");
        }
        let base = match (over, &self.values) {
            (Over::Deadline, Some(values)) => return listed(values, Quantity::Time, fill),
            (Over::Deadline, None) if input.problem.deadline > 0.0 => input.problem.deadline,
            _ => input.flat_out_makespan()?,
        };
        let factors = listed(self.values.as_deref().unwrap_or("1..2"), Quantity::Number, fill)?;
        Ok(factors.into_iter().map(|factor| factor * base).collect())
    }

    fn core_counts(&self, input: &Input) -> Result<Vec<f64>, Failure> {
        let problem = &input.problem;
        input.require_deadline()?;
        let clusters = problem.platform.as_ref().map_or(0, |platform| platform.clusters.len());
        let is_pinned = problem.tasks.iter().any(|task| !task.cores.is_empty());
        if clusters != 1 || !problem.mapping.is_empty() || is_pinned {
            return Err(Failure::bad_input(
                "--over cores needs a platform of one cluster, and no mapping or pinned task",
            ));
        }
        let fill = |low: f64, high: f64| match self.steps {
            Some(_) => self.spaced(low, high).into_iter().map(f64::round).collect(),
            None => {
                let doubling = std::iter::successors(Some(low), |count| Some(2.0 * count));
                doubling.take_while(|&count| count < high).chain([high]).collect()
            }
        };
        let usual = format!("1..{}", problem.tasks.len().next_power_of_two().min(MOST_CORES));
        let counts = listed(self.values.as_deref().unwrap_or(&usual), Quantity::Number, fill)?;
        match counts.iter().find(|&&count| count != f64::from(count as u32) || count == 0.0) {
            Some(count) => {
                Err(Failure::bad_input(format_args!("--values: {count} is no count of cores")))
            }
            None => Ok(counts),
        }
    }
}

/// The values of `--values`, ascending. `fill` turns a range into values.
fn listed(
    text: &str,
    quantity: Quantity,
    fill: impl Fn(f64, f64) -> Vec<f64>,
) -> Result<Vec<f64>, Failure> {
    let values = if text.contains("..") {
        parse_range(text, quantity)
            .map(|(low, high)| fill(low, high))
            .map_err(|error| error.message)
    } else {
        text.split(',').map(|value| values::positive(value, quantity)).collect()
    };
    let mut values =
        values.map_err(|fault| Failure::bad_input(format_args!("--values: {fault}")))?;
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(values)
}
