//! The adapter to HiGHS. It knows nothing of scheduling, and holds the project's only `unsafe`:
//! HiGHS's callbacks have no safe binding.
#![allow(unsafe_code)]

use std::any::Any;
use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};
use highs_sys::{
    Highs_setCallback, Highs_startCallback, HighsCallbackDataIn, HighsCallbackDataOut,
    kHighsCallbackMipImprovingSolution, kHighsCallbackMipInterrupt,
};

use crate::model::Error;

/// Objectives this close are the same, given HiGHS's tolerances.
pub(super) const OBJECTIVE_NOISE: f64 = 1e-3;

pub(crate) type Column = highs::Col;

/// Whether a binary column is 1 in a solution.
pub(super) fn is_set(values: &[f64], column: &Column) -> bool {
    values[column.index()].round() == 1.0
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It proved the gap that was asked for.
    Finished,
    /// There is no solution.
    Infeasible,
    /// Time ran out, or it was told to stop.
    CutShort,
}

/// Where a search stands.
pub(super) struct Progress<'a> {
    /// A value for each column, if there is a new best solution.
    pub solution: Option<&'a [f64]>,
    /// No solution has a lower objective. May be infinite.
    pub bound: f64,
}

/// A mixed-integer program to minimise, and perhaps a solution to start from.
pub(crate) struct Model {
    problem: RowProblem,
    costs: Vec<f64>,
    first: Option<Vec<f64>>,
}

impl Model {
    /// With `has_solution`, the values given with the columns form one.
    pub fn new(has_solution: bool) -> Self {
        Self {
            problem: RowProblem::default(),
            costs: Vec::new(),
            first: has_solution.then(Vec::new),
        }
    }

    pub fn binary(&mut self, cost: f64, value: bool) -> Column {
        self.first.iter_mut().for_each(|first| first.push(f64::from(value)));
        self.costs.push(cost);
        self.problem.add_integer_column(cost, 0.0..=1.0)
    }

    pub fn real(&mut self, least: f64, most: f64, value: f64) -> Column {
        self.first.iter_mut().for_each(|first| first.push(value));
        self.costs.push(0.0);
        self.problem.add_column(0.0, least..=most)
    }

    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (Column, f64)>, most: f64) {
        self.problem.add_row(..=most, terms);
    }

    pub fn exactly(&mut self, terms: impl IntoIterator<Item = (Column, f64)>, sum: f64) {
        self.problem.add_row(sum..=sum, terms);
    }

    /// Searches on this thread until the objective is within `gap` of the bound. `observe` sees the
    /// progress and the final state, and stops the search by returning true.
    pub(super) fn solve(
        self,
        limit: Duration,
        gap: f64,
        observe: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Ending, Error> {
        let began = Instant::now();
        let (ending, shortfall) = self.run(self.first.as_deref(), limit, gap, observe)?;
        // When presolve improves the first solution, HiGHS 1.16 takes the better objective for its
        // own but hands back the old values. Without a first solution it finds the new ones.
        if ending == Ending::Finished && self.first.is_some() && shortfall > gap + OBJECTIVE_NOISE {
            return Ok(self.run(None, limit.saturating_sub(began.elapsed()), gap, observe)?.0);
        }
        Ok(ending)
    }

    /// How one run ended, and how far the solution that it gave lies above its bound.
    fn run(
        &self,
        first: Option<&[f64]>,
        limit: Duration,
        gap: f64,
        observe: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<(Ending, f64), Error> {
        let columns = self.costs.len();
        // Declared before the model, so that it outlives every callback.
        let mut observer = Observer { observe, columns, panic: None };
        let mut model = self.problem.clone().try_optimise(Sense::Minimise).map_err(failed)?;
        // HiGHS would otherwise start a cluster of threads for each thread that calls it.
        model.try_set_option("threads", 1).map_err(failed)?;
        model.try_set_option("time_limit", limit.as_secs_f64()).map_err(failed)?;
        model.try_set_option("mip_rel_gap", 0.0).map_err(failed)?;
        model.try_set_option("mip_abs_gap", gap).map_err(failed)?;
        if first.is_some() {
            model.try_set_solution(first, None, None, None).map_err(failed)?;
        }
        // SAFETY: the pointer is that of a live model. HiGHS calls back only within `try_solve`, on
        // this thread, while nothing else touches `observer`.
        unsafe {
            let highs = model.as_mut_ptr();
            Highs_setCallback(highs, Some(callback), (&raw mut observer).cast());
            Highs_startCallback(highs, kHighsCallbackMipImprovingSolution);
            Highs_startCallback(highs, kHighsCallbackMipInterrupt);
        }
        let solved = model.try_solve();
        if let Some(panic) = observer.panic.take() {
            resume_unwind(panic);
        }
        let solved = solved.map_err(failed)?;
        let ending = match solved.status() {
            HighsModelStatus::Optimal => Ending::Finished,
            HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
                return Ok((Ending::Infeasible, 0.0));
            }
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {
                Ending::CutShort
            }
            status => return Err(failed(status)),
        };
        let found = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let solution = found.then(|| solved.get_solution());
        let solution = solution.as_ref().map(highs::Solution::columns);
        let bound = solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY);
        (observer.observe)(Progress { solution, bound });
        let terms = solution.into_iter().flatten().zip(&self.costs);
        Ok((ending, terms.map(|(value, cost)| value * cost).sum::<f64>() - bound))
    }
}

fn failed(cause: impl std::fmt::Debug) -> Error {
    Error::Internal(format!("HiGHS failed: {cause:?}"))
}

struct Observer<'a> {
    observe: &'a mut dyn FnMut(Progress) -> bool,
    columns: usize,
    /// A panic must not unwind through HiGHS. It waits here until HiGHS has returned.
    panic: Option<Box<dyn Any + Send>>,
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    data: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    observer: *mut c_void,
) {
    // SAFETY: `observer` is the pointer that `Model::solve` registered, and HiGHS's own pointers are
    // null or valid during this call.
    let (observer, data, reply) =
        unsafe { (&mut *observer.cast::<Observer>(), data.as_ref(), reply.as_mut()) };
    let Some(data) = data else { return };
    let has_solution = kind == kHighsCallbackMipImprovingSolution
        && !data.mip_solution.is_null()
        && data.mip_solution_size as usize == observer.columns;
    // SAFETY: HiGHS says that there are this many values.
    let solution = has_solution
        .then(|| unsafe { std::slice::from_raw_parts(data.mip_solution, observer.columns) });
    // A solution can be announced from presolve, before there is a bound.
    let polled = kind == kHighsCallbackMipInterrupt;
    let progress =
        Progress { solution, bound: if polled { data.mip_dual_bound } else { f64::NEG_INFINITY } };
    let stop = observer.panic.is_some()
        || catch_unwind(AssertUnwindSafe(|| (observer.observe)(progress))).unwrap_or_else(
            |panic| {
                observer.panic = Some(panic);
                true
            },
        );
    if let Some(reply) = reply.filter(|_| polled) {
        reply.user_interrupt = c_int::from(stop);
    }
}
