//! The convex program in the paper's own form, on Clarabel.
//!
//! Each task has a completion time, a duration and an energy. The last two are counted in units of
//! a guess at them, so that `u`, the duration, and `e`, the energy, are both near 1 however the
//! works differ. The power law is then `e >= u^(1 - alpha)`: second-order cones for alpha 2 and 3,
//! on which Clarabel is faster and surer, and a power cone otherwise.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

use super::conic_dual::ConicDual;
use super::program::{Durations, Program};
use crate::budget::Budget;
use crate::instance::{Cost, Curve, saving};

/// Clarabel is not asked for a smaller gap than this, which it would not reach.
const LEAST_GAP: f64 = 1e-10;

/// About what Clarabel takes for each task and edge of a sparse graph.
const TIME_PER_ITEM: Duration = Duration::from_micros(20);

/// Whether Clarabel can be expected to finish in the time that is left.
pub(super) fn is_affordable(program: &Program, budget: &Budget) -> bool {
    let items = program.instance.len() + program.dag.before.total();
    !budget.is_up() && budget.affords(TIME_PER_ITEM * items as u32)
}

/// Clarabel's last iterate, however it ended: its status is not trusted, and the bound is proved
/// afresh from its dual values. `None` if there was no time to start, or Clarabel broke down.
pub(super) fn solve(program: &Program, gap: f64, budget: &Budget) -> Option<Durations> {
    if budget.is_up() {
        return None;
    }
    let form = Form::of(program);
    let tolerance = (gap / 2.0).max(LEAST_GAP);
    let settings = DefaultSettings {
        verbose: false,
        time_limit: budget.left().as_secs_f64(),
        tol_gap_abs: tolerance,
        tol_gap_rel: tolerance,
        ..DefaultSettings::default()
    };
    let interrupt = budget.interrupt();
    let run = || {
        let (matrix, constants, cones) = form.constraints();
        let quadratic = CscMatrix::zeros((matrix.n, matrix.n));
        let costs: Vec<f64> = form.costs.iter().map(|cost| cost / form.energy_unit).collect();
        let mut solver =
            DefaultSolver::new(&quadratic, &costs, &matrix, &constants, &cones, settings).ok()?;
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| interrupt.is_raised());
        solver.solve();
        Some(solver.solution)
    };
    let solution = catch_unwind(AssertUnwindSafe(run)).ok()??;
    if matches!(solution.status, SolverStatus::MaxTime | SolverStatus::CallbackTerminated) {
        budget.record_cut_short();
    }
    let sound = solution.x.iter().chain(&solution.z).all(|value| value.is_finite());
    sound.then(|| form.read(program, &solution.x, &solution.z))
}

/// Affine expressions, each of which must lie in its cone.
#[derive(Default)]
struct Rows {
    /// Row, column and coefficient.
    terms: Vec<(usize, usize, f64)>,
    constants: Vec<f64>,
}

impl Rows {
    fn add(&mut self, constant: f64, terms: impl IntoIterator<Item = (usize, f64)>) -> usize {
        let row = self.constants.len();
        self.terms.extend(terms.into_iter().map(|(column, factor)| (row, column, factor)));
        self.constants.push(constant);
        row
    }
}

/// Column `j` is task `j`'s completion time, and column `tasks + j` its duration.
#[derive(Default)]
struct Form {
    costs: Vec<f64>,
    /// Expressions that are at least 0. The edges come first.
    linear: Rows,
    conic: Rows,
    cones: Vec<SupportedConeT<f64>>,
    time_units: Vec<f64>,
    energy_unit: f64,
    /// For each task, the rows that hold its start and its finish, where no edge implies them.
    ends: Vec<[Option<usize>; 2]>,
    volume: Option<usize>,
}

impl Form {
    fn of(program: &Program) -> Self {
        let (instance, dag) = (program.instance, program.dag);
        let n = instance.len();
        let units = guess(program);
        let mut form = Self { costs: vec![0.0; 2 * n], ..Self::default() };
        for (j, &unit) in units.iter().enumerate() {
            for (edge, p) in dag.edges_into(j) {
                form.linear.add(-dag.lag(edge), [(j, 1.0), (n + j, -unit), (p, -1.0)]);
            }
        }
        for (j, &unit) in units.iter().enumerate() {
            let (release, due) = (dag.release[j], dag.due[j]);
            let start = (dag.before[j].is_empty() || release > 0.0)
                .then(|| form.linear.add(-release, [(j, 1.0), (n + j, -unit)]));
            let finish = (dag.after[j].is_empty() || due < 1.0)
                .then(|| form.linear.add(due * program.horizon, [(j, -1.0)]));
            form.ends.push([start, finish]);
            form.add_cost(n + j, program.costs[j], instance.size[j], unit);
        }
        form.volume = program.cores.map(|cores| {
            let busy = units.iter().enumerate().map(|(j, unit)| (n + j, -unit / cores as f64));
            form.linear.add(program.horizon, busy)
        });
        if !form.energy_unit.is_normal() {
            form.energy_unit = 1.0;
        }
        Self { time_units: units, ..form }
    }

    fn column(&mut self, cost: f64) -> usize {
        self.costs.push(cost);
        self.costs.len() - 1
    }

    /// Bounds the duration in column `u`, whose unit is `unit`, and charges for it.
    fn add_cost(&mut self, u: usize, cost: &Cost, size: f64, unit: f64) {
        if unit == 0.0 {
            self.linear.add(0.0, [(u, 1.0)]);
            self.linear.add(1.0, [(u, -1.0)]);
            return;
        }
        let (time, (shortest, longest)) = (unit / size, cost.range());
        self.linear.add(-shortest / time, [(u, 1.0)]);
        self.linear.add(1.0, [(u, -time / longest)]);
        match cost {
            Cost::Curve(curve) => self.add_curve(u, curve, size, time),
            Cost::Hull(points) if points.len() > 1 => {
                let floor = points[points.len() - 1].energy;
                let span = points[0].energy - floor;
                let e = self.column(size * span);
                self.energy_unit += size * cost.energy(time).abs();
                for pair in points.windows(2) {
                    let slope = saving(pair[0], pair[1]);
                    let intercept = pair[0].energy - floor + slope * pair[0].time;
                    self.linear.add(-intercept / span, [(e, 1.0), (u, slope * time / span)]);
                }
            }
            Cost::Hull(_) => {}
        }
    }

    fn add_curve(&mut self, u: usize, curve: &Curve, size: f64, time: f64) {
        let energy = size * curve.busy_energy(time);
        let e = self.column(energy);
        self.energy_unit += energy;
        self.costs[u] = -curve.idle * size * time;
        if curve.alpha == 2.0 {
            self.add_reciprocal(e, u);
        } else if curve.alpha == 3.0 {
            // speed * u >= 1 and e >= speed^2
            let speed = self.column(0.0);
            self.add_reciprocal(speed, u);
            self.conic.add(1.0, [(e, 1.0)]);
            self.conic.add(-1.0, [(e, 1.0)]);
            self.conic.add(0.0, [(speed, 2.0)]);
            self.cones.push(SupportedConeT::SecondOrderConeT(3));
        } else {
            self.conic.add(0.0, [(e, 1.0)]);
            self.conic.add(0.0, [(u, 1.0)]);
            self.conic.add(1.0, []);
            self.cones.push(SupportedConeT::PowerConeT(1.0 / curve.alpha));
        }
    }

    /// `a * b >= 1`
    fn add_reciprocal(&mut self, a: usize, b: usize) {
        self.conic.add(0.0, [(a, 1.0), (b, 1.0)]);
        self.conic.add(0.0, [(a, 1.0), (b, -1.0)]);
        self.conic.add(2.0, []);
        self.cones.push(SupportedConeT::SecondOrderConeT(3));
    }

    /// `A`, `b` and the cones that `b - Ax` must lie in.
    fn constraints(&self) -> (CscMatrix<f64>, Vec<f64>, Vec<SupportedConeT<f64>>) {
        let linear = self.linear.constants.len();
        let shifted = self.conic.terms.iter().map(|&(row, column, a)| (linear + row, column, a));
        let terms = self.linear.terms.iter().copied().chain(shifted).filter(|term| term.2 != 0.0);
        let (rows, columns, values) = terms.map(|(row, column, a)| (row, column, -a)).collect();
        let constants = [&self.linear.constants[..], &self.conic.constants].concat();
        let matrix =
            CscMatrix::new_from_triplets(constants.len(), self.costs.len(), rows, columns, values);
        (matrix, constants, [&[SupportedConeT::NonnegativeConeT(linear)], &self.cones[..]].concat())
    }

    fn read(&self, program: &Program, primal: &[f64], dual: &[f64]) -> Durations {
        let n = self.time_units.len();
        let flow = |row: usize| dual[row].max(0.0) * self.energy_unit;
        let ends = |end: usize| self.ends.iter().map(|rows| rows[end].map_or(0.0, flow)).collect();
        let time = |j: usize| {
            let (size, (shortest, longest)) = (program.instance.size[j], program.costs[j].range());
            (primal[n + j] * self.time_units[j]).clamp(size * shortest, size * longest)
        };
        let flows = ConicDual {
            edges: (0..program.dag.before.total()).map(flow).collect(),
            entering: ends(0),
            leaving: ends(1),
            core_price: self.volume.map_or(0.0, flow) / program.cores.unwrap_or(1) as f64,
        };
        Durations {
            times: (0..n).map(time).collect(),
            bound: flows.bound(program, &program.instance.costs()),
        }
    }
}

/// Each task stretched as far as its longest path, and the cores, would allow for all. 0 for a task
/// that can take no time.
fn guess(program: &Program) -> Vec<f64> {
    let (instance, dag) = (program.instance, program.dag);
    let range = |j: usize| {
        let (shortest, longest) = program.costs[j].range();
        (instance.size[j] * shortest, instance.size[j] * longest)
    };
    let heads = dag.earliest_starts(|j| range(j).0);
    let tails = dag.tails(|j| range(j).0);
    let work: f64 = (0..instance.len()).map(|j| range(j).0).sum();
    let volume = program.cores.map_or(0.0, |cores| work / cores as f64);
    let guess = |j: usize| match range(j) {
        (0.0, longest) => longest,
        (shortest, longest) => (shortest * program.horizon / (heads[j] + tails[j]).max(volume))
            .clamp(shortest, longest),
    };
    (0..instance.len()).map(guess).collect()
}
