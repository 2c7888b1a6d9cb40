//! A first-order method on the dual flow, for networks whose Newton systems are too dear.
//!
//! Each arc takes the length that is best at its price. At the optimum, every path that carries
//! flow is then exactly as long as the deadline. So each event sends more of its flow along the arcs
//! whose onward paths are longer than its average, and the whole flow grows if the average path
//! overruns. This is Gallager's method for routing. A step costs two passes over the arcs, and a few
//! dozen come within a few percent.

use super::iterate::Iterate;
use super::network::SOURCE;
use super::relaxation::Relaxation;
use crate::budget::{Budget, Work};
use crate::graph::Lists;
use crate::instance::Cost;

/// The cores' time starts at this share of what all time is worth.
const FIRST_CORE_SHARE: f64 = 0.1;

/// One step changes the whole flow by at most this factor, and a lead counts for at most this.
const MOST_GROWTH: f64 = 4.0;
const MOST_LEAD: f64 = 0.5;

const MOST_STEPS: usize = 100;
const WORK_PER_ARC: Work = 25;

/// Tables have no exponent; they are stepped as if they had this one.
const TYPICAL_ALPHA: f64 = 3.0;

/// No arc's share of its event's flow falls below this, so that it can come back.
const LEAST_SHARE: f64 = 1e-6;

/// At least this share of an onward path is taken to answer to a node's own flow, which damps the
/// steps of nodes that lead to the same places.
const LEAST_OWN: f64 = 0.7;

/// The pace of the first step. It grows gently while the bound rises, and brakes hard when it falls.
const FIRST_PACE: f64 = 0.5;
const SPEED_UP: f64 = 1.05;
const BRAKE: f64 = 0.6;

impl Relaxation<'_> {
    /// The best point found, unless there is a cut other than the whole interval.
    pub(super) fn ascend(&self, budget: &Budget) -> Option<Iterate> {
        let (network, sink) = (&self.network, self.network.sink());
        let capacity = match &self.cuts[..] {
            [] => None,
            [cut] => match cut.interval()? {
                (SOURCE, to, cores) if to == sink => Some(cores * self.horizon),
                _ => return None,
            },
            _ => return None,
        };
        let alpha = self.costs.iter().find_map(|cost| cost.alpha()).unwrap_or(TYPICAL_ALPHA);
        let worth = self.worth_of_time(capacity);
        let mut total = worth / self.horizon;
        let mut price = capacity.map_or(0.0, |capacity| FIRST_CORE_SHARE * worth / capacity);

        let mut routing = Routing::new(self);
        let [mut flow, mut lengths] = [(); 2].map(|()| vec![0.0; network.arcs.len()]);
        let mut best = Iterate { bound: f64::NEG_INFINITY, ..Iterate::default() };
        let (mut previous, mut pace) = (f64::NEG_INFINITY, FIRST_PACE);
        for _ in 0..MOST_STEPS {
            budget.charge(flow.len(), WORK_PER_ARC);
            routing.spread(total, &mut flow);
            let rent = total * self.horizon + price * capacity.unwrap_or(0.0);
            let bound = self.respond(&flow, price, &mut lengths) - rent;
            if bound > best.bound {
                best.flow.clone_from(&flow);
                best.lengths.clone_from(&lengths);
                (best.prices, best.bound) = (vec![price; self.cuts.len()], bound);
            }
            if budget.is_up() {
                break;
            }
            pace *= if bound < std::mem::replace(&mut previous, bound) { BRAKE } else { SPEED_UP };
            let average = routing.reroute(&lengths, alpha * pace);
            let growth = |overrun: f64| {
                overrun.powf(alpha * pace.min(1.0)).clamp(1.0 / MOST_GROWTH, MOST_GROWTH)
            };
            total *= growth(average / self.horizon);
            price *= growth(self.occupancy(&lengths, capacity));
        }
        best.bound.is_finite().then(|| {
            let (before, _) = network.longest_paths(&best.lengths);
            best.events = before.iter().map(|time| time * self.horizon / before[sink]).collect();
            best
        })
    }

    /// The share of the cores' time that these lengths take.
    fn occupancy(&self, lengths: &[f64], capacity: Option<f64>) -> f64 {
        capacity.map_or(0.0, |capacity| self.cuts[0].volume(lengths) / capacity)
    }

    /// What all the time is worth at the margin, if top speed is slowed by one factor until it fits.
    fn worth_of_time(&self, capacity: Option<f64>) -> f64 {
        let arcs = || self.network.arcs.iter().enumerate().map(|(a, arc)| (arc.size, self.cost(a)));
        let shortest: Vec<f64> =
            arcs().map(|(size, cost)| size * cost.map_or(1.0, |cost| cost.range().0)).collect();
        let longest = self.network.longest_paths(&shortest).0[self.network.sink()];
        let fullness = self.occupancy(&shortest, capacity).max(longest / self.horizon);
        let worth = |size: f64, cost: &Cost| {
            let time = (cost.range().0 / fullness).min(cost.range().1);
            size * time * cost.marginal(time)
        };
        arcs().filter_map(|(size, cost)| Some(worth(size, cost?))).sum()
    }

    /// Gives each arc its best length at its flow and the cores' price, and returns what all arcs
    /// then cost, their time included.
    fn respond(&self, flow: &[f64], price: f64, lengths: &mut [f64]) -> f64 {
        let mut sum = 0.0;
        for (a, arc) in self.network.arcs.iter().enumerate() {
            let (time, priced) = self.cost(a).map_or((1.0, flow[a]), |cost| {
                let point = cost.best(flow[a] + price);
                (point.time, point.energy + (flow[a] + price) * point.time)
            });
            lengths[a] = arc.size * time;
            sum += arc.size * priced;
        }
        sum
    }
}

/// How each event divides its flow.
struct Routing {
    /// Each node's arcs.
    out: Lists,
    heads: Vec<u32>,
    /// Each arc's share of the flow through its tail.
    share: Vec<f64>,
}

impl Routing {
    fn new(relaxation: &Relaxation) -> Self {
        let arcs = &relaxation.network.arcs;
        let out = Lists::group(relaxation.network.nodes, arcs.iter().map(|arc| arc.tail).zip(0..));
        let share = arcs.iter().map(|arc| 1.0 / out[arc.tail as usize].len() as f64).collect();
        Self { out, heads: arcs.iter().map(|arc| arc.head).collect(), share }
    }

    fn spread(&self, total: f64, flow: &mut [f64]) {
        let mut through = vec![0.0; self.out.len()];
        through[SOURCE] = total;
        for v in 0..through.len() {
            for a in self.out.of(v) {
                flow[a] = through[v] * self.share[a];
                through[self.heads[a] as usize] += flow[a];
            }
        }
    }

    /// Shifts flow towards the longer paths, and returns the average length of a path.
    fn reroute(&mut self, lengths: &[f64], pace: f64) -> f64 {
        // From each node on: the average length, and how much of it answers to the node's own flow.
        let mut onward = vec![(0.0, 0.0); self.out.len()];
        for v in (0..onward.len()).rev() {
            let via = |a: usize| {
                let (length, own) = onward[self.heads[a] as usize];
                (lengths[a] + length, lengths[a] + own)
            };
            let (mut average, mut scale, mut sum) = (0.0, f64::MIN_POSITIVE, 0.0);
            for a in self.out.of(v) {
                average += self.share[a] * via(a).0;
                scale += self.share[a] * via(a).1;
            }
            for a in self.out.of(v) {
                let (length, own) = via(a);
                let lead = (pace * (length - average) / (own + scale)).clamp(-MOST_LEAD, MOST_LEAD);
                self.share[a] = (self.share[a] * (1.0 + lead) / (1.0 - lead)).max(LEAST_SHARE);
                sum += self.share[a];
            }
            let mut own = 0.0;
            for a in self.out.of(v) {
                self.share[a] /= sum;
                own += self.share[a] * self.share[a] * via(a).1;
            }
            onward[v] = (average, own.max(LEAST_OWN * scale));
        }
        onward[SOURCE].0
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Program, Stopping, converge};
    use super::*;
    use crate::instance::Instance;
    use crate::{Cluster, Problem, Spec, Speeds, Task};
    use rand::{Rng, SeedableRng};

    #[test]
    fn its_bound_is_close_below_the_optimum() {
        const WIDTH: u32 = 20;
        let (mut random, budget) = (rand_pcg::Pcg32::seed_from_u64(1), Budget::unlimited());
        for (cores, deadline) in [(0, 100.0), (0, 300.0), (4, 400.0), (16, 200.0)] {
            let task = |j: u32| {
                let layer = (j / WIDTH).saturating_sub(1) * WIDTH..j / WIDTH * WIDTH;
                let before = layer.filter(|_| random.random_bool(0.2)).collect();
                Task::new(random.random_range(1.0..10.0), before)
            };
            let cluster = Cluster::new(cores, Speeds::Range { min: 0.05, max: 1.0 });
            let spec = Spec::new((0..10 * WIDTH).map(task).collect(), vec![cluster], deadline);
            let problem = Problem::new(spec).unwrap();
            let instance = Instance::new(&problem);
            let mut program = Program::new(&instance, &instance.dag, instance.costs());
            program.cores = (cores > 0).then_some(cores as usize);
            let mut relaxation = Relaxation::new(program);

            let rough = relaxation.ascend(&budget).unwrap();
            let share = relaxation.bound_at_horizon(&rough)
                / converge(&mut relaxation, Stopping::at_gap(1e-7), &budget).bound;
            assert!((0.98..1.0 + 1e-6).contains(&share), "{share} on {cores} cores");
        }
    }
}
