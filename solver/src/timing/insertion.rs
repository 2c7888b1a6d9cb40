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

/// A task tries every core and gap as long as that comes to no more than this many for all tasks
/// together. Beyond that it tries this many, so that the work stays linear.
const MOST_TRIALS: usize = 5_000_000;
const FEW_TRIALS: usize = 64;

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
    let trials = (MOST_TRIALS / list.len().max(1)).max(FEW_TRIALS);
    for (place, j) in list.iter().map(|&j| j as usize).enumerate() {
        let has_few_inputs = instance.dag.before[j].len() <= FEW_TRIALS;
        if let Some(transfers) = &instance.transfers {
            let senders =
                instance.dag.before.of(j).filter(|_| has_few_inputs).map(|p| placer.core[p]);
            let ports = transfers.inputs[j].iter().map(|port| port.core);
            senders.chain(ports).for_each(|core| near[core as usize] = j);
        }
        let (thrift, mut least) = (thrift(j), None::<f64>);
        for choice in options(j) {
            let cluster = usize::from(choice.cluster);
            let last = last_sender(&placer, j, cluster);
            last.into_iter().for_each(|core| near[core] = j);
            cores.clear();
            let ids = instance.clusters[cluster].ids();
            if ids.len() <= trials || !instance.pins_of(j).is_empty() {
                cores.extend(instance.cores_for(j, cluster));
            } else {
                // Only the last sender's core can gain on an unused one. Without one, tasks take turns.
                let in_turn =
                    (0..FEW_TRIALS).map(|k| ids.start + (place * FEW_TRIALS + k) % ids.len());
                cores.extend(
                    last.into_iter().chain(Some(unused[cluster]).filter(|core| ids.contains(core))),
                );
                cores.extend(in_turn.filter(|_| unused[cluster] == ids.end));
            }
            // Every other core of the cluster gets the task's data at the same time.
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
                let fit = timelines[core].first_fit(arrival.start, choice.time, trials);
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

/// The core of the predecessor whose data would reach a cluster last, if it is in that cluster.
fn last_sender(placer: &Placer, j: usize, cluster: usize) -> Option<usize> {
    let (instance, dag) = (placer.instance, &placer.instance.dag);
    let transfers = instance.transfers.as_ref()?;
    let arrivals = dag.edges_into(j).map(|(edge, p)| {
        let core = placer.core[p] as usize;
        let channel = transfers.between(instance.cluster_of(core), cluster);
        (placer.finish[p] + channel.delay(transfers.payloads[edge]), core)
    });
    let (_, core) = arrivals.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (instance.cluster_of(core) == cluster).then_some(core)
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
    /// The earliest start in the first few gaps from `ready` on, or else at the end.
    fn first_fit(&self, ready: f64, time: f64, trials: usize) -> f64 {
        if time == 0.0 {
            return ready;
        }
        if ready >= self.end {
            return ready;
        }
        let gaps = &self.gaps[self.gaps.partition_point(|&(_, to)| to <= ready)..];
        let fits = |&&(from, to): &&(f64, f64)| later(from, ready) + time <= to * (1.0 + TIE);
        later(ready, gaps.iter().take(trials).find(fits).map_or(self.end, |&(from, _)| from))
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
