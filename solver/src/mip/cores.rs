//! The integer program that chooses cores as well as levels.
//!
//! It adds to [`LevelColumns`] a binary `z_jc` for task `j` on core `c`, and `e_ij` for `i` before `j`:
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

use super::highs::{Column, Ending, Model, is_set};
use super::intervals::Reach;
use super::levels::{self, LevelColumns, TaskColumns};
use crate::instance::{Choice, Instance};
use crate::model::Error;
use crate::search::Search;
use crate::timing::{Order, Schedule, by_start};

/// The most coefficients that the program can have.
pub(crate) fn nonzeros(instance: &Instance) -> usize {
    let (tasks, cores) = (instance.len(), instance.cores.len());
    let per_pair = 4 * cores + 14;
    (tasks.saturating_mul(tasks) / 2)
        .saturating_mul(per_pair)
        .saturating_add(levels::nonzeros(instance))
}

/// Searches on from the best schedule so far, on one cluster of discrete choices whose cores are
/// scarce and have a clock each.
pub(crate) fn improve(search: &mut Search, limit: Duration) -> Result<Ending, Error> {
    let reach = Reach::of(&search.instance.dag);
    levels::refine(search, limit, |search, columns, mut model, limit| {
        let (instance, best) = (search.instance, search.incumbent.best());
        let on_core = place(instance, columns, &mut model, best);
        keep_apart(instance, &reach.ancestors, columns, &on_core, &mut model, best);
        reach.add_intervals(instance, columns, &mut model);
        columns.solve(model, search, limit, |values, choices| {
            order(instance, columns, &on_core, values, choices)
        })
    })
}

/// Adds `z`: for each task, a column for each core that it may take.
fn place(
    instance: &Instance,
    columns: &LevelColumns,
    model: &mut Model,
    best: Option<&Schedule>,
) -> Vec<Vec<Column>> {
    let mut seen: Vec<u32> = Vec::new();
    let mut holders = 0;
    let mut on_cores = |j: usize| {
        if instance.size[j] * instance.table(j).longest() == 0.0 {
            return Vec::new();
        }
        holders += 1;
        let own = best.filter(|best| best.choices[j].time > 0.0).map(|best| {
            seen.iter().position(|&core| core == best.core[j]).unwrap_or_else(|| {
                seen.push(best.core[j]);
                seen.len() - 1
            })
        });
        let cores = 0..instance.cores.len().min(holders);
        let z: Vec<Column> = cores.map(|c| model.binary(0.0, own == Some(c))).collect();
        // A mode that takes no time needs no core.
        let instant = columns.tasks[j].choices.iter().filter(|(_, choice)| choice.time == 0.0);
        model.exactly(z.iter().chain(instant.map(|(y, _)| y)).map(|&column| (column, 1.0)), 1.0);
        z
    };
    (0..instance.len()).map(&mut on_cores).collect()
}

/// Adds `e`, and the rows that order the tasks of a core.
fn keep_apart(
    instance: &Instance,
    ancestors: &[FixedBitSet],
    columns: &LevelColumns,
    on_core: &[Vec<Column>],
    model: &mut Model,
    best: Option<&Schedule>,
) {
    for j in (0..instance.len()).filter(|&j| !on_core[j].is_empty()) {
        for i in (0..j).filter(|&i| !ancestors[j][i] && !on_core[i].is_empty()) {
            let overlap = |a: usize, b: usize| columns.tasks[a].latest - columns.tasks[b].earliest;
            if overlap(i, j).min(overlap(j, i)) <= 0.0 {
                continue;
            }
            let [ahead, behind] = [(i, j), (j, i)].map(|(a, b)| {
                let first = |s: &Schedule| s.core[a] == s.core[b] && s.start[a] < s.start[b];
                let holds = |s: &Schedule| s.choices[a].time > 0.0 && s.choices[b].time > 0.0;
                let e = model.binary(0.0, best.is_some_and(|s| first(s) && holds(s)));
                let (finish, start, most) =
                    (columns.tasks[a].finish, columns.tasks[b].start, overlap(a, b));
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
    columns: &LevelColumns,
    on_core: &[Vec<Column>],
    values: &[f64],
    choices: &[Choice],
) -> Order<'a> {
    let core_of = |z: &Vec<Column>| z.iter().position(|c| is_set(values, c));
    let core = on_core.iter().map(|z| core_of(z).unwrap_or(0) as u32).collect();
    // Only the order of these times counts. Midpoints keep it when HiGHS's tolerance lets a very
    // short task and its neighbour start together.
    let middle =
        |task: &TaskColumns| (values[task.start.index()] + values[task.finish.index()]) / 2.0;
    let list = by_start(instance, columns.tasks.iter().map(middle).collect());
    Order::new(instance, list, choices, with_running_in_place(instance, core))
}

/// Renumbers the cores so that each running task is on its own.
fn with_running_in_place(instance: &Instance, mut core: Vec<u32>) -> Vec<u32> {
    for j in 0..instance.running {
        let (found, real) = (core[j], instance.pins_of(j)[0]);
        for core in core.iter_mut().filter(|core| [found, real].contains(core)) {
            *core = found + real - *core;
        }
    }
    core
}
