//! Bounds on the makespan, for a graph of any size.
//!
//! A task's *head* is the least time before it starts, and its *tail* the least after it finishes.
//! Of a task's predecessors, those on its core run one after another and the others' data must
//! travel, so its head is at least the best split between the two (Papadimitriou and Yannakakis,
//! 1990). Tails are the mirror image. Any set of tasks then needs its least head, its work shared
//! evenly among the cores, and its least tail.

use crate::graph::{Lists, earlier, later};
use crate::instance::Instance;
use crate::search::Search;

/// Proves the bound. It costs a few passes and a sort.
pub(crate) fn prove(search: &mut Search) {
    let (instance, dag, n) = (search.instance, &search.instance.dag, search.instance.len());
    let times: Vec<f64> = instance.fastest_choices().iter().map(|choice| choice.time).collect();
    let delay = |p: usize, j: usize| {
        let payload =
            instance.transfers.as_ref().and_then(|t| Some((t, t.payloads[dag.edge(p, j)?])));
        payload.map_or(0.0, |(transfers, payload)| transfers.least_delay(payload))
    };
    let heads = least_waits(&dag.before, 0..n, dag.release.clone(), &times, delay);
    let tails =
        least_waits(&dag.after, (0..n).rev(), vec![0.0; n], &times, |next, j| delay(j, next));
    let path = (0..n).map(|j| heads[j] + times[j] + tails[j]).fold(0.0, later);
    let loads = loads(instance);
    let bound = path.max(crowding(&heads, &tails, &loads)).max(crowding(&tails, &heads, &loads));
    search.incumbent.prove(instance.granule().round_up(bound));
}

/// The heads, or with everything turned round the tails. `delay` takes the neighbour first.
fn least_waits(
    neighbours: &Lists,
    order: impl Iterator<Item = usize>,
    mut wait: Vec<f64>,
    times: &[f64],
    delay: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let mut arrivals = Vec::new();
    for j in order {
        arrivals.clear();
        arrivals.extend(neighbours.of(j).map(|p| (wait[p] + times[p] + delay(p, j), p)));
        arrivals.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        // Those whose data would come last are the ones to keep on the core.
        let (mut least, mut done) = (f64::INFINITY, 0.0);
        let (mut first, mut work) = (f64::INFINITY, 0.0);
        for &(arrival, p) in &arrivals {
            least = earlier(least, later(done, arrival));
            if times[p] > 0.0 {
                (first, work) = (earlier(first, wait[p]), work + times[p]);
                done = later(done, first + work);
            }
            done = later(done, wait[p] + times[p]);
        }
        wait[j] = later(wait[j], earlier(least, done));
    }
    wait
}

/// The least time for which each task keeps the whole platform busy, with each cluster weighted by
/// how fast it is.
fn loads(instance: &Instance) -> Vec<f64> {
    let mut rates = vec![(0.0, 0.0); instance.clusters.len()];
    for (j, fastest) in instance.fastest_choices().iter().enumerate() {
        for top in instance.top_choices(j) {
            let rate = &mut rates[usize::from(top.cluster)];
            *rate = (rate.0 + fastest.time, rate.1 + top.time);
        }
    }
    let weights: Vec<f64> =
        rates.iter().map(|&(best, own)| if own > 0.0 { best / own } else { 0.0 }).collect();
    let capacity: f64 =
        instance.clusters.iter().zip(&weights).map(|(c, weight)| c.cores as f64 * weight).sum();
    let load = |j: usize| {
        let weighted =
            instance.top_choices(j).map(|top| top.time * weights[usize::from(top.cluster)]);
        weighted.fold(f64::MAX, earlier) / capacity.max(f64::MIN_POSITIVE)
    };
    (0..instance.len()).map(load).collect()
}

/// The most that the tasks with the longest heads need together.
fn crowding(heads: &[f64], tails: &[f64], loads: &[f64]) -> f64 {
    let mut tasks: Vec<usize> = (0..heads.len()).filter(|&j| loads[j] > 0.0).collect();
    tasks.sort_unstable_by(|&a, &b| heads[b].total_cmp(&heads[a]));
    let (mut most, mut load, mut tail) = (0.0, 0.0, f64::INFINITY);
    for j in tasks {
        (load, tail) = (load + loads[j], earlier(tail, tails[j]));
        most = later(most, heads[j] + load + tail);
    }
    most
}
