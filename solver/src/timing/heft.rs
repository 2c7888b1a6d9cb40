//! HEFT, the Heterogeneous Earliest Finish Time heuristic of Topcuoglu, Hariri and Wu (2002).
//!
//! A task's *upward rank* is the longest path from it on, in durations and delays averaged over the
//! cores. By descending rank, each task takes the core where it finishes first, in the first idle
//! gap that holds it. Every task runs at its cluster's top speed.

use super::insertion::insert;
use super::keyed::by_start;
use super::schedule::Schedule;
use crate::graph::later;
use crate::instance::{Choice, Instance, Payload};

/// Ranks keep this many of the 52 bits of their fraction, so that ties do not depend on the unit of time.
const RANK_BITS: u32 = 36;

pub(crate) fn heft(instance: &Instance) -> Schedule {
    // Ties go to the task that the caller listed first.
    let (rank, mut tasks) = (upward_ranks(instance), instance.dag.order.clone());
    tasks.sort_unstable_by_key(|&j| (!rank[j as usize].to_bits(), instance.origin[j as usize]));
    let mut place = vec![0.0; tasks.len()];
    tasks.iter().zip(0_u32..).for_each(|(&j, i)| place[j as usize] = f64::from(i));
    insert(instance, &by_start(instance, place), |j| instance.top_choices(j), |_| 0.0)
        .schedule(instance)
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
