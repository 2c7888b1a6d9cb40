//! What every algorithm works towards: the best schedule and the best bound so far.

use crate::clock::Clock;
use crate::instance::Instance;
use crate::model::gap;
use crate::schedule::{Schedule, flat_out};
use crate::{ConvexSolver, Error, OPTIMAL_GAP, Outcome, Plan, Solution, Stop, check};
use std::cell::OnceCell;
use std::time::{Duration, Instant};

/// Reports after the first wait until the search has had this many times what the last one took.
const WORK_PER_REPORT: u32 = 10;

/// Rounding can put a bound this far above a plan's energy.
const BOUND_NOISE: f64 = 1e-7;

/// How an algorithm ended.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// The search holds the answer, if there is one.
    Searched,
    /// No plan exists, for this reason.
    Infeasible(String),
    /// The algorithm gave up, for this reason.
    GaveUp(String),
}

pub(crate) struct Search<'a> {
    pub instance: &'a Instance<'a>,
    pub clock: &'a Clock,
    pub target_gap: f64,
    pub convex_solver: ConvexSolver,
    /// How often a numerical method failed and another took over.
    pub fallbacks: u32,
    best: Option<(Schedule, f64)>,
    bound: f64,
    refutation: Option<&'static str>,
    flat_out: OnceCell<Schedule>,
    listener: Option<&'a mut dyn FnMut(Solution)>,
    next_report: Option<Instant>,
    unreported: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        clock: &'a Clock,
        target_gap: f64,
        convex_solver: ConvexSolver,
        listener: Option<&'a mut dyn FnMut(Solution)>,
    ) -> Self {
        let least: Vec<f64> = instance.lanes.iter().map(|lane| lane.cost.priced(0.0)).collect();
        let cheapest = |j: usize| least[instance.menu(j)].iter().copied().fold(f64::MAX, f64::min);
        Self {
            instance,
            clock,
            target_gap,
            convex_solver,
            fallbacks: 0,
            best: None,
            bound: (0..instance.len()).map(|j| instance.size[j] * cheapest(j)).sum(),
            refutation: None,
            flat_out: OnceCell::new(),
            listener,
            next_report: None,
            unreported: false,
        }
    }

    /// The list schedule at top speed.
    pub fn flat_out(&self) -> &Schedule {
        self.flat_out.get_or_init(|| flat_out(self.instance))
    }

    pub fn best(&self) -> Option<&Schedule> {
        self.best.as_ref().map(|(schedule, _)| schedule)
    }

    /// The energy of the best schedule, or infinity.
    pub fn energy(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |&(_, energy)| energy)
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Keeps a schedule if it is on time and the best so far, and says whether it did.
    pub fn offer(&mut self, schedule: Schedule) -> bool {
        let energy = schedule.energy();
        let pinned = schedule.start[..self.instance.running].iter().all(|&start| start == 0.0);
        let better = energy < self.energy()
            && pinned
            && schedule.is_on_time(self.instance)
            && schedule.has_cores();
        if better {
            self.best = Some((schedule, energy));
            self.unreported = true;
        }
        self.report_if_due();
        better
    }

    /// Records that no schedule's tasks take less energy than this.
    pub fn prove(&mut self, bound: f64) {
        if bound > self.bound && bound.is_finite() {
            self.bound = bound;
            if self.best.is_none() && bound > self.instance.dearest() {
                self.refute("even at top speed, the tasks do not fit on the cores in the time that the graph leaves them");
            }
        }
    }

    /// The gap between two energies of the tasks, as a share of the whole plan's.
    pub fn gap_between(&self, energy: f64, bound: f64) -> f64 {
        let base = self.instance.base_energy;
        gap(base + energy, base + bound)
    }

    /// Whether the best schedule is proved to be within the target gap.
    pub fn is_proved(&self) -> bool {
        self.best.is_some() && self.gap_between(self.energy(), self.bound) <= self.target_gap
    }

    /// The energy of the tasks at which the present bound would prove the target gap.
    pub fn enough(&self) -> f64 {
        let base = self.instance.base_energy;
        (base + self.bound) / (1.0 - 0.999 * self.target_gap) - base
    }

    /// The bound that would prove the target gap, or else that there is no plan.
    pub fn sufficient_bound(&self) -> f64 {
        let base = self.instance.base_energy;
        match self.best {
            Some((_, energy)) => (base + energy) * (1.0 - 0.99 * self.target_gap) - base,
            None => self.instance.dearest() + 1e-3,
        }
    }

    /// Whether the best energy has fallen from `before` by enough to matter for the target.
    pub fn has_gained_since(&self, before: f64) -> bool {
        self.energy() < before
            && self.gap_between(before.min(f64::MAX), self.energy()) >= self.target_gap / 100.0
    }

    /// Records a proof that there is no plan.
    pub fn refute(&mut self, why: &'static str) {
        self.refutation = Some(why);
    }

    /// Why there is no plan, if that has been proved.
    pub fn refutation(&self) -> Option<&'static str> {
        self.refutation.filter(|_| self.best.is_none())
    }

    /// Whether to stop: the target is proved, there is no plan, or time is up.
    pub fn is_over(&self) -> bool {
        self.is_proved() || self.refutation().is_some() || self.clock.is_up()
    }

    fn report_if_due(&mut self) {
        let due = || self.next_report.is_none_or(|next| Instant::now() >= next);
        if self.unreported && self.listener.is_some() && due() {
            self.report();
        }
    }

    /// Tells the listener, if there is one, where the search stands.
    pub fn report(&mut self) {
        if self.listener.is_none() {
            return;
        }
        let began = Instant::now();
        let solution = self.solution(Verdict::Searched, None);
        if let (Some(listener), Ok(solution)) = (&mut self.listener, solution) {
            listener(solution);
        }
        let pause = (began.elapsed() * WORK_PER_REPORT).max(Duration::from_micros(100));
        (self.next_report, self.unreported) = (Some(began + pause), false);
    }

    /// The final answer.
    pub fn finish(self, verdict: Verdict) -> Result<Solution, Error> {
        let stop = match verdict {
            Verdict::Infeasible(_) => Stop::Exhausted,
            // A target that was met on a path which the clock altered may not be met again.
            _ if self.is_proved() && self.clock.cut_short().is_none() => Stop::TargetGap,
            _ => self.clock.cut_short().unwrap_or(Stop::Exhausted),
        };
        self.solution(verdict, Some(stop))
    }

    fn solution(&self, verdict: Verdict, stop: Option<Stop>) -> Result<Solution, Error> {
        let instance = self.instance;
        let plan = self.best().map(|schedule| self.checked(schedule)).transpose()?;
        debug_assert!(
            self.bound <= self.energy() + BOUND_NOISE * (1.0 + self.energy().abs()),
            "a plan of {} beats the bound of {}",
            self.energy(),
            self.bound
        );
        let most = plan.as_ref().map_or(f64::MAX, |plan| plan.energy);
        let lower_bound = instance.real_energy(self.bound).max(0.0).min(most);
        let ended = match stop {
            None => "the search goes on",
            Some(Stop::TargetGap) => "the target gap is proved",
            Some(Stop::Exhausted) => "the search had nothing left to try",
            Some(Stop::Budget) => "the budget ran out",
            Some(Stop::Interrupted) => "the search was interrupted",
        };
        let (outcome, detail) = match (&plan, verdict) {
            (Some(_), _) if gap(most, lower_bound) <= OPTIMAL_GAP => {
                (Outcome::Optimal, ended.into())
            }
            (Some(_), _) => (Outcome::Feasible, ended.into()),
            (None, Verdict::Infeasible(why)) => (Outcome::Infeasible, why),
            (None, Verdict::GaveUp(why)) => (Outcome::NoPlanFound, why),
            (None, Verdict::Searched) => {
                (Outcome::NoPlanFound, format!("no plan was found or ruled out: {ended}"))
            }
        };
        Ok(Solution {
            outcome,
            detail,
            workable_deadline: if plan.is_none() { self.workable_deadline() } else { None },
            plan,
            lower_bound,
            stop,
            flat_out_energy: instance.real_energy(self.flat_out_energy()).max(0.0),
            fallbacks: self.fallbacks,
            objective: instance.problem.spec().objective,
            false_bounds: 0,
        })
    }

    fn checked(&self, schedule: &Schedule) -> Result<Plan, Error> {
        let slots = self.instance.slots(schedule);
        let energy = check(self.instance.problem, &slots).map_err(|violations| {
            let first = violations.first().map_or("", |violation| &violation.message);
            Error::Internal(format!("the checker refused the solver's plan: {first}"))
        })?;
        let makespan = crate::model::makespan(&slots);
        Ok(Plan { energy, makespan, slots })
    }

    fn flat_out_energy(&self) -> f64 {
        let instance = self.instance;
        let clusters = &instance.problem.spec().clusters;
        let idle_power: f64 = clusters.iter().map(|c| c.idle_power * f64::from(c.cores)).sum();
        if instance.is_board() || idle_power > 0.0 {
            // Past the deadline too, a busy core's energy is counted above idling.
            let (schedule, deadline) = (self.flat_out(), instance.problem.spec().deadline);
            let overrun = (instance.real_time(schedule.makespan()) - deadline).max(0.0);
            return schedule.energy() + idle_power * overrun / instance.energy_unit;
        }
        (0..instance.len()).map(|j| instance.size[j] * instance.lane(j).ways[0].energy).sum()
    }

    /// The makespan of running flat out, unless that misses a task's own deadline.
    fn workable_deadline(&self) -> Option<f64> {
        let (instance, schedule) = (self.instance, self.flat_out());
        let tasks = &instance.problem.spec().tasks;
        let makespan = instance.real_time(schedule.makespan());
        let meets_own_deadline = |j: usize| {
            let finish = instance.real_time(schedule.finish(j));
            tasks[instance.origin(j)].deadline.is_none_or(|own| finish <= own + 1e-12 * makespan)
        };
        (instance.running..instance.len()).all(meets_own_deadline).then_some(makespan)
    }
}
