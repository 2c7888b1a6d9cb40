//! What a command says when it has no plan: the cause, and what is likely to mend it.

use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::input::{Input, UNLIKE};
use slackline_proto::v1::{Algorithm, Outcome, Problem, SolveResponse, StopReason};

/// Why a response holds no plan, and what to try. `of_file` are the other ways to read the file
/// that may have one.
pub fn of_one(input: &Input, response: &SolveResponse, of_file: Vec<String>) -> Failure {
    let (exit, verdict) = match response.outcome() {
        Outcome::Infeasible => (Exit::Infeasible, "proved infeasible"),
        _ => (Exit::NoPlanFound, "none found, though one may exist"),
    };
    let deadline = input.problem.deadline;
    let workable = later_deadline(&input.problem, response);
    let doubt = match workable.is_some_and(|time| time > UNLIKE * deadline) {
        true => "check that work, speeds and the deadline are in units that agree, or ",
        false => "",
    };
    let mut remedies = of_file;
    if exit == Exit::NoPlanFound {
        remedies.extend(of_search(response).map(str::to_owned));
    }
    remedies.extend(workable.map(|time| format!("--deadline {}", input.units.at_least(time))));
    remedies.extend(of_limits(&input.problem).filter(|_| workable.is_none()).map(str::to_owned));
    Failure::new(exit, format_args!("{verdict}: {}{}", response.detail, advice(doubt, &remedies)))
}

/// A command that solves many times succeeds if any of them gave a plan. `None` if one did.
pub fn of_many<'a>(
    problem: &Problem,
    mut responses: impl Iterator<Item = &'a SolveResponse> + Clone,
    of_file: impl FnOnce() -> Vec<String>,
    host: &dyn Host,
) -> Option<Failure> {
    if responses.clone().any(|response| response.plan.is_some()) {
        return None;
    }
    if host.is_interrupted() {
        return Some(interrupted());
    }
    let mut remedies = of_file();
    let is_short = responses.clone().any(|response| later_deadline(problem, response).is_some());
    remedies.extend(is_short.then(|| "a later deadline".to_owned()));
    remedies.extend(of_limits(problem).filter(|_| !is_short).map(str::to_owned));
    let (exit, verdict) = if responses.all(|response| response.outcome() == Outcome::Infeasible) {
        (Exit::Infeasible, "it is proved that none exists")
    } else {
        remedies.push("a longer --budget".to_owned());
        (Exit::NoPlanFound, "none was found")
    };
    Some(Failure::new(exit, format_args!("{verdict}{}", advice("", &remedies))))
}

/// The user did not wait for a plan.
pub fn interrupted() -> Failure {
    Failure::new(Exit::Interrupted, "interrupted before the first")
}

/// How a search that neither found a plan nor ruled one out might do better.
fn of_search(response: &SolveResponse) -> Option<&'static str> {
    match (response.algorithm(), response.stop_reason()) {
        (_, StopReason::Budget) => Some("a longer --budget"),
        (Algorithm::Auto | Algorithm::Unspecified, _) => None,
        _ => Some("--algorithm auto"),
    }
}

/// A deadline that running flat out meets, if the problem's own is shorter.
fn later_deadline(problem: &Problem, response: &SolveResponse) -> Option<f64> {
    response.workable_deadline.filter(|&time| problem.deadline > 0.0 && time > problem.deadline)
}

/// What else may be in the way, where the common deadline is not.
fn of_limits(problem: &Problem) -> impl Iterator<Item = &'static str> {
    let has_own = problem.tasks.iter().any(|task| task.deadline.is_some());
    let remedies = [
        (problem.energy_limit.is_some(), "a higher --energy-limit"),
        (has_own, "later deadlines for single tasks, or more or faster cores"),
    ];
    remedies.into_iter().filter_map(|(applies, remedy)| applies.then_some(remedy))
}

fn advice(doubt: &str, remedies: &[String]) -> String {
    match remedies {
        [] => String::new(),
        _ => format!("; {doubt}try {}", remedies.join(", or ")),
    }
}
