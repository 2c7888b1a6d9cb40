//! Finds the tasks and the cores that can be swapped in any schedule.

use crate::instance::Instance;

/// For each task, the nearest one before it with the same choices, times and neighbours.
pub(in crate::strategies) fn earlier_twins(instance: &Instance) -> Vec<Option<usize>> {
    let dag = &instance.dag;
    let payload = |p: usize, j: usize| {
        instance.transfers.as_ref().and_then(|t| Some(t.payloads[dag.edge(p, j)?]))
    };
    let has_ports = |j: usize| {
        instance
            .transfers
            .as_ref()
            .is_some_and(|t| !t.inputs[j].is_empty() || !t.outputs[j].is_empty())
    };
    let key = |j: usize| {
        let own = (instance.kind[j], instance.size[j], dag.release[j], dag.due[j]);
        (own, instance.pins_of(j), &dag.before[j], &dag.after[j])
    };
    let are_twins = |a: usize, b: usize| {
        key(a) == key(b)
            && !has_ports(a)
            && !has_ports(b)
            && dag.before.of(a).all(|p| payload(p, a) == payload(p, b))
            && dag.after.of(a).all(|next| payload(a, next) == payload(b, next))
    };
    (0..instance.len()).map(|j| (0..j).rev().find(|&other| are_twins(other, j))).collect()
}

/// For each core, the lowest that is just like it: in its cluster, open to the same tasks, as far
/// booked, and the end of no port.
pub(in crate::strategies) fn core_classes(instance: &Instance) -> Vec<usize> {
    let ports = instance.transfers.iter().flat_map(|t| t.inputs.iter().chain(&t.outputs)).flatten();
    let mut is_marked = vec![false; instance.cores.len()];
    ports.for_each(|port| is_marked[port.core as usize] = true);
    // The opening and the closing are laid out by core only where cores are named.
    let booked = |core: usize| {
        let free = |times: &[f64]| times.get(core).copied().filter(|_| instance.names_cores);
        let clock = instance.clusters[instance.cluster_of(core)].clock(core);
        let closing = instance
            .closing
            .as_ref()
            .map(|closing| (free(&closing.free), clock.map(|k| closing.clocks[k])));
        (free(&instance.opening.free), clock.map(|k| instance.opening.clocks[k]), closing)
    };
    let are_alike = |a: usize, b: usize| {
        !is_marked[a]
            && !is_marked[b]
            && booked(a) == booked(b)
            && (0..instance.len()).all(|j| instance.may_use(j, a) == instance.may_use(j, b))
    };
    let class = |core: usize| {
        let first = instance.clusters[instance.cluster_of(core)].first;
        (first..core).find(|&other| are_alike(other, core)).unwrap_or(core)
    };
    (0..instance.cores.len()).map(class).collect()
}
