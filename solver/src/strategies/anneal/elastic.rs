//! Estimates what a state would take once its speeds were fitted to the deadline.
//!
//! If the longest path through a task is too long by a share `x`, let that task speed up by `1 + x`.
//! Every path then fits. Were power the cube of speed, that would add `price * duration * (x + x^2 / 2)`
//! to its energy, and save as much where `x` is negative. Unlike the lateness, which only the longest
//! path moves, this sum answers to every path, so the annealing has no plateaus to cross.

use crate::graph::later;
use crate::instance::{Choice, Instance};
use crate::timing::{Placement, Placer};

/// Speeding up beyond the top speed costs this many times as much, since others must do it instead.
const BEYOND_THE_TOP: f64 = 3.0;

/// How a task's energy answers to a change of speed.
#[derive(Clone, Copy, Default)]
struct Give {
    /// The duration that this was worked out for.
    time: f64,
    table: u32,
    /// Its price times its duration.
    weight: f64,
    /// The `x` of its lowest speed, and of its highest.
    least: f64,
    most: f64,
}

pub(super) struct Elastic {
    /// The time that the window spans.
    span: f64,
    gives: Vec<Give>,
    latest: Vec<f64>,
    needed: Vec<f64>,
}

impl Elastic {
    pub fn new(instance: &Instance) -> Self {
        let first = instance.dag.release.iter().copied().fold(f64::MAX, f64::min);
        let span = instance.dag.due.iter().copied().fold(first, later) - first;
        let n = instance.len();
        Self { span, gives: vec![Give::default(); n], latest: vec![0.0; n], needed: Vec::new() }
    }

    /// The energy that fitting adds to a placement, whose finishes the placer holds.
    pub fn cost(&mut self, placer: &Placer, placement: &Placement) -> f64 {
        placer.latest_finishes(
            &placement.list,
            &placement.choices,
            &mut self.latest,
            &mut self.needed,
        );
        let (mut cost, per_span) = (0.0, self.span.recip());
        for (j, (give, choice)) in self.gives.iter_mut().zip(&placement.choices).enumerate() {
            if (give.time, give.table) != (choice.time, choice.table) {
                *give = Give::of(placer.instance, j, choice);
            }
            let x = later((placer.finish[j] - self.latest[j]) * per_span, give.least);
            cost += give.weight * (x + x * x / 2.0 + BEYOND_THE_TOP * later(0.0, x - give.most));
        }
        cost
    }
}

impl Give {
    fn of(instance: &Instance, j: usize, choice: &Choice) -> Self {
        let blank = Self { time: choice.time, table: choice.table, ..Self::default() };
        if choice.time == 0.0 {
            return blank;
        }
        let (table, time) = (instance.table_of(choice), choice.time / instance.size[j]);
        let (shortest, longest) = table.cost.range();
        Self {
            weight: table.price_at(time) * choice.time,
            least: time / longest - 1.0,
            most: time / shortest - 1.0,
            ..blank
        }
    }
}
