//! Cuts for scarce cores. All that must run after task `i` and before task `j` fits between them:
//!
//! ```text
//! sum of their durations <= cores * (start_j - finish_i)
//! ```
//!
//! Time 0 can stand for `i`, and the deadline for `j`. The rows that order a core's tasks say next
//! to nothing until their binaries are fixed; these rows give the relaxation its strength.

use fixedbitset::FixedBitSet;

use super::highs::Model;
use super::levels::{HORIZON, LevelColumns};
use crate::graph::{Dag, Lists};
use crate::instance::Instance;

/// The transitive closure, which is small beside a program with a column for each pair of tasks.
pub(crate) struct Reach {
    pub ancestors: Vec<FixedBitSet>,
    descendants: Vec<FixedBitSet>,
}

impl Reach {
    pub fn of(dag: &Dag) -> Self {
        Self {
            ancestors: closure(&dag.before, dag.tasks()),
            descendants: closure(&dag.after, dag.tasks().rev()),
        }
    }

    /// Adds the whole, and for each task the interval before it, the interval after it, and the fullest
    /// one from it to another task.
    pub fn add_intervals(&self, instance: &Instance, columns: &LevelColumns, model: &mut Model) {
        let (cores, tasks) = (instance.cores.len() as f64, &columns.tasks);
        let mut add = |from: Option<usize>, inside: &FixedBitSet, to: Option<usize>| {
            if inside.count_ones(..) <= instance.cores.len() {
                return;
            }
            let busy = inside.ones().flat_map(|k| [(tasks[k].finish, 1.0), (tasks[k].start, -1.0)]);
            let opens = from.map(|i| (tasks[i].finish, cores));
            let closes = to.map(|j| (tasks[j].start, -cores));
            let deadline = if to.is_none() { HORIZON * (1.0 + instance.tolerance) } else { 0.0 };
            model.at_most(busy.chain(opens).chain(closes), cores * deadline);
        };
        add(None, &(0..tasks.len()).collect(), None);
        for (i, after) in self.descendants.iter().enumerate() {
            add(None, &self.ancestors[i], Some(i));
            add(Some(i), after, None);
            if let Some(j) =
                after.ones().max_by_key(|&j| after.intersection_count(&self.ancestors[j]))
            {
                add(Some(i), &(after & &self.ancestors[j]), Some(j));
            }
        }
    }
}

/// What each task reaches along `edges`. `order` has each task after those that it reaches.
fn closure(edges: &Lists, order: impl Iterator<Item = usize>) -> Vec<FixedBitSet> {
    let mut reached = vec![FixedBitSet::new(); edges.len()];
    for j in order {
        let mut own = FixedBitSet::with_capacity(edges.len());
        for next in edges.of(j) {
            own.insert(next);
            own.union_with(&reached[next]);
        }
        reached[j] = own;
    }
    reached
}
