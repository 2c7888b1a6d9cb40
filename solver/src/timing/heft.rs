//! HEFT, the Heterogeneous Earliest Finish Time heuristic of Topcuoglu, Hariri and Wu (2002).
//!
//! A task's *upward rank* is the longest path from it on, in durations and delays averaged over the
//! cores. By descending rank, each task takes the core where it finishes first, in the first idle
//! gap that holds it. Every task runs at its cluster's top speed.

use super::keyed::{by_priority, by_start};
use super::placer::Placer;
use super::schedule::Schedule;
use crate::graph::later;
use crate::instance::{Choice, Instance, Payload};

/// Times and ranks that differ by less than this share are ties, which go to the lower number. So
/// the schedule does not depend on the unit of time.
const TIE: f64 = 1e-12;

/// Ranks keep this many of the 52 bits of their fraction, for the same reason.
const RANK_BITS: u32 = 36;

pub(crate) fn heft(instance: &Instance) -> Schedule {
    let mut choices = instance.fastest_choices();
    let times = choices.iter().map(|choice| choice.time).filter(|&time| time > 0.0);
    let shortest = times.fold(f64::INFINITY, f64::min);
    let mut timelines = vec![Timeline::default(); instance.cores.len()];
    // One past the last core of each cluster that a task without pins has taken.
    let mut used: Vec<usize> = instance.clusters.iter().map(|cluster| cluster.first).collect();
    let mut start = vec![0.0; instance.len()];
    // The placer tells when a task's data is in. It times the result afresh, clocks included.
    let mut placer = Placer::naming_cores(instance);
    let mut candidates = Vec::new();
    for j in by_priority(instance, &upward_ranks(instance)).into_iter().map(|j| j as usize) {
        let mut soonest = f64::INFINITY;
        for choice in instance.top_choices(j) {
            let cluster = usize::from(choice.cluster);
            candidate_cores(&placer, j, (cluster, used[cluster]), &mut candidates);
            let ready = placer.ready(j);
            for &core in &candidates {
                let bound = timelines[core].first_fit(ready, choice.time) + choice.time;
                if bound >= soonest * (1.0 - TIE) {
                    continue;
                }
                let at = timelines[core].first_fit(placer.arrival(j, core).start, choice.time);
                if at + choice.time < soonest * (1.0 - TIE) {
                    (soonest, choices[j]) = (at + choice.time, choice);
                    (start[j], placer.core[j]) = (at, core as u32);
                }
            }
        }
        let (core, cluster) = (placer.core[j] as usize, usize::from(choices[j].cluster));
        timelines[core].occupy(start[j], choices[j].time, shortest);
        placer.finish[j] = start[j] + choices[j].time;
        while used[cluster] < instance.clusters[cluster].ids().end
            && timelines[used[cluster]].is_used
        {
            used[cluster] += 1;
        }
    }
    Schedule::on_cores(instance, &by_start(instance, start), choices, &placer.core)
}

/// The cores of a cluster that a task tries, ascending, given that cluster's first unused core. While
/// a large cluster has one, only a predecessor's core can be better.
fn candidate_cores(
    placer: &Placer,
    j: usize,
    (cluster, unused): (usize, usize),
    cores: &mut Vec<usize>,
) {
    const LARGE: usize = 256;
    let instance = placer.instance;
    let ids = instance.clusters[cluster].ids();
    cores.clear();
    if ids.len() <= LARGE || unused == ids.end || !instance.pins_of(j).is_empty() {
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

fn upward_ranks(instance: &Instance) -> Vec<f64> {
    let cores = |cluster: usize| instance.clusters[cluster].cores as f64;
    let mean_time = |j: usize| {
        let weight = |choice: Choice| cores(choice.cluster.into());
        let tops = instance.top_choices(j);
        tops.clone().map(|top| top.time * weight(top)).sum::<f64>() / tops.map(weight).sum::<f64>()
    };
    // A delay is affine in the data, and so is its mean over all pairs of different cores.
    let mean_delay = |largest: f64| {
        let (Some(transfers), all) = (&instance.transfers, instance.cores.len() as f64) else {
            return 0.0;
        };
        let clusters = 0..instance.clusters.len();
        let pairs = clusters.clone().flat_map(|a| clusters.clone().map(move |b| (a, b)));
        let delays = pairs.map(|(a, b)| {
            let delay = transfers.between(a, b).delay(Payload { largest, total: 0.0 });
            cores(a) * (cores(b) - f64::from(a == b)) * delay
        });
        delays.sum::<f64>() / (all * (all - 1.0)).max(1.0)
    };
    let data = |edge| instance.transfers.as_ref().map_or(0.0, |t| t.payloads[edge].largest);
    let most = instance.dag.edges().map(|(edge, ..)| data(edge)).fold(f64::MIN_POSITIVE, f64::max);
    let (latency, longest) = (mean_delay(0.0), mean_delay(most));
    let mut rank = vec![0.0; instance.len()];
    for j in (0..instance.len()).rev() {
        rank[j] += mean_time(j);
        for (edge, p) in instance.dag.edges_into(j) {
            rank[p] = later(rank[p], rank[j] + latency + (longest - latency) * (data(edge) / most));
        }
    }
    let dropped = 52 - RANK_BITS;
    let rounded =
        |rank: f64| f64::from_bits((rank.to_bits() + (1 << (dropped - 1))) >> dropped << dropped);
    rank.into_iter().map(rounded).collect()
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
