//! Names the cores of tasks that were timed on anonymous ones.

use super::keyed::Keyed;
use crate::instance::{Choice, Instance};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Stands for the cluster of a task that holds no core.
const NO_CLUSTER: u8 = u8::MAX;

/// A task stays on a predecessor's core where it can, since that orders nothing that was not ordered
/// already. Otherwise it takes the core that has been free for longest. Where there is no limit on
/// cores, it uses as few as the overlaps allow. `list` gives the tasks in order of start.
pub(super) fn assign(
    instance: &Instance,
    choices: &[Choice],
    start: &[f64],
    list: impl FnOnce() -> Vec<u32>,
) -> Vec<u32> {
    let first_core = |(j, choice): (usize, &Choice)| {
        let first = instance.clusters[usize::from(choice.cluster)].first;
        instance.pins_of(j).first().copied().unwrap_or(first as u32)
    };
    let mut core: Vec<u32> = choices.iter().enumerate().map(first_core).collect();
    if instance.is_mapped {
        return core;
    }
    const UNUSED: f64 = f64::NEG_INFINITY;
    let mut free_at = vec![UNUSED; instance.cores.len()];
    // Each core in use has one entry here, whose time is behind if it was since taken directly.
    let mut queues = vec![BinaryHeap::new(); instance.clusters.len()];
    let mut fresh: Vec<usize> = instance.clusters.iter().map(|cluster| cluster.first).collect();
    for (j, choice) in choices.iter().enumerate().take(instance.running) {
        free_at[core[j] as usize] = choice.time;
        queues[usize::from(choice.cluster)].push(Reverse(Keyed::new(choice.time, core[j])));
    }
    // Tasks come in no order that the caches like, so what is needed of them is packed first.
    let holding =
        |choice: &Choice| if choice.time > 0.0 { choice.cluster as u8 } else { NO_CLUSTER };
    let cluster_of: Vec<u8> = choices.iter().map(holding).collect();
    let in_turn = |j: u32| (j as usize, start[j as usize], choices[j as usize].time);
    let mut tasks: Vec<_> = list().into_iter().map(in_turn).collect();
    // A task so short that rounding ends it as it starts has left its core to one that starts with it.
    let lasts = |&(_, start, time): &(usize, f64, f64)| time == 0.0 || start + time > start;
    if !tasks.iter().all(lasts) {
        tasks.chunk_by_mut(|a, b| a.1 == b.1).for_each(|together| together.sort_by_key(lasts));
    }
    for (j, start, time) in tasks {
        if cluster_of[j] == NO_CLUSTER || j < instance.running {
            continue;
        }
        let cluster = usize::from(cluster_of[j]);
        let (queue, group) = (&mut queues[cluster], &instance.clusters[cluster]);
        let is_free =
            |&p: &usize| cluster_of[p] == cluster_of[j] && free_at[core[p] as usize] <= start;
        let inherited = instance.dag.before.of(j).rev().find(is_free).map(|p| core[p]);
        let has_spare = group.is_scarce && queue.len() < group.cores;
        let reused = || if has_spare { None } else { longest_free(queue, &free_at, start) };
        core[j] = inherited.or_else(reused).unwrap_or_else(|| {
            while free_at[fresh[cluster]] != UNUSED {
                fresh[cluster] += 1;
            }
            queue.push(Reverse(Keyed::new(start + time, fresh[cluster] as u32)));
            fresh[cluster] as u32
        });
        free_at[core[j] as usize] = start + time;
    }
    core
}

fn longest_free(queue: &mut BinaryHeap<Reverse<Keyed>>, free_at: &[f64], now: f64) -> Option<u32> {
    loop {
        let mut first = queue.peek_mut()?;
        let Reverse(noted) = *first;
        // No entry is ahead of its core, so none is free if the first is not.
        if noted > Keyed::new(now, u32::MAX) {
            return None;
        }
        let current = Keyed::new(free_at[noted.item() as usize], noted.item());
        if noted == current {
            return Some(noted.item());
        }
        *first = Reverse(current);
    }
}

#[cfg(test)]
mod tests {
    use crate::instance::Instance;
    use crate::model::{Cluster, Problem, Spec, Speeds, Task};
    use crate::timing::Schedule;

    #[test]
    fn a_task_too_short_to_move_the_time_on_shares_its_start_and_its_core() {
        let tasks = [1.0, 1.0, 1e-20].map(|work| Task::new(work, vec![]));
        let cluster = Cluster::new(1, Speeds::Range { min: 0.5, max: 1.0 });
        let problem = Problem::new(Spec::new(tasks.into(), vec![cluster], 2.0)).unwrap();
        let instance = Instance::new(&problem);
        let schedule = Schedule::replay(&instance, &[0, 2, 1], instance.fastest_choices(), &[]);
        assert_eq!((schedule.start, schedule.core), (vec![0.0, 0.5, 0.5], vec![0; 3]));
    }
}
