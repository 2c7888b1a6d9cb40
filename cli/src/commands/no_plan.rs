//! What a command says when it has no plan.

use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::input::{Input, UNLIKE};
use slackline_proto::v1::{Outcome, SolveResponse, StopReason};

/// Why a response holds no plan, and what to try. `None` if it holds one.
pub fn of_one(input: &Input, response: &SolveResponse, host: &dyn Host) -> Option<Failure> {
    if response.plan.is_some() {
        return None;
    }
    let exit = match (response.outcome(), response.stop_reason()) {
        (Outcome::Infeasible, _) => Exit::Infeasible,
        (_, StopReason::Interrupted) if host.is_interrupted() => Exit::Interrupted,
        _ => Exit::NoPlanFound,
    };
    let verdict = match exit {
        Exit::Infeasible => "proved infeasible",
        _ => "none found, though one may exist",
    };
    let workable = response.workable_deadline.filter(|&time| time > input.problem.deadline);
    let mend = workable.map(|time| {
        let doubt = match time > UNLIKE * input.problem.deadline {
            true => "check that work, speeds and the deadline are in units that agree, or ",
            false => "",
        };
        format!("; {doubt}try --deadline {}", input.units.at_least(time))
    });
    let mend = mend.unwrap_or_default();
    Some(Failure::new(exit, format_args!("{verdict}: {}{mend}", response.detail)))
}

/// A command that solves many times succeeds if any of them gave a plan.
pub fn of_many<'a>(
    mut responses: impl Iterator<Item = &'a SolveResponse> + Clone,
    host: &dyn Host,
) -> Option<Failure> {
    if responses.clone().any(|response| response.plan.is_some()) {
        None
    } else if host.is_interrupted() {
        Some(Failure::new(Exit::Interrupted, "interrupted before the first"))
    } else if responses.all(|response| response.outcome() == Outcome::Infeasible) {
        Some(Failure::new(Exit::Infeasible, "it is proved that none exists; allow more time"))
    } else {
        Some(Failure::new(Exit::NoPlanFound, "none was found; allow more time, or more --budget"))
    }
}
