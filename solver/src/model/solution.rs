//! What a solve gives back.

use super::plan::Plan;
use super::spec::Objective;

/// A plan whose gap is at most this counts as optimal.
pub const OPTIMAL_GAP: f64 = 1e-4;

/// What a solve found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A plan, with a gap of at most [`OPTIMAL_GAP`].
    Optimal,
    /// A plan, with a wider gap.
    Feasible,
    /// It is proved that no plan exists.
    Infeasible,
    /// No plan was found, and none was ruled out.
    NoPlanFound,
}

/// What ended a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The target gap was proved.
    TargetGap,
    /// The algorithm had nothing left to try.
    Exhausted,
    /// Time ran out.
    Budget,
    /// The [`Interrupt`](crate::Interrupt) was raised.
    Interrupted,
}

/// The answer to a problem.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// What was found.
    pub outcome: Outcome,
    /// In words: why there is no plan, or what ended the search.
    pub detail: String,
    /// The plan, which has passed [`check`](crate::check()).
    pub plan: Option<Plan>,
    /// No valid plan takes less energy or, under [`Objective::Makespan`], finishes sooner.
    pub lower_bound: f64,
    /// What ended the search. `None` in a report from a search that goes on.
    pub stop: Option<Stop>,
    /// The energy of a list schedule with every task at its top speed.
    pub flat_out_energy: f64,
    /// When there is no plan: a deadline that running flat out meets, if one is known.
    pub workable_deadline: Option<f64>,
    /// How often a numerical method failed and another took over.
    pub fallbacks: u32,
    /// What `lower_bound` and [`gap`](Self::gap) are about.
    pub objective: Objective,
    /// How many bounds a valid plan beat. Each is a fault in the solver, and was thrown away.
    pub false_bounds: u32,
}

impl Solution {
    /// `(value - lower_bound) / value`, where the value is the plan's energy or makespan. It is 0
    /// where there is no plan or the value is 0.
    pub fn gap(&self) -> f64 {
        self.plan.as_ref().map_or(0.0, |plan| gap(plan.value(self.objective), self.lower_bound))
    }
}

pub(crate) fn gap(value: f64, bound: f64) -> f64 {
    if value > 0.0 { ((value - bound) / value).max(0.0) } else { 0.0 }
}
