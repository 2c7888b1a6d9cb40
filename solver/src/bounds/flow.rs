//! The flow bound: the dual of the convex program on the graph alone, with intervals for the cores.
//!
//! Every core is taken to have a free clock of its own, and transfers between cores that are yet to
//! be chosen to be free. On one cluster, later turns add what the convex program cannot see: that
//! tasks cannot be split between cores, that cores idle on a ramp, and that levels cannot be mixed.

use super::intervals::Intervals;
use super::volume;
use crate::convex::{Cut, Iterate, Program, Relaxation, Stopping, converge};
use crate::instance::{Cost, Instance};
use crate::levels::round;
use crate::search::{Listing, Method, Search, Turn};
use crate::timing::Order;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| !(instance.has_only_speeds() && instance.is_continuous()),
    start: |_| Box::new(FlowBound::default()),
    share,
    delay: 0.0,
};

/// Where there are no more cores than this, they are what limits a board's plans.
const FEW_CORES: usize = 64;

/// On a board the path bound is quicker and mostly stronger, so this one waits.
fn share(instance: &Instance) -> f64 {
    if instance.has_identical_cores() || instance.is_mapped || instance.cores.len() > FEW_CORES {
        return 2.0;
    }
    if instance.names_cores { 0.25 } else { 0.05 }
}

/// If rounding to levels leaves a gap this wide, the bound is mostly to blame. A rough discrete bound,
/// of this many operations, then goes before any work on the plan.
const WIDE_GAP: f64 = 0.04;
const FIRST_CELL_OPERATIONS: usize = 12_000_000;

/// On several clusters, the bound is tried with these shares of the dearer ones' surcharge.
const SURCHARGE_SHARES: [f64; 2] = [1.0, 0.5];

/// What the turns after the first do, the cheap and rough steps before the dear and fine ones.
const STEPS: [Step; 8] = {
    use Step::{CountLevels, Sharpen, Strengthen};
    [
        Strengthen,
        CountLevels,
        Sharpen,
        Strengthen,
        CountLevels,
        CountLevels,
        CountLevels,
        CountLevels,
    ]
};

#[derive(Clone, Copy)]
enum Step {
    Strengthen,
    CountLevels,
    Sharpen,
}

#[derive(Default)]
struct FlowBound<'a> {
    flow: Option<Flow<'a>>,
    turns: usize,
}

impl<'a> Method<'a> for FlowBound<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, turn) = (search.instance, self.turns);
        self.turns += 1;
        if instance.clusters.len() > 1 && !instance.is_mapped {
            return prove_pooled(search, turn);
        }
        let Some(flow) = &mut self.flow else {
            // The power law is quicker to solve than the hull of its levels, and proves nearly as much.
            let given = Order::given(instance);
            let flow =
                self.flow.insert(Flow::new(search, given.smooth_costs(), given.costs(), 0.0));
            flow.tighten(search);
            if instance.has_only_speeds() {
                // These durations are a plan but for rounding, which must not wait for a turn.
                search.offer(given.schedule(round(&given, &flow.times())));
                let incumbent = &search.incumbent;
                if instance.is_discrete()
                    && incumbent.gap_between(incumbent.value(), incumbent.bound()) > WIDE_GAP
                {
                    flow.count_levels(search, FIRST_CELL_OPERATIONS);
                }
            }
            search.hints.relaxed_times = Some(flow.times());
            return Turn::Again;
        };
        match STEPS[turn - 1] {
            Step::Strengthen => flow.strengthen(search),
            Step::CountLevels if instance.is_discrete() => {
                flow.count_levels(search, MOST_CELL_OPERATIONS)
            }
            Step::CountLevels => {}
            Step::Sharpen => flow.sharpen(search),
        }
        if turn < STEPS.len() { Turn::Again } else { Turn::Done }
    }
}

/// Each cut costs a solve of the Laplacian in every iteration.
const MOST_CUTS: usize = 24;
const CUTS_PER_ROUND: usize = 6;
const MOST_ROUNDS: usize = 12;

/// A cut is dropped once its price times its capacity is below this share of the bound.
const SLACK_CUT: f64 = 1e-5;

/// A bound is tried if it promises this share of what is left to prove.
const WORTH_TRYING: f64 = 0.02;

/// The discrete bound's first cells are to lose about one part in this many of the gap, and each
/// later pass has at least this many times as many.
const CELL_ACCURACY: f64 = 5.0;
const REFINEMENT: usize = 3;

/// One pass of the discrete bound takes at most this many operations. It also bounds the memory.
const MOST_CELL_OPERATIONS: usize = 100_000_000;
const MOST_CELLS: usize = 1 << 16;

struct Flow<'a> {
    relaxation: Relaxation<'a>,
    iterate: Iterate,
    /// Costs that lie nowhere above each task's choices, plus what `rent` takes off again.
    floors: Vec<&'a Cost>,
    rent: f64,
    /// Whether the stronger bounds have been tried on the present costs.
    is_strengthened: bool,
    /// The cells of the last discrete bound, and whether its backward pass proved more.
    cells: usize,
    is_backward: Option<bool>,
}

impl<'a> Flow<'a> {
    /// Solves on `costs`, with the one interval from the start to the deadline, and proves what the
    /// flow does for the `floors`.
    fn new<'s: 'a>(
        search: &mut Search<'s>,
        costs: Vec<&'a Cost>,
        floors: Vec<&'a Cost>,
        rent: f64,
    ) -> Self {
        let instance = search.instance;
        let cores = instance.cores_are_scarce().then(|| instance.cores.len());
        let relaxation =
            Relaxation::new(Program { cores, ..Program::new(instance, &instance.dag, costs) });
        let mut flow = Self::unsolved(relaxation, floors, rent);
        flow.solve(search);
        flow
    }

    fn unsolved(relaxation: Relaxation<'a>, floors: Vec<&'a Cost>, rent: f64) -> Self {
        let iterate = Iterate::default();
        Self {
            relaxation,
            iterate,
            floors,
            rent,
            is_strengthened: false,
            cells: 0,
            is_backward: None,
        }
    }

    fn solve(&mut self, search: &mut Search) {
        let enough = search.incumbent.sufficient_bound() + self.rent;
        self.iterate = converge(
            &mut self.relaxation,
            Stopping { gap: search.convex_gap(), enough },
            search.budget,
        );
        search
            .incumbent
            .prove(self.relaxation.bound(&self.iterate, 1.0, |j| self.floors[j]) - self.rent);
    }

    /// Each task's duration.
    fn times(&self) -> Vec<f64> {
        self.relaxation.times(&self.iterate)
    }

    /// Adds the intervals that are most overfull and solves again, until there are none.
    fn tighten(&mut self, search: &mut Search) {
        if search.is_over() || !search.instance.cores_are_scarce() {
            return;
        }
        let intervals = Intervals::new(&self.relaxation.network);
        for _ in 0..MOST_ROUNDS {
            let (cuts, iterate) = (&mut self.relaxation.cuts, &self.iterate);
            let mut broken = intervals.broken(iterate, search.instance.cores.len(), CUTS_PER_ROUND);
            broken.retain(|cut| !cuts.contains(cut));
            if cuts.len() + broken.len() > MOST_CUTS {
                let (mut prices, worth) = (iterate.prices.iter(), SLACK_CUT * iterate.bound.abs());
                cuts.retain(|cut| {
                    prices.next().is_some_and(|q| q * cut.capacity(&iterate.events) > worth)
                });
                broken.truncate(MOST_CUTS.saturating_sub(cuts.len()));
            }
            if broken.is_empty() || search.is_over() {
                return;
            }
            cuts.append(&mut broken);
            self.solve(search);
        }
    }

    /// Solves again on the floors themselves.
    fn sharpen(&mut self, search: &mut Search) {
        let differ =
            self.relaxation.costs.iter().zip(&self.floors).any(|(a, b)| !std::ptr::eq(*a, *b));
        if differ && !search.is_over() {
            self.is_strengthened = false;
            self.relaxation.costs.clone_from(&self.floors);
            self.solve(search);
        }
    }

    /// Tries the bounds that go beyond the convex program and its intervals.
    fn strengthen(&mut self, search: &mut Search) {
        if std::mem::replace(&mut self.is_strengthened, true) {
            return;
        }
        let worth = |search: &Search| {
            let wanted = search.incumbent.sufficient_bound() - search.incumbent.bound();
            (WORTH_TRYING * wanted).min(WORTH_TRYING * search.incumbent.bound().abs())
        };
        if !search.is_over()
            && let Some(relaxation) = self.relaxation.packed(&self.iterate, worth(search))
        {
            let floors = self.floors.clone();
            Self::unsolved(relaxation, floors, self.rent).solve(search);
        }
        if !search.is_over() {
            let ramps = self.relaxation.ramps(&self.iterate, worth(search));
            self.branch(search, ramps);
        }
    }

    /// Proves the least of the bounds that each of these cuts gives.
    fn branch(&mut self, search: &mut Search, cuts: Vec<Cut>) {
        let mut least = None;
        for cut in cuts {
            self.relaxation.cuts.push(cut);
            let enough = least.unwrap_or(search.incumbent.sufficient_bound());
            let iterate = converge(
                &mut self.relaxation,
                Stopping { gap: search.convex_gap(), enough },
                search.budget,
            );
            let bound = self.relaxation.bound(&iterate, 1.0, |j| self.floors[j]);
            self.relaxation.cuts.pop();
            if bound <= search.incumbent.bound() || search.budget.is_up() {
                return;
            }
            least = Some(least.map_or(bound, |least: f64| least.min(bound)));
        }
        least.into_iter().for_each(|least| search.incumbent.prove(least));
    }

    /// Proves the discrete bound on finer cells than before, if those can matter.
    fn count_levels(&mut self, search: &mut Search, operations: usize) {
        let (relaxation, incumbent) = (&self.relaxation, &search.incumbent);
        let most = MOST_CELLS.min(operations / relaxation.operations_per_cell().max(1));
        // Rounding to cells loses about `depth / cells` of the energy.
        let (depth, gap) =
            (relaxation.depth(), incumbent.gap_between(incumbent.value(), incumbent.bound()));
        let cells = ((CELL_ACCURACY * depth / gap) as usize).max(REFINEMENT * self.cells).min(most);
        let is_fine_enough = self.cells as f64 * incumbent.target_gap >= CELL_ACCURACY * depth;
        if cells < 2 || cells <= self.cells || depth / cells as f64 > gap || is_fine_enough {
            return;
        }
        let mut best = f64::MIN;
        for is_backward in self.is_backward.map_or(vec![false, true], |known| vec![known]) {
            let Some(bound) =
                relaxation.discrete_bound(&self.iterate, cells, is_backward, search.budget)
            else {
                return;
            };
            search.incumbent.prove(bound);
            if bound > best {
                (best, self.is_backward) = (bound, Some(is_backward));
            }
        }
        self.cells = cells;
    }
}

/// Proves the bound as if tasks could be split between clusters. Intervals count all cores alike, so
/// the time of a dearer cluster pays a surcharge.
fn prove_pooled(search: &mut Search, step: usize) -> Turn {
    let (instance, prices): (&Instance, _) = (search.instance, &search.hints.core_prices);
    let common = prices.iter().copied().fold(f64::MAX, f64::min);
    let surcharges: Vec<f64> =
        prices.iter().map(|price| SURCHARGE_SHARES[step] * (price - common)).collect();
    let pooled: Vec<Cost> =
        (0..instance.kinds.len()).map(|kind| instance.pooled_cost(kind, &surcharges)).collect();
    let costs: Vec<&Cost> = instance.kind.iter().map(|&kind| &pooled[kind as usize]).collect();
    Flow::new(search, costs.clone(), costs, volume::rent(instance, &surcharges)).tighten(search);
    let has_more = step + 1 < SURCHARGE_SHARES.len() && surcharges.iter().any(|&price| price > 0.0);
    if has_more { Turn::Again } else { Turn::Done }
}
