//! The flags that say how to solve.

use super::values;
use clap::builder::{PossibleValue, TypedValueParser};
use slackline_formats::parse_algorithm;
use slackline_proto::convert;
use slackline_proto::v1::{Algorithm, Options};
use std::ffi::OsStr;
use std::time::Duration;

const HEADING: &str = "Search";
const NAMES: [&str; 8] = [
    "auto",
    "spg-speed",
    "cvx-speed",
    "apx-sched",
    "apx-d-speed",
    "ilp-d-speed",
    "apx-d-sched",
    "ilp-d-sched",
];

/// How long a search goes on.
#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub struct EffortArgs {
    /// How long a solve may take, such as 10ms [default: 100ms for auto, otherwise 5s; more for
    /// a large problem]
    #[arg(long, value_name = "TIME", value_parser = values::budget, allow_hyphen_values = true)]
    budget: Option<Duration>,
    /// Stop once the plan is proved this close to optimal, such as 0.01 or 1%
    #[arg(long, value_name = "GAP", value_parser = values::gap, allow_hyphen_values = true)]
    target_gap: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub struct SearchArgs {
    /// The algorithm [default: auto]
    #[arg(long, value_name = "NAME", value_parser = AlgorithmParser)]
    algorithm: Option<Algorithm>,
    #[command(flatten)]
    effort: EffortArgs,
}

impl EffortArgs {
    /// The file's options, with the flags in place of its own.
    pub fn over(&self, own: Option<Options>) -> Options {
        let own = own.unwrap_or_default();
        let budget = self.budget.map(convert::duration).or(own.budget);
        Options { budget, target_gap: self.target_gap.or(own.target_gap), ..own }
    }
}

impl SearchArgs {
    /// The file's options, with the flags in place of its own. `None` if neither gives any.
    pub fn over(&self, own: Option<Options>) -> Option<Options> {
        let mut options = self.effort.over(own);
        options.algorithm = self.algorithm.map_or(options.algorithm, Into::into);
        (options != Options::default()).then_some(options)
    }
}

/// Takes a name in any style, and offers one style to `--help` and to completions.
#[derive(Clone)]
struct AlgorithmParser;

impl TypedValueParser for AlgorithmParser {
    type Value = Algorithm;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Algorithm, clap::Error> {
        parse_algorithm.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(NAMES.into_iter().map(PossibleValue::new)))
    }
}
