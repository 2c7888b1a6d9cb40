//! The best schedule and the best bound so far.
//!
//! A schedule's *value* is what the objective minimises: the energy of its tasks and transfers, or
//! its makespan.

use crate::check::check;
use crate::instance::Instance;
use crate::model::{OPTIMAL_GAP, Objective, gap};
use crate::timing::{Schedule, to_slots};

/// Rounding can put a bound above a value by this share of it, and by this much.
const BOUND_NOISE: (f64, f64) = (1e-7, 1e-12);

/// Methods aim at this share of the target gap, so that rounding cannot undo their proof.
const GAP_MARGIN: f64 = 0.99;

/// A gain matters if it is this share of the target gap.
const NOTICEABLE: f64 = 0.01;

/// With no schedule, methods aim this far above the worst value, to prove that there is none.
const REFUTATION_MARGIN: f64 = 1e-3;

/// Ends a search early: at a value of at most `yes`, or at a bound of at least `no`.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub yes: f64,
    pub no: f64,
}

pub(crate) struct Incumbent<'a> {
    instance: &'a Instance<'a>,
    pub target_gap: f64,
    pub question: Option<Question>,
    /// How many bounds a schedule has beaten. From the first on, none is believed.
    pub false_bounds: u32,
    /// Counts the changes of the best schedule.
    pub revision: u64,
    best: Option<(Schedule, f64)>,
    bound: f64,
    /// What a whole plan's value has beyond a schedule's.
    offset: f64,
    refutation: Option<&'static str>,
}

impl<'a> Incumbent<'a> {
    pub fn new(instance: &'a Instance<'a>, target_gap: f64) -> Self {
        let offset = match instance.objective {
            Objective::Energy => instance.base_energy,
            Objective::Makespan => instance.problem.spec().now / instance.scale.time,
        };
        let bound = plain_bound(instance);
        let (question, best, refutation) = (None, None, None);
        Self {
            instance,
            target_gap,
            question,
            false_bounds: 0,
            revision: 0,
            best,
            bound,
            offset,
            refutation,
        }
    }

    pub fn best(&self) -> Option<&Schedule> {
        self.best.as_ref().map(|(schedule, _)| schedule)
    }

    /// The value of the best schedule, or infinity.
    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |&(_, value)| value)
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Keeps a schedule if it is valid and the best so far, and says whether it did. Of two equal
    /// makespans, the one on less energy is the better.
    pub fn offer(&mut self, schedule: Schedule) -> bool {
        let instance = self.instance;
        let value = match instance.objective {
            Objective::Energy => schedule.energy(),
            Objective::Makespan => schedule.makespan(),
        };
        let beats =
            |(best, least): &(Schedule, f64)| (value, schedule.energy()) < (*least, best.energy());
        let is_better = value.is_finite()
            && self.best.as_ref().is_none_or(beats)
            && schedule.start[..instance.running].iter().all(|&start| start == 0.0)
            && schedule.is_on_time(instance)
            && (instance.objective == Objective::Energy || keeps_the_limit(instance, &schedule));
        if is_better {
            (self.best, self.revision) = (Some((schedule, value)), self.revision + 1);
            self.audit();
        }
        is_better
    }

    /// Records that no schedule's value is below this.
    pub fn prove(&mut self, bound: f64) {
        if bound > self.bound && bound.is_finite() && self.false_bounds == 0 {
            self.bound = bound;
            if self.best.is_none() && bound > self.worst() {
                self.refute("even at top speed, the tasks do not fit on the cores in the time that the graph leaves them");
            }
            self.audit();
        }
    }

    /// Records a proof that there is no plan.
    pub fn refute(&mut self, why: &'static str) {
        if self.false_bounds == 0 {
            self.refutation = Some(why);
            self.audit();
        }
    }

    /// Throws the proofs away if the best schedule contradicts them.
    fn audit(&mut self) {
        let Some((_, value)) = self.best else { return };
        let (share, amount) = BOUND_NOISE;
        let noise = share * (value.abs() + self.offset.abs()) + amount;
        if self.refutation.take().is_some() || self.bound > value + noise {
            self.false_bounds += 1;
            self.bound = plain_bound(self.instance).min(value);
        }
    }

    /// Why there is no plan, if that has been proved.
    pub fn refutation(&self) -> Option<&'static str> {
        self.refutation
    }

    /// If there is a plan, there is one whose value, transfers aside, is below this.
    fn worst(&self) -> f64 {
        match self.instance.objective {
            Objective::Energy if self.instance.transfers.is_some() => self.instance.dearest() + 1.0,
            Objective::Energy => self.instance.dearest(),
            Objective::Makespan => 1.0 + self.instance.tolerance,
        }
    }

    /// The gap between two values, as a share of the whole plan's.
    pub fn gap_between(&self, value: f64, bound: f64) -> f64 {
        gap(self.offset + value.min(f64::MAX), self.offset + bound)
    }

    /// Whether the best value has fallen from `before` by enough to matter for the target.
    pub fn has_gained_since(&self, before: f64) -> bool {
        self.value() < before
            && self.gap_between(before, self.value()) >= NOTICEABLE * self.target_gap
    }

    /// Whether the best schedule is proved to be within the target gap.
    pub fn is_proved(&self) -> bool {
        self.best.is_some() && self.gap_between(self.value(), self.bound) <= self.target_gap
    }

    /// Whether the search has nothing more to find out.
    pub fn is_settled(&self) -> bool {
        let is_answered =
            |question: Question| self.value() <= question.yes || self.bound >= question.no;
        self.is_proved() || self.refutation.is_some() || self.question.is_some_and(is_answered)
    }

    /// The value at which the present bound would prove the target gap.
    pub fn enough(&self) -> f64 {
        (self.offset + self.bound) / (1.0 - GAP_MARGIN * self.target_gap) - self.offset
    }

    /// The bound that would settle the search.
    pub fn sufficient_bound(&self) -> f64 {
        self.bound_for(self.target_gap)
    }

    /// What an exact search must beat. Its last digits come cheap, so it aims to show optimality.
    pub fn cutoff(&self) -> f64 {
        self.bound_for(self.target_gap.min(OPTIMAL_GAP))
    }

    fn bound_for(&self, gap: f64) -> f64 {
        let bound = match self.best {
            Some((_, value)) => self.below(value, GAP_MARGIN * gap),
            None => self.worst() + REFUTATION_MARGIN,
        };
        self.question.map_or(bound, |question| bound.min(question.no))
    }

    /// The value that lies this gap below another.
    pub fn below(&self, value: f64, gap: f64) -> f64 {
        (self.offset + value) * (1.0 - gap) - self.offset
    }
}

/// What takes no search to see: each task's cheapest choice, or the critical path.
fn plain_bound(instance: &Instance) -> f64 {
    match instance.objective {
        Objective::Energy => instance.least(|table| table.cost.priced(0.0)),
        Objective::Makespan => instance.critical_path(),
    }
}

/// The checker is asked, since it adds up idling in its own way, and its word counts.
fn keeps_the_limit(instance: &Instance, schedule: &Schedule) -> bool {
    let problem = instance.problem;
    problem.spec().energy_limit.is_none() || check(problem, &to_slots(instance, schedule)).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cluster, Level, Problem, Spec, Speeds, Task};
    use crate::timing::flat_out;

    #[test]
    fn a_proof_that_a_schedule_beats_is_counted_and_gives_way_to_a_bound_that_holds() {
        let levels = [0.5, 1.0].map(|speed| Level::new(speed, None));
        let cluster = Cluster::new(1, Speeds::Levels(levels.into()));
        let problem =
            Problem::new(Spec::new(vec![Task::new(1.0, vec![])], vec![cluster], 4.0)).unwrap();
        let instance = Instance::new(&problem);
        let schedule = flat_out(&instance);
        for (bound, is_offered_first) in [(1.01, true), (1.01, false), (100.0, false)] {
            let mut incumbent = Incumbent::new(&instance, 0.0);
            if is_offered_first {
                incumbent.offer(schedule.clone());
            }
            incumbent.prove(bound * schedule.energy());
            incumbent.offer(schedule.clone());
            incumbent.prove(0.9 * schedule.energy());
            assert_eq!((incumbent.false_bounds, incumbent.refutation()), (1, None));
            assert_eq!(instance.real_energy(incumbent.bound()), 0.25);
        }
    }
}
