//! SPG-speed: continuous speeds on a series-parallel order, in closed form.
//!
//! Each part of the order acts as one task of an equivalent work `L`:
//!
//! ```text
//! L(task) = work      L(A; B) = L(A) + L(B)      L(A || B)^alpha = L(A)^alpha + L(B)^alpha
//! ```
//!
//! The whole has until the deadline. Parallel parts each get all of their parent's time, and parts
//! in series share it in proportion to `L`. This is optimal if no speed leaves the range.

use crate::Error;
use crate::convex::Relaxed;
use crate::cost::{Cost, Curve};
use crate::graph::series_parallel::{Kind, Tree};
use crate::instance::Instance;
use crate::schedule::{NO_CORE, Schedule};
use crate::search::{Search, Verdict};

/// A duration this little outside the range, as a share, is within it.
const RANGE_NOISE: f64 = 1e-12;

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    let instance = search.instance;
    let lane = instance.lane(0);
    let (Some(tree), Some(range)) = (tree(instance), &lane.range) else {
        let mapping = if instance.mapped.is_some() { " and the mapping" } else { "" };
        return Err(Error::Unsuited(format!(
            "SPG-speed needs a series-parallel order, and that of the predecessors{mapping} is \
             not one; use CVX-speed or AUTO"
        )));
    };
    let Relaxed { times, bound } = unlimited_optimum(instance, &tree, &range.curve);
    search.prove(bound);
    let ways: Vec<_> = (0..times.len()).map(|j| instance.way_within(j, lane, times[j])).collect();
    let start = instance.dag.earliest_starts(instance, |j| ways[j].time);
    let core = instance.mapped.clone().unwrap_or_else(|| cores(instance, &tree));
    if search.offer(Schedule { ways, start, core }) {
        return Ok(Verdict::Searched);
    }
    Ok(Verdict::GaveUp(
        "SPG-speed's closed form asks for more than the top speed; CVX-speed and AUTO keep to the \
         speed range"
            .into(),
    ))
}

/// The best durations on the power law, with cores to spare, if the closed form gives them.
pub(crate) fn try_durations(instance: &Instance) -> Option<Relaxed> {
    let menu = (instance.len() > 0).then(|| instance.menu(0)).filter(|menu| menu.len() == 1)?;
    let lane = instance.lane(0);
    let Cost::Curve(curve) = lane.law.as_ref().unwrap_or(&lane.cost) else { return None };
    let plain =
        |j| instance.menu(j) == menu && instance.release[j] == 0.0 && instance.due[j] == 1.0;
    if curve.idle > 0.0 || !(0..instance.len()).all(plain) {
        return None;
    }
    let optimum = unlimited_optimum(instance, &tree(instance)?, curve);
    let allowed = curve.shortest * (1.0 - RANGE_NOISE)..=curve.longest * (1.0 + RANGE_NOISE);
    let in_range = |(&time, &size): (&f64, &f64)| size == 0.0 || allowed.contains(&(time / size));
    optimum.times.iter().zip(&instance.size).all(in_range).then_some(optimum)
}

fn tree(instance: &Instance) -> Option<Tree> {
    Tree::of(&instance.dag.before, &instance.dag.order)
}

/// An equivalent work, `largest * sum^(1/alpha)`. In this form no power overflows, and a run of
/// parallel joins takes one root.
#[derive(Clone, Copy)]
struct Work {
    largest: f64,
    sum: f64,
}

impl Work {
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
fn unlimited_optimum(instance: &Instance, tree: &Tree, curve: &Curve) -> Relaxed {
    let mut work = Vec::with_capacity(tree.nodes());
    work.extend(instance.size.iter().copied().map(Work::plain));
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
                Work::plain(a + b)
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
    let longest = 1.0 + instance.tolerance();
    let bound = if whole > 0.0 { whole * curve.busy_energy(longest / whole) } else { 0.0 };
    Relaxed { times, bound }
}

/// Parallel parts get cores side by side, and parts in series the same ones. The tasks of a core
/// are then a chain, so they never overlap.
fn cores(instance: &Instance, tree: &Tree) -> Vec<u32> {
    let mut width = Vec::with_capacity(tree.nodes());
    width.extend(instance.size.iter().map(|&size| u32::from(size > 0.0)));
    for join in &tree.joins {
        let (first, second) = (width[join.first as usize], width[join.second as usize]);
        width.push(if join.kind == Kind::Series { first.max(second) } else { first + second });
    }
    let mut lowest = vec![0; tree.nodes()];
    for (node, join) in tree.top_down() {
        let taken = if join.kind == Kind::Series { 0 } else { width[join.first as usize] };
        lowest[join.first as usize] = lowest[node];
        lowest[join.second as usize] = lowest[node] + taken;
    }
    (0..tree.tasks).map(|j| if width[j] > 0 { lowest[j] } else { NO_CORE }).collect()
}
