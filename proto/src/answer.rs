//! The one path from a request to its response: validate, solve, check, convert.

use crate::{convert, v1};
use slackline_solver::{Error, Interrupt, solve, solve_reporting};
use std::time::{Duration, Instant};
use tonic::Status;

/// What the caller of [`answer`] decides, beyond the request.
#[derive(Default)]
#[non_exhaustive]
pub struct Control<'a> {
    /// Caps the request's budget.
    pub max_budget: Option<Duration>,
    /// Ends the solve early, from another thread.
    pub interrupt: Interrupt,
    /// Is given better plans and bounds as they are found. Each costs a check and a conversion.
    pub on_improvement: Option<&'a mut dyn FnMut(v1::SolveResponse)>,
}

/// A response, and what only the solver's operator needs to know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// For the caller. Its `queue_time` is unset.
    pub response: v1::SolveResponse,
    /// How often a numerical method failed and another took over.
    pub fallbacks: u32,
    /// How many bounds a valid plan beat. Each is a fault in the solver, and was thrown away.
    pub false_bounds: u32,
}

/// Answers a request on this thread. The budget and `solve_time` both count from this call.
///
/// # Errors
///
/// INVALID_ARGUMENT, FAILED_PRECONDITION or INTERNAL, as the `.proto` describes them.
pub fn answer(request: v1::SolveRequest, control: Control<'_>) -> Result<Answer, Status> {
    validate_and_solve(request, control).map_err(convert::status)
}

fn validate_and_solve(request: v1::SolveRequest, control: Control<'_>) -> Result<Answer, Error> {
    let began = Instant::now();
    let mut options = convert::options(&request.options.unwrap_or_default())?;
    let algorithm = options.algorithm;
    let problem = convert::problem(request.problem.ok_or_else(|| {
        Error::Invalid("problem is missing: give the tasks, a platform and a deadline".into())
    })?)?;

    let budget = options.budget.unwrap_or(algorithm.default_budget());
    let budget = budget.min(control.max_budget.unwrap_or(Duration::MAX)).min(LONGEST_BUDGET);
    options.budget = Some(budget.saturating_sub(began.elapsed()));
    options.interrupt = control.interrupt;
    let solution = match control.on_improvement {
        Some(report) => solve_reporting(&problem, &options, &mut |solution| {
            report(convert::response(solution, algorithm, began.elapsed()));
        }),
        None => solve(&problem, &options),
    }?;
    let (fallbacks, false_bounds) = (solution.fallbacks, solution.false_bounds);
    let response = convert::response(solution, algorithm, began.elapsed());
    Ok(Answer { response, fallbacks, false_bounds })
}

/// A century: as good as no limit, and safe to add to an `Instant`.
const LONGEST_BUDGET: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
