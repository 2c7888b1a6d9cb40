//! Finds the soonest finish through searches for the least energy.
//!
//! Let `E(D)` be the least energy of tasks and transfers with a deadline `D`, and `P` the idle power.
//! A plan of makespan `M` takes at least `E(M) + P M`. A *probe* searches one deadline, only until it
//! is clear on which side of the energy limit it lies. A plan under the limit is a plan for the
//! problem. If no makespan is below `L` and a bound on `E(D) + P L` is over the limit, then none is
//! below `D` either, since `E` never rises.

use super::energy;
use crate::budget::Work;
use crate::instance::Instance;
use crate::model::ENERGY_TOLERANCE;
use crate::search::{Listing, Method, Question, Search, Turn, at_top_speed};
use crate::timing::{Schedule, by_start};

pub(super) const METHOD: Listing = Listing {
    supports: |instance| {
        instance.problem.spec().energy_limit.is_some() || !instance.has_one_top_speed()
    },
    start: |search| Box::new(Probes::new(search)),
    share: |_| 16.0,
    delay: 0.0,
};

/// A probe's first allowance of work for each task and edge, and how that grows with each probe that
/// runs out of it.
const FIRST_WORK_PER_ITEM: Work = 1_000;
const GROWTH: f64 = 1.15;

/// A step grows by this factor after a probe that gained, and shrinks by this after one that did not.
const STEP_UP: f64 = 2.0;
const STEP_DOWN: f64 = 2.5;

/// No step down, and no step up, is less than this share of the target gap. With idle power a step up
/// must be short, since it is judged as if idling ended at the old bound.
const FINEST: [f64; 2] = [0.25, 1e-4];

/// The smallest gap that probes can close: they allow for the tolerance on times.
const SMALLEST_GAP: f64 = 1e-7;

/// A probe first aims at this share of the target gap, and at this share again whenever that was too coarse.
const ACCURACY: f64 = 0.1;

/// Probes step down from the best makespan and up from the bound in turn.
struct Probes {
    work: f64,
    gap: f64,
    seeks_plan: bool,
    /// The next step down and the next step up.
    steps: [f64; 2],
    /// The last probe's best schedule, even if that was over the limit.
    hint: Option<Schedule>,
}

impl Probes {
    fn new(search: &Search) -> Self {
        let work = (FIRST_WORK_PER_ITEM * search.instance.items() as Work) as f64;
        Self { work, gap: ACCURACY * gap(search), seeks_plan: false, steps: [1.0; 2], hint: None }
    }

    /// Searches one deadline, offers what it finds and proves what it can.
    fn probe(&mut self, search: &mut Search, deadline: f64) {
        let whole = search.instance;
        let instance = Instance::for_deadline(whole.problem, whole.real_time(deadline));
        if at_top_speed(&instance, search.units).is_some() {
            return rule_out(search, deadline);
        }
        let limit = whole
            .problem
            .spec()
            .energy_limit
            .map_or(f64::INFINITY, |limit| limit / instance.scale.energy);
        // The instance idles until the deadline, but a plan may stop as early as the bound.
        let idling = instance.idle_power * (1.0 - search.incumbent.bound() / deadline).max(0.0);
        let noise = 2.0 * ENERGY_TOLERANCE * (limit + instance.base_energy) + f64::MIN_POSITIVE;
        let yes = limit - instance.base_energy;
        let question = Question { yes: yes.min(f64::MAX), no: yes + idling + noise };
        let mut inner = Search::new(&instance, search.budget, self.gap);
        (inner.random, inner.incumbent.question) = (search.random.clone(), Some(question));
        let hint = self.hint.as_ref().filter(|_| !self.seeks_plan).or(search.incumbent.best());
        let end = search.budget.work().saturating_add(self.work as Work);
        energy::search(
            &mut inner,
            hint.map(|hint| hint.rescaled(whole, &instance)),
            self.work as Work,
        );
        (search.random, search.fallbacks) =
            (inner.random.clone(), search.fallbacks + inner.fallbacks);
        search.incumbent.false_bounds += inner.incumbent.false_bounds;

        self.hint = inner.incumbent.best().map(|best| best.rescaled(&instance, whole));
        let is_met = self.hint.clone().is_some_and(|found| search.offer(found));
        if inner.incumbent.refutation().is_some() || inner.incumbent.bound() >= question.no {
            rule_out(search, deadline);
        } else if search.budget.work() >= end {
            self.work *= GROWTH;
        } else if !is_met && inner.incumbent.is_proved() && inner.incumbent.value() >= question.no {
            self.gap *= ACCURACY;
        }
    }
}

fn rule_out(search: &mut Search, deadline: f64) {
    search.incumbent.prove(deadline);
    if deadline >= 1.0 {
        search.incumbent.refute("no plan keeps both the deadlines and the energy limit");
    }
}

impl<'a> Method<'a> for Probes {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (low, best) = (search.incumbent.bound(), search.incumbent.value());
        let has_plan = best.is_finite();
        if has_plan && search.incumbent.gap_between(best, low) <= SMALLEST_GAP {
            search.conclusion = Some("what is left of the gap is the tolerance on times");
            return Turn::Done;
        }
        self.seeks_plan = !self.seeks_plan;
        let (side, high) = (usize::from(!self.seeks_plan), best.min(1.0));
        let widest = if has_plan { (high - low) / 2.0 } else { high - low };
        let from = if self.seeks_plan || low <= 0.0 { high } else { low };
        let finest = from - search.incumbent.below(from, FINEST[side] * gap(search));
        // A step that has shrunk to nothing starts afresh, with the work that has since been added.
        let step = if self.steps[side] < finest { widest } else { self.steps[side].min(widest) };
        let deadline = if self.seeks_plan && has_plan { high - step } else { low + step };
        self.probe(search, if step >= high - low { high } else { deadline });
        let has_gained = if self.seeks_plan {
            search.incumbent.value() < best
        } else {
            search.incumbent.bound() > low
        };
        self.steps[side] = if has_gained { step * STEP_UP } else { step / STEP_DOWN };
        Turn::Again
    }
}

fn gap(search: &Search) -> f64 {
    search.incumbent.target_gap.max(SMALLEST_GAP)
}

/// Tries each task's cheapest speed, and a few deadlines at the cost of a first plan each, so that
/// an energy limit which is not tight has a plan whatever the budget.
pub(super) fn first_plan(search: &mut Search) {
    const DOUBLINGS: usize = 3;
    let (instance, mut probes) = (search.instance, Probes { work: 0.0, ..Probes::new(search) });
    if instance.problem.spec().energy_limit.is_none() {
        return;
    }
    let mut deadline = search.flat_out().makespan();
    for _ in 0..DOUBLINGS {
        deadline = (2.0 * deadline).min(1.0);
        if deadline > 0.0 {
            probes.probe(search, deadline);
        }
        if search.incumbent.best().is_some() {
            return;
        }
    }
    let cheapest = |j: usize| {
        let choices =
            instance.tables_of(j).map(|table| table.at_price(0.0).scaled(instance.size[j]));
        choices.min_by(|a, b| a.energy.total_cmp(&b.energy)).into_iter()
    };
    let list = by_start(instance, search.flat_out().start.clone());
    search.offer(Schedule::picking(instance, &list, |placer, j| {
        placer.best_spot(j, cheapest(j), 1.0)
    }));
}
