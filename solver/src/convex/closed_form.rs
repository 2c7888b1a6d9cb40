//! The convex program on a series-parallel order, in the closed form of Simon, Falk, Megow and Teich.
//!
//! Each part of the order acts as one task of an equivalent work `L`:
//!
//! ```text
//! L(task) = work      L(A; B) = L(A) + L(B)      L(A || B)^alpha = L(A)^alpha + L(B)^alpha
//! ```
//!
//! The whole has until the deadline. Parallel parts each get all of their parent's time, and parts
//! in series share it in proportion to `L`. This is optimal if no speed leaves the range.

use super::program::Durations;
use crate::graph::series_parallel::{Kind, Tree};
use crate::instance::{Cost, Curve, Instance};

/// A duration this little outside the range, as a share, is within it.
const RANGE_NOISE: f64 = 1e-12;

/// The best durations on the power law, with cores to spare, if the closed form gives them.
pub(crate) fn within_range(instance: &Instance) -> Option<Durations> {
    let kind = *instance.kind.first().filter(|_| instance.tables_of(0).count() == 1)?;
    let table = instance.table(0);
    let Cost::Curve(curve) = table.law.as_ref().unwrap_or(&table.cost) else { return None };
    let plain = |j| {
        instance.kind[j] == kind && instance.dag.release[j] == 0.0 && instance.dag.due[j] == 1.0
    };
    if curve.idle > 0.0 || instance.dag.lags.is_some() || !(0..instance.len()).all(plain) {
        return None;
    }
    let optimum = unlimited_optimum(instance, &tree(instance)?, curve);
    let allowed = curve.shortest * (1.0 - RANGE_NOISE)..=curve.longest * (1.0 + RANGE_NOISE);
    let in_range = |(&time, &size): (&f64, &f64)| size == 0.0 || allowed.contains(&(time / size));
    optimum.times.iter().zip(&instance.size).all(in_range).then_some(optimum)
}

pub(crate) fn tree(instance: &Instance) -> Option<Tree> {
    Tree::of(&instance.dag.before, &instance.dag.order)
}

/// An equivalent work, `largest * sum^(1/alpha)`. In this form no power overflows, and a run of
/// parallel joins takes one root.
#[derive(Clone, Copy)]
struct EquivalentWork {
    largest: f64,
    sum: f64,
}

impl EquivalentWork {
    fn plain(work: f64) -> Self {
        Self { largest: work, sum: 1.0 }
    }

    fn value(self, alpha: f64) -> f64 {
        match self.sum {
            1.0 => self.largest,
            sum if alpha == 3.0 => self.largest * sum.cbrt(),
            sum => self.largest * sum.powf(1.0 / alpha),
        }
    }

    fn beside(self, other: Self, alpha: f64) -> Self {
        let (large, small) =
            if self.largest >= other.largest { (self, other) } else { (other, self) };
        let ratio = if small.largest > 0.0 { small.largest / large.largest } else { 0.0 };
        let share = if alpha == 3.0 { ratio * ratio * ratio } else { ratio.powf(alpha) };
        Self { sum: large.sum + small.sum * share, ..large }
    }
}

/// The best durations and their energy, were every speed allowed.
pub(crate) fn unlimited_optimum(instance: &Instance, tree: &Tree, curve: &Curve) -> Durations {
    let mut work = Vec::with_capacity(tree.nodes());
    work.extend(instance.size.iter().copied().map(EquivalentWork::plain));
    // First each node's share of its parent's time, then its time.
    let mut times = vec![1.0; tree.nodes()];
    for join in &tree.joins {
        let (first, second) = (join.first as usize, join.second as usize);
        work.push(match join.kind {
            Kind::Parallel => work[first].beside(work[second], curve.alpha),
            Kind::Series => {
                let (a, b) = (work[first].value(curve.alpha), work[second].value(curve.alpha));
                if a + b > 0.0 {
                    (times[first], times[second]) = (a / (a + b), b / (a + b));
                }
                EquivalentWork::plain(a + b)
            }
        });
    }
    for (node, join) in tree.top_down() {
        times[join.first as usize] *= times[node];
        times[join.second as usize] *= times[node];
    }
    times.truncate(tree.tasks);
    times
        .iter_mut()
        .zip(&instance.size)
        .filter(|(_, size)| **size == 0.0)
        .for_each(|(t, _)| *t = 0.0);
    let whole = work[tree.nodes() - 1].value(curve.alpha);
    let longest = 1.0 + instance.tolerance;
    let bound = if whole > 0.0 { whole * curve.busy_energy(longest / whole) } else { 0.0 };
    Durations { times, bound }
}
