//! ILP-D-sched: the best cores and levels, by integer programming.
//!
//! It adds to [`Timing`] a binary `z_jc` for task `j` on core `c`, and `e_ij` for `i` before `j`:
//!
//! ```text
//! sum_c z_jc = 1
//! finish_i <= start_j + M (1 - e_ij)          for tasks that could overlap
//! z_ic + z_jc <= 1 + e_ij + e_ji              for those, and each core
//! ```
//!
//! Two kinds of cut leave the optimum alone and shorten the search: cores are numbered in the order
//! of their first tasks, and what must run between two events has to fit on the cores.

use std::time::Duration;

use fixedbitset::FixedBitSet;

use super::ilp::{self, Column, Ending, Model, Reach, Timing};
use super::{apx_d_sched, apx_sched, ilp_d_speed};
use crate::instance::Instance;
use crate::schedule::{NO_CORE, Order, Schedule};
use crate::search::{Search, Verdict};
use crate::ways::Way;
use crate::{Algorithm, Error};

pub(super) fn run(search: &mut Search) -> Result<Verdict, Error> {
    let instance = search.instance;
    if !instance.cores_are_scarce() {
        return ilp_d_speed::run(search);
    }
    ilp::ensure_small(nonzeros(instance), Algorithm::IlpDSched, Algorithm::ApxDSched)?;
    // APX-D-sched gives up on tight deadlines and leaves slack on others, so list schedules
    // stretched to the deadline stand beside its plan.
    apx_d_sched::run(search);
    let times = apx_sched::relax(search, instance.costs(), 1.0);
    let relaxed = apx_sched::graham(instance, apx_sched::stretched(instance, &times, 1.0));
    for listed in [relaxed, search.flat_out().clone()] {
        let order = Order::of(instance, &listed);
        search.offer(order.schedule(order.fit(&listed.times())));
    }
    Ok(improve(search, Duration::MAX)?.verdict())
}

/// The most coefficients that the program can have.
pub(crate) fn nonzeros(instance: &Instance) -> usize {
    let (tasks, cores) = (instance.len(), instance.cores());
    let per_pair = 4 * cores + 14;
    (tasks.saturating_mul(tasks) / 2)
        .saturating_mul(per_pair)
        .saturating_add(ilp_d_speed::nonzeros(instance))
}

/// Searches on from the best schedule so far, on one cluster of discrete ways whose cores are
/// scarce and have a clock each.
pub(crate) fn improve(search: &mut Search, limit: Duration) -> Result<Ending, Error> {
    let reach = Reach::of(&search.instance.dag);
    ilp::improve(search, limit, |search, timing, mut model, limit| {
        let (instance, best) = (search.instance, search.best());
        let on_core = place(instance, timing, &mut model, best);
        keep_apart(instance, &reach.ancestors, timing, &on_core, &mut model, best);
        reach.add_windows(instance, timing, &mut model);
        timing.solve(model, search, limit, |values, ways| {
            order(instance, timing, &on_core, values, ways)
        })
    })
}

/// Adds `z`: for each task, a column for each core that it may take.
fn place(
    instance: &Instance,
    timing: &Timing,
    model: &mut Model,
    best: Option<&Schedule>,
) -> Vec<Vec<Column>> {
    let mut seen: Vec<u32> = Vec::new();
    let mut holders = 0;
    let mut columns = |j: usize| {
        if !instance.holds_core(j, instance.lane(j)) {
            return Vec::new();
        }
        holders += 1;
        let own = best.filter(|best| best.ways[j].time > 0.0).map(|best| {
            seen.iter().position(|&core| core == best.core[j]).unwrap_or_else(|| {
                seen.push(best.core[j]);
                seen.len() - 1
            })
        });
        let cores = 0..instance.cores().min(holders);
        let z: Vec<Column> = cores.map(|c| model.binary(0.0, own == Some(c))).collect();
        // A mode that takes no time needs no core.
        let instant = timing.tasks[j].ways.iter().filter(|(_, way)| way.time == 0.0);
        model.exactly(z.iter().chain(instant.map(|(y, _)| y)).map(|&column| (column, 1.0)), 1.0);
        z
    };
    (0..instance.len()).map(&mut columns).collect()
}

/// Adds `e`, and the rows that order the tasks of a core.
fn keep_apart(
    instance: &Instance,
    ancestors: &[FixedBitSet],
    timing: &Timing,
    on_core: &[Vec<Column>],
    model: &mut Model,
    best: Option<&Schedule>,
) {
    for j in (0..instance.len()).filter(|&j| !on_core[j].is_empty()) {
        for i in (0..j).filter(|&i| !ancestors[j][i] && !on_core[i].is_empty()) {
            let overlap = |a: usize, b: usize| timing.tasks[a].latest - timing.tasks[b].earliest;
            if overlap(i, j).min(overlap(j, i)) <= 0.0 {
                continue;
            }
            let [ahead, behind] = [(i, j), (j, i)].map(|(a, b)| {
                let first = |s: &Schedule| s.core[a] == s.core[b] && s.start[a] < s.start[b];
                let holds = |s: &Schedule| s.ways[a].time > 0.0 && s.ways[b].time > 0.0;
                let e = model.binary(0.0, best.is_some_and(|s| first(s) && holds(s)));
                let (finish, start, most) =
                    (timing.tasks[a].finish, timing.tasks[b].start, overlap(a, b));
                model.at_most([(finish, 1.0), (start, -1.0), (e, most)], most);
                e
            });
            model.at_most([(ahead, 1.0), (behind, 1.0)], 1.0);
            for (&zi, &zj) in on_core[i].iter().zip(&on_core[j]) {
                model.at_most([(zi, 1.0), (zj, 1.0), (ahead, -1.0), (behind, -1.0)], 1.0);
            }
        }
    }
}

/// The cores of a solution, and the order on each.
fn order<'a>(
    instance: &'a Instance,
    timing: &Timing,
    on_core: &[Vec<Column>],
    values: &[f64],
    ways: &[Way],
) -> Order<'a> {
    let core_of = |z: &Vec<Column>| z.iter().position(|c| values[c.index()] > 0.5);
    let core = on_core.iter().map(|z| core_of(z).map_or(NO_CORE, |c| c as u32)).collect();
    // Only the order of these times counts. Midpoints keep it when HiGHS's tolerance lets a very
    // short task and its neighbour start together.
    let mut middle: Vec<f64> = Vec::with_capacity(ways.len());
    for (j, task) in timing.tasks.iter().enumerate() {
        let own = (values[task.start.index()] + values[task.finish.index()]) / 2.0;
        middle.push(instance.dag.before.of(j).map(|p| middle[p].next_up()).fold(own, f64::max));
    }
    Order::of(instance, &Schedule { ways: ways.to_vec(), start: middle, core })
}
