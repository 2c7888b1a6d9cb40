//! SPG-speed: continuous speeds on a series-parallel order, in closed form.
//!
//! The formula is in [`closed_form`](crate::convex::closed_form).

use crate::convex::Durations;
use crate::convex::closed_form::{tree, unlimited_optimum};
use crate::graph::series_parallel::{Kind, Tree};
use crate::instance::Instance;
use crate::model::Error;
use crate::search::{Search, Verdict};
use crate::timing::Schedule;

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    let instance = search.instance;
    let table = instance.table(0);
    let (Some(tree), Some(range)) = (tree(instance), &table.range) else {
        let mapping = if instance.is_mapped { " and the mapping" } else { "" };
        return Err(Error::Unsuited(format!(
            "SPG-speed needs a series-parallel order, and that of the predecessors{mapping} is \
             not one; use CVX-speed or AUTO"
        )));
    };
    let Durations { times, bound } = unlimited_optimum(instance, &tree, &range.curve);
    search.incumbent.prove(bound);
    let choices: Vec<_> =
        (0..times.len()).map(|j| instance.choice_within(j, table, times[j])).collect();
    let schedule = match instance.is_mapped {
        true => Schedule::replay(instance, &instance.dag.order, choices, &[]),
        false => {
            Schedule::on_cores(instance, &instance.dag.order, choices, &cores(instance, &tree))
        }
    };
    if search.offer(schedule) {
        return Ok(Verdict::Searched);
    }
    Ok(Verdict::GaveUp(
        "SPG-speed's closed form asks for more than the top speed; CVX-speed and AUTO keep to the \
         speed range"
            .into(),
    ))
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
    (0..tree.tasks).map(|j| if width[j] > 0 { lowest[j] } else { 0 }).collect()
}
