//! A primal-dual interior-point method for the convex program on a network.
//!
//! ```text
//! minimise    sum_a energy_a(x_a)
//! subject to  t_head - t_tail - x_a = s_a >= 0         for each arc, with multiplier f_a
//!             sum_v w_cv t_v - sum_{a in c} x_a >= 0    for each cut, with multiplier q_c
//! ```
//!
//! The multipliers `f` are a flow. Each arc's own variables are eliminated in closed form, which
//! leaves it a conductance, so that each Newton system is a graph Laplacian in the event times `t`,
//! plus one rank for each cut. Steps are Mehrotra's predictor and corrector, from a start that need
//! not be feasible.

mod arcs;
mod cuts;
mod newton;
mod run;
mod start;

pub(super) use run::solve;
