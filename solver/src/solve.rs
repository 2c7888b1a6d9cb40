//! The way in: from a valid problem to a checked answer.

use crate::clock::Clock;
use crate::instance::Instance;
use crate::search::{Search, Verdict};
use crate::{Algorithm, Error, Options, Problem, Solution, auto, infeasible, paper};
use std::time::{Duration, Instant};

/// Checking and handing over a plan takes up to this many times as long as setting the search up.
const WIND_UP: u32 = 2;

/// On a graph too large for the caches, it takes this much more for each task and each edge.
const CACHED_TASKS: usize = 2_000;
const WIND_UP_PER_TASK: Duration = Duration::from_nanos(1_000);
const WIND_UP_PER_EDGE: Duration = Duration::from_nanos(80);

/// Solves a problem.
///
/// # Errors
///
/// [`Error::Unsuited`] if the algorithm does not fit the problem, and [`Error::Invalid`] for a
/// target gap outside 0 to 1.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    run(problem, options, None)
}

/// Solves a problem, and reports the best checked plan and bound as they improve.
///
/// A report always precedes a call into HiGHS, which may overrun the budget and be slow to notice
/// an interrupt: a caller who cannot wait may answer with the latest. It lacks a plan only if none
/// has been found by then.
///
/// # Errors
///
/// As for [`solve`].
pub fn solve_reporting(
    problem: &Problem,
    options: &Options,
    report: &mut dyn FnMut(Solution),
) -> Result<Solution, Error> {
    run(problem, options, Some(report))
}

/// The list schedule at top speed, as a baseline.
///
/// # Errors
///
/// [`Error::Internal`] if the checker refuses the plan.
pub fn heft(problem: &Problem) -> Result<Solution, Error> {
    let instance = Instance::new(problem);
    let clock = Clock::new(Instant::now(), Duration::MAX, Default::default());
    let mut search = Search::new(&instance, &clock, 0.0, Default::default(), None);
    search.offer(search.flat_out().clone());
    search.finish(Verdict::Searched)
}

fn run(
    problem: &Problem,
    options: &Options,
    report: Option<&mut dyn FnMut(Solution)>,
) -> Result<Solution, Error> {
    let (began, algorithm) = (Instant::now(), options.algorithm);
    if let Some(gap) = options.target_gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
        return Err(Error::Invalid(format!("options.target_gap is {gap}; it must be from 0 to 1")));
    }
    if algorithm != Algorithm::Auto {
        paper::ensure_suited(algorithm, problem)?;
    }
    if let Some(fault) =
        options.start_from.as_ref().and_then(|p| crate::check::misfit(problem, &p.slots))
    {
        return Err(Error::Invalid(format!("options.start_from: {fault}")));
    }
    let instance = Instance::new(problem);
    let budget = options.budget.unwrap_or(algorithm.default_budget());
    let allowed = budget.saturating_sub(wind_up(&instance, began.elapsed()));
    let clock = Clock::new(began, allowed, options.interrupt.clone());
    let target_gap = options.target_gap.unwrap_or(match algorithm {
        Algorithm::Auto => auto::default_gap(&instance),
        Algorithm::IlpDSpeed | Algorithm::IlpDSched => 1e-4,
        _ => 1e-6,
    });
    let report = report.map(|report| report as &mut dyn FnMut(Solution));
    let mut search = Search::new(&instance, &clock, target_gap, options.convex_solver, report);
    let verdict = match infeasible::at_top_speed(&instance) {
        Some(why) => Verdict::Infeasible(why),
        None if algorithm == Algorithm::Auto => auto::run(&mut search),
        None => paper::run(algorithm, &mut search)?,
    };
    search.finish(verdict)
}

/// How long before its budget a search must stop.
fn wind_up(instance: &Instance, set_up: Duration) -> Duration {
    let (tasks, edges) = (instance.len() as u32, instance.dag.before.total() as u32);
    let uncached = WIND_UP_PER_TASK * tasks + WIND_UP_PER_EDGE * edges;
    set_up * WIND_UP + if instance.len() > CACHED_TASKS { uncached } else { Duration::ZERO }
}
