//! List scheduling with insertion: a task may go into an idle gap between tasks that came before it.
//!
//! It takes clocks to be free. What it proposes is timed afresh by the placer, which does not.

use super::keyed::by_start;
use super::placer::{Placer, Spot};
use super::schedule::Schedule;
use crate::graph::later;
use crate::instance::{Choice, Instance};

/// Times that differ by less than this share are ties, which go to the lower core. So the schedule
/// does not depend on the unit of time.
const TIE: f64 = 1e-12;

/// In a cluster of more cores than this, a task does not try them all while one is unused.
const MANY_CORES: usize = 64;

/// A list in order of start, with each task's choice and core.
pub(crate) struct Proposal {
    pub list: Vec<u32>,
    choices: Vec<Choice>,
    core: Vec<u32>,
}

impl Proposal {
    pub fn schedule(self, instance: &Instance) -> Schedule {
        Schedule::on_cores(instance, &self.list, self.choices, &self.core)
    }
}

/// Gives each task of a topological `list` the one of its `options`, the core and the gap with the
/// least finish plus its `thrift` times the energy.
pub(crate) fn insert<I: Iterator<Item = Choice>>(
    instance: &Instance,
    list: &[u32],
    options: impl Fn(usize) -> I,
    thrift: impl Fn(usize) -> f64,
) -> Proposal {
    let mut choices = instance.fastest_choices();
    let times = choices.iter().map(|choice| choice.time).filter(|&time| time > 0.0);
    let shortest = times.fold(f64::INFINITY, f64::min);
    let mut timelines = vec![Timeline::default(); instance.cores.len()];
    // Each cluster's first unused core, and the last task that had a neighbour on each core.
    let mut unused: Vec<usize> = instance.clusters.iter().map(|cluster| cluster.first).collect();
    let mut near = vec![usize::MAX; instance.cores.len()];
    let (mut start, mut placer, mut cores) =
        (vec![0.0; instance.len()], Placer::naming_cores(instance), Vec::new());
    for j in list.iter().map(|&j| j as usize) {
        if let Some(transfers) = &instance.transfers {
            let senders = instance.dag.before.of(j).map(|p| placer.core[p]);
            senders
                .chain(transfers.inputs[j].iter().map(|port| port.core))
                .for_each(|core| near[core as usize] = j);
        }
        let (thrift, mut least) = (thrift(j), None::<f64>);
        for choice in options(j) {
            let cluster = usize::from(choice.cluster);
            candidates(&placer, j, cluster, unused[cluster], &mut cores);
            // All cores of a cluster that hold no neighbour get the task's data at the same time.
            let mut from_afar: Option<Spot> = None;
            for &core in &cores {
                let arrival = match near[core] == j {
                    true => placer.arrival(j, core),
                    false => *from_afar.get_or_insert_with(|| placer.arrival(j, core)),
                };
                let rest = choice.time + thrift * (choice.energy + arrival.transfer_energy);
                let beats =
                    |start: f64| least.is_none_or(|least| start + rest < least - TIE * least.abs());
                if !beats(arrival.start) {
                    continue;
                }
                let fit = timelines[core].first_fit(arrival.start, choice.time);
                if beats(fit) {
                    (least, choices[j], start[j], placer.core[j]) =
                        (Some(fit + rest), choice, fit, core as u32);
                }
            }
        }
        let (core, cluster) = (placer.core[j] as usize, usize::from(choices[j].cluster));
        timelines[core].occupy(start[j], choices[j].time, shortest);
        placer.finish[j] = start[j] + choices[j].time;
        let end = instance.clusters[cluster].ids().end;
        unused[cluster] +=
            (unused[cluster]..end).take_while(|&core| timelines[core].is_used).count();
    }
    Proposal { list: by_start(instance, start), choices, core: placer.core }
}

/// The cores of a cluster that a task tries, ascending.
fn candidates(placer: &Placer, j: usize, cluster: usize, unused: usize, cores: &mut Vec<usize>) {
    let instance = placer.instance;
    let ids = instance.clusters[cluster].ids();
    cores.clear();
    if ids.len() <= MANY_CORES || unused == ids.end || !instance.pins_of(j).is_empty() {
        return cores.extend(instance.cores_for(j, cluster));
    }
    // Only the core of the input that would otherwise come last can gain on an unused one.
    let payload = |edge| instance.transfers.as_ref().map(|t| t.payloads[edge]).unwrap_or_default();
    let arrivals = instance.dag.edges_into(j).map(|(edge, p)| {
        let core = placer.core[p] as usize;
        (placer.finish[p] + instance.transfer(core, unused, payload(edge)).0, core)
    });
    let last = arrivals.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, core)| core);
    cores.extend(last.filter(|core| ids.contains(core)).into_iter().chain([unused]));
    cores.sort_unstable();
}

/// When a core is idle.
#[derive(Clone, Default)]
struct Timeline {
    /// The idle stretches before `end` that could hold a task, ascending.
    gaps: Vec<(f64, f64)>,
    end: f64,
    is_used: bool,
}

impl Timeline {
    fn first_fit(&self, ready: f64, time: f64) -> f64 {
        if time == 0.0 {
            return ready;
        }
        if ready >= self.end {
            return ready;
        }
        let gaps = &self.gaps[self.gaps.partition_point(|&(_, to)| to <= ready)..];
        let fits = |&&(from, to): &&(f64, f64)| later(from, ready) + time <= to * (1.0 + TIE);
        later(ready, gaps.iter().find(fits).map_or(self.end, |&(from, _)| from))
    }

    /// Books a first fit. No task is shorter than `shortest`.
    fn occupy(&mut self, start: f64, time: f64, shortest: f64) {
        self.is_used = true;
        if time == 0.0 {
            return;
        }
        let holds = |&(from, to): &(f64, f64)| from + shortest <= to * (1.0 + TIE);
        if start >= self.end {
            self.gaps.extend(Some((self.end, start)).filter(holds));
            self.end = start + time;
        } else {
            let i = self.gaps.partition_point(|&(from, _)| from <= start) - 1;
            let parts = [(self.gaps[i].0, start), (start + time, self.gaps[i].1)];
            self.gaps.splice(i..=i, parts.into_iter().filter(|gap| gap.0 < gap.1).filter(holds));
        }
    }
}
