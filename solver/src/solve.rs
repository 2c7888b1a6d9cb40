//! The way in: from a valid problem to a checked answer.

use crate::budget::Budget;
use crate::check::misfit;
use crate::instance::Instance;
use crate::model::{Algorithm, Error, OPTIMAL_GAP, Options, Problem, Solution};
use crate::search::{Reporter, Search, Verdict, at_top_speed};
use crate::{auto, paper, timing};
use std::time::{Duration, Instant};

/// Checking and handing over a plan takes up to this many times as long as setting the search up.
const WIND_UP: u32 = 2;

/// On a graph too large for the caches, it takes this much more for each task and each edge.
const CACHED_TASKS: usize = 2_000;
const WIND_UP_PER_TASK: Duration = Duration::from_nanos(1_000);
const WIND_UP_PER_EDGE: Duration = Duration::from_nanos(80);

/// The default target of the paper's algorithms that solve convex programs.
const CONVEX_GAP: f64 = 1e-6;

/// Solves a problem.
///
/// # Errors
///
/// [`Error::Unsuited`] if the algorithm does not fit the problem, and [`Error::Invalid`] for a
/// target gap outside 0 to 1 or a plan to start from that does not fit.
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

/// HEFT's schedule (Topcuoglu, Hariri and Wu, 2002) with every task at its top speed, as a baseline.
///
/// If it misses a deadline or the energy limit there is no plan, and
/// [`workable_deadline`](Solution::workable_deadline) is its makespan.
///
/// # Errors
///
/// [`Error::Internal`] if the checker refuses the plan.
pub fn heft(problem: &Problem) -> Result<Solution, Error> {
    let (instance, budget) = (Instance::new(problem), Budget::unlimited());
    let mut search = Search::new(&instance, &budget, 0.0);
    let schedule = timing::heft(&instance);
    let makespan = instance.real_time(schedule.makespan());
    let why = if schedule.is_on_time(&instance) {
        "is over the energy limit"
    } else {
        "misses a deadline"
    };
    let is_kept = at_top_speed(&instance, search.units).is_none() && search.offer(schedule);
    let solution = search.finish(Verdict::GaveUp(format!("HEFT's schedule {why}")))?;
    Ok(Solution { workable_deadline: (!is_kept).then_some(makespan), ..solution })
}

fn run(
    problem: &Problem,
    options: &Options,
    report: Option<&mut dyn FnMut(Solution)>,
) -> Result<Solution, Error> {
    let (began, algorithm) = (Instant::now(), options.algorithm);
    ensure_valid(options, problem)?;
    let instance = Instance::new(problem);
    let budget = options.budget.unwrap_or(algorithm.default_budget());
    let allowed = budget.saturating_sub(wind_up(&instance, began.elapsed()));
    let budget = Budget::new(began, allowed, options.interrupt.clone());
    let target_gap = options.target_gap.unwrap_or(match algorithm {
        Algorithm::Auto => auto::default_gap(&instance),
        Algorithm::IlpDSpeed | Algorithm::IlpDSched => OPTIMAL_GAP,
        _ => CONVEX_GAP,
    });
    let mut search = Search::new(&instance, &budget, target_gap);
    search.reporter = Reporter::new(report.map(|report| report as &mut dyn FnMut(Solution)));
    (search.convex_solver, search.units) = (options.convex_solver, options.units);
    let verdict = match at_top_speed(&instance, options.units) {
        Some(why) => Verdict::Infeasible(why),
        None if algorithm == Algorithm::Auto => {
            let start =
                options.start_from.as_ref().map(|plan| timing::from_slots(&instance, &plan.slots));
            auto::run(&mut search, start)
        }
        None => paper::run(algorithm, &mut search)?,
    };
    let solution = search.finish(verdict)?;
    debug_assert_eq!(solution.false_bounds, 0, "a valid plan beat a bound: {:?}", problem.spec());
    Ok(solution)
}

fn ensure_valid(options: &Options, problem: &Problem) -> Result<(), Error> {
    let algorithm = options.algorithm;
    if let Some(gap) = options.target_gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
        return Err(Error::Invalid(format!("options.target_gap is {gap}; it must be from 0 to 1")));
    }
    if algorithm != Algorithm::Auto {
        paper::ensure_suited(algorithm, problem)?;
    }
    let Some(plan) = &options.start_from else { return Ok(()) };
    if algorithm != Algorithm::Auto {
        return Err(Error::Unsuited(format!("{algorithm} takes no options.start_from; use AUTO")));
    }
    misfit(problem, &plan.slots)
        .map_or(Ok(()), |fault| Err(Error::Invalid(format!("options.start_from: {fault}"))))
}

/// How long before its budget a search must stop.
fn wind_up(instance: &Instance, set_up: Duration) -> Duration {
    let (tasks, edges) = (instance.len() as u32, instance.dag.before.total() as u32);
    let uncached = WIND_UP_PER_TASK * tasks + WIND_UP_PER_EDGE * edges;
    set_up * WIND_UP + if instance.len() > CACHED_TASKS { uncached } else { Duration::ZERO }
}
