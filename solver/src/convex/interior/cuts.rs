//! The cuts' share of a Newton step.
//!
//! With the arcs eliminated, the steps in the times and in the cuts' prices satisfy
//!
//! ```text
//! L dt - U dq = b
//! U' dt + D dq = r
//! ```
//!
//! where column `c` of `U` is the cut's weights less the currents `C G` along its arcs. There are
//! few cuts, so `dq` comes from the small dense matrix `D + U' L^-1 U`.

use super::arcs::{ArcState, Class, Measures, Pair, Stride};
use crate::budget::Budget;
use crate::convex::cut::Cut;
use crate::convex::laplacian::Laplacian;

/// No pivot falls below this share of its diagonal entry.
const LEAST_PIVOT: f64 = 1e-14;

struct CutState {
    weights: Vec<(u32, f64)>,
    pair: Pair,
    /// By how much the cut holds.
    room: f64,
    /// Its column of `U`, and of `L^-1 U`.
    column: Vec<f64>,
    response: Vec<f64>,
}

pub(super) struct Cuts {
    cuts: Vec<CutState>,
    pub classes: Vec<Class>,
    /// `D + U' L^-1 U`, by rows.
    matrix: Vec<f64>,
}

impl Cuts {
    /// Sorts the arcs into classes. Each cut starts from the slack and price given for it.
    pub fn new(cuts: &[Cut], pairs: &[Pair], arcs: &mut [ArcState], nodes: usize) -> Self {
        let mut classes = vec![Class::default()];
        for (c, cut) in cuts.iter().enumerate() {
            let mut split = vec![0; classes.len()];
            for &a in &cut.arcs {
                let class = &mut arcs[a as usize].class;
                if split[*class as usize] == 0 {
                    split[*class as usize] = classes.len() as u32;
                    let cuts = [&classes[*class as usize].cuts[..], &[c]].concat();
                    classes.push(Class { cuts, ..Class::default() });
                }
                *class = split[*class as usize];
            }
        }
        let state = |(cut, &pair): (&Cut, &Pair)| CutState {
            weights: cut.weights.clone(),
            pair,
            room: 0.0,
            column: vec![0.0; nodes],
            response: vec![0.0; nodes],
        };
        Self { cuts: cuts.iter().zip(pairs).map(state).collect(), classes, matrix: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn prices(&self) -> Vec<f64> {
        self.cuts.iter().map(|cut| cut.pair.dual).collect()
    }

    /// Readies the classes for [`Self::count`].
    pub fn clear(&mut self) {
        for class in &mut self.classes {
            class.price = class.cuts.iter().map(|&c| self.cuts[c].pair.dual).sum();
            (class.length, class.compliance) = (0.0, 0.0);
        }
    }

    #[inline]
    pub fn count(&mut self, arc: &ArcState) {
        if arc.class != 0 {
            let class = &mut self.classes[arc.class as usize];
            class.length += arc.length;
            class.compliance +=
                arc.compliance * arc.conductance * arc.pair.slack * arc.pair.over_dual();
        }
    }

    pub fn measure(&mut self, time: &[f64], measures: &mut Measures) {
        for cut in &mut self.cuts {
            cut.room = cut.weights.iter().map(|&(v, weight)| weight * time[v as usize]).sum();
        }
        for class in &self.classes {
            class.cuts.iter().for_each(|&c| self.cuts[c].room -= class.length);
        }
        for cut in &mut self.cuts {
            measures.complementarity += cut.pair.linearise();
            measures.infeasibility += cut.pair.dual * (-cut.room).max(0.0);
        }
    }

    /// Forms the dense matrix, once the Laplacian is factorised.
    pub fn prepare(
        &mut self,
        arcs: &[ArcState],
        laplacian: &mut Laplacian,
        budget: &Budget,
    ) -> Option<()> {
        let count = self.len();
        if count == 0 {
            return Some(());
        }
        for cut in &mut self.cuts {
            cut.column.fill(0.0);
            cut.weights.iter().for_each(|&(v, weight)| cut.column[v as usize] += weight);
        }
        for arc in arcs {
            for &c in &self.classes[arc.class as usize].cuts {
                let (column, current) =
                    (&mut self.cuts[c].column, arc.compliance * arc.conductance);
                column[arc.head as usize] -= current;
                column[arc.tail as usize] += current;
            }
        }
        for cut in &mut self.cuts {
            cut.response.copy_from_slice(&cut.column);
            laplacian.solve(&mut cut.response, budget)?;
        }
        self.matrix = vec![0.0; count * count];
        for (c, cut) in self.cuts.iter().enumerate() {
            for (d, other) in self.cuts[..=c].iter().enumerate() {
                let entry = dot(&cut.column, &other.response);
                (self.matrix[c * count + d], self.matrix[d * count + c]) = (entry, entry);
            }
            self.matrix[c * count + c] += cut.pair.slack * cut.pair.over_dual();
        }
        for class in &self.classes {
            for &c in &class.cuts {
                class.cuts.iter().for_each(|&d| self.matrix[c * count + d] += class.compliance);
            }
        }
        Some(())
    }

    /// Adds the cuts' currents to `b`.
    pub fn aim(&mut self, currents: &mut [f64], centre: f64, weight: f64) {
        for cut in &mut self.cuts {
            cut.pair.aim(centre, weight);
            cut.weights
                .iter()
                .for_each(|&(v, weight)| currents[v as usize] += weight * cut.pair.dual);
        }
    }

    /// Turns `L^-1 b` into `dt`, and works out `dq`.
    pub fn direct(&mut self, shift: &mut [f64], stride: &mut Stride) {
        let wanted = |cut: &CutState| cut.pair.aimed_slack() - cut.room - dot(&cut.column, shift);
        let mut steps: Vec<f64> = self.cuts.iter().map(wanted).collect();
        for class in &mut self.classes {
            let growth = std::mem::take(&mut class.growth);
            class.cuts.iter().for_each(|&c| steps[c] += growth);
        }
        solve_dense(self.matrix.clone(), &mut steps);
        for (cut, &step) in self.cuts.iter_mut().zip(&steps) {
            cut.pair.step_dual(step, stride);
            shift.iter_mut().zip(&cut.response).for_each(|(shift, by)| *shift += step * by);
        }
        for class in &mut self.classes {
            class.price_step = class.cuts.iter().map(|&c| steps[c]).sum();
        }
    }

    pub fn advance(&mut self, step: f64) {
        self.cuts.iter_mut().for_each(|cut| cut.pair.advance(step));
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Solves a positive definite system. A pivot that cancels to noise marks a cut that repeats
/// others, and its unknown stays at 0.
fn solve_dense(mut matrix: Vec<f64>, x: &mut [f64]) {
    let n = x.len();
    let floors: Vec<f64> = (0..n).map(|k| LEAST_PIVOT * matrix[k * n + k]).collect();
    for k in 0..n {
        if matrix[k * n + k] <= floors[k] {
            matrix[k * n + k] = f64::INFINITY;
        }
        for i in k + 1..n {
            let factor = matrix[i * n + k] / matrix[k * n + k];
            (k + 1..n).for_each(|j| matrix[i * n + j] -= factor * matrix[k * n + j]);
            x[i] -= factor * x[k];
        }
    }
    for k in (0..n).rev() {
        x[k] = (x[k] - dot(&matrix[k * n + k + 1..(k + 1) * n], &x[k + 1..])) / matrix[k * n + k];
    }
}
