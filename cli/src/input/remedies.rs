//! Other flags with which a problem that has no plan does have one.

use super::args::ProblemArgs;
use super::loaded::Input;
use crate::host::Host;
use slackline_formats::read_problem;
use slackline_solver::{Options, solve};
use std::time::{Duration, Instant};

/// How long one alternative is searched for a first plan.
const BUDGET: Duration = Duration::from_millis(10);
/// No further alternative is tried after this long.
const PATIENCE: Duration = Duration::from_secs(2);

/// Hears nothing, since the user has heard it all for the problem itself.
struct Deaf<'h>(&'h dyn Host);

impl Host for Deaf<'_> {
    fn note(&self, _message: &str) {}

    fn warning(&self, _message: &str) {}

    fn is_interrupted(&self) -> bool {
        self.0.is_interrupted()
    }

    fn bytes(&self, name: &std::path::Path) -> Option<&[u8]> {
        self.0.bytes(name)
    }
}

impl ProblemArgs {
    /// Flags such as `--table 1` with which a plan was found: the first table that has one, or
    /// else all tables together.
    pub fn remedies(&self, input: &Input, host: &dyn Host) -> Vec<String> {
        let Some(source) = &input.source else { return Vec::new() };
        let began = Instant::now();
        let has_plan = |table: &&str| {
            let mut options = self.file.options();
            options.table = Some((*table).to_owned());
            let document = read_problem(&source.bytes, &options).ok();
            let other = document.and_then(|mut read| self.complete(&mut read, &Deaf(host)).ok());
            other.is_some_and(|other| has_plan(&other))
        };
        let tables = source.other_tables.iter().map(String::as_str).chain(["all"]);
        let mut tables =
            tables.take_while(|_| began.elapsed() < PATIENCE && !host.is_interrupted());
        tables.find(has_plan).map(|table| format!("--table {table}")).into_iter().collect()
    }
}

fn has_plan(input: &Input) -> bool {
    let mut options = Options::default();
    options.budget = Some(BUDGET);
    // Any plan is within this gap, so the search ends with its first.
    options.target_gap = Some(1.0);
    input.validated().is_ok_and(|problem| solve(&problem, &options).is_ok_and(|s| s.plan.is_some()))
}
