//! The method's main loop.

use super::start;
use crate::budget::{Budget, Work};
use crate::convex::iterate::Iterate;
use crate::convex::laplacian::Laplacian;
use crate::convex::relaxation::Relaxation;

const MOST_ITERATIONS: usize = 80;

/// This many steps in a row, each shorter than this, mean that the method has stalled.
const STALLED_STEPS: usize = 3;
const STALLED_STEP: f64 = 1e-3;

/// The work of an iteration.
const WORK_PER_ARC: Work = 60;
const WORK_PER_SEGMENT: Work = 20;

/// Iterates until the relative gap is `gap`, the bound reaches `enough`, or time is up.
pub(in crate::convex) fn solve(
    relaxation: &Relaxation,
    laplacian: &mut Laplacian,
    gap: f64,
    enough: f64,
    budget: &Budget,
) -> Iterate {
    let mut method = start::method(relaxation);
    let (mut stalls, mut best) = (0, None::<Iterate>);
    for iteration in 0.. {
        budget.charge(method.arcs.len(), WORK_PER_ARC);
        budget.charge(method.segments.len(), WORK_PER_SEGMENT);
        let measures = method.linearise();
        let allowed = gap * (relaxation.instance.base_energy + measures.energy).abs();
        let reachable = measures.energy + measures.infeasibility;
        let is_close = measures.complementarity + measures.infeasibility <= 2.0 * allowed;
        if is_close || reachable > enough + 2.0 * measures.complementarity || !laplacian.is_exact()
        {
            let mut iterate = method.iterate(relaxation, best.take());
            iterate.converged =
                (is_close && reachable - iterate.bound <= allowed) || iterate.bound >= enough;
            if iterate.converged {
                return iterate;
            }
            best = Some(iterate);
        }
        if iteration == MOST_ITERATIONS || stalls == STALLED_STEPS || budget.is_up() {
            break;
        }
        match method.step(laplacian, &measures, budget) {
            Some(step) => stalls = if step < STALLED_STEP { stalls + 1 } else { 0 },
            None => break,
        }
    }
    method.iterate(relaxation, best)
}
