//! What a strategy or a bound is handed on its turn.

use super::incumbent::Incumbent;
use super::reporter::Reporter;
use super::response::{Verdict, respond};
use crate::budget::Budget;
use crate::convex::{self, Program};
use crate::instance::Instance;
use crate::model::{ConvexSolver, Error, Objective, Solution, Stop, Units};
use crate::random::{self, Random};
use crate::timing::{Schedule, flat_out};
use std::cell::OnceCell;

/// Convex programs along the way are solved to this share of the target gap, or to this gap.
const CONVEX_ACCURACY: f64 = 0.1;
const WIDEST_CONVEX_GAP: f64 = 1e-4;

pub(crate) struct Search<'a> {
    pub instance: &'a Instance<'a>,
    pub budget: &'a Budget,
    pub incumbent: Incumbent<'a>,
    pub reporter: Reporter<'a>,
    pub hints: Hints,
    pub random: Random,
    pub convex_solver: ConvexSolver,
    pub units: Units,
    /// How often a numerical method failed and another took over.
    pub fallbacks: u32,
    /// Why no method can gain any more, once one has shown that.
    pub conclusion: Option<&'static str>,
    flat_out: OnceCell<Schedule>,
}

/// What methods have learnt that can guide others. None of it is relied on.
#[derive(Default)]
pub(crate) struct Hints {
    /// The price of a core's time in each cluster.
    pub core_prices: Vec<f64>,
    /// The energy that a later deadline saves, for each unit of time.
    pub time_price: Option<f64>,
    /// Each task's duration in the convex relaxation.
    pub relaxed_times: Option<Vec<f64>>,
    /// The best order so far, by its energy at continuous speeds.
    pub trial: Option<Trial>,
    /// While no schedule is on time: the least late.
    pub nearest: Option<Schedule>,
    /// The late schedule that promises most, until the annealing takes it up.
    pub promise: Option<Promise>,
}

/// A late schedule, and its energy if the time that it lacks could be bought at the price of time.
pub(crate) struct Promise {
    pub schedule: Schedule,
    pub energy: f64,
}

/// The durations of least energy on an order, and that energy.
pub(crate) struct Trial {
    pub times: Vec<f64>,
    pub energy: f64,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance<'a>, budget: &'a Budget, target_gap: f64) -> Self {
        Self {
            instance,
            budget,
            incumbent: Incumbent::new(instance, target_gap),
            reporter: Reporter::new(None),
            hints: Hints::default(),
            random: random::seeded(),
            convex_solver: ConvexSolver::default(),
            units: Units::default(),
            fallbacks: 0,
            conclusion: None,
            flat_out: OnceCell::new(),
        }
    }

    /// The list schedule at top speed.
    pub fn flat_out(&self) -> &Schedule {
        self.flat_out.get_or_init(|| flat_out(self.instance))
    }

    /// The schedule to improve on: the best, or else the least late.
    pub fn current(&self) -> &Schedule {
        self.incumbent.best().or(self.hints.nearest.as_ref()).unwrap_or_else(|| self.flat_out())
    }

    /// The time by which a schedule must end to be of use.
    pub fn horizon(&self) -> f64 {
        match self.instance.objective {
            Objective::Energy => 1.0,
            Objective::Makespan => self.incumbent.value().min(1.0),
        }
    }

    /// The energy that a later deadline saves, for each unit of time. Without a hint, it is taken to
    /// be what it would be if power were the cube of speed.
    pub fn time_price(&self) -> f64 {
        let cubic =
            || 2.0 * self.current().choices.iter().map(|choice| choice.energy.abs()).sum::<f64>();
        self.hints.time_price.unwrap_or_else(cubic).max(f64::MIN_POSITIVE)
    }

    /// Offers a schedule to the incumbent, and says whether that kept it.
    pub fn offer(&mut self, schedule: Schedule) -> bool {
        let instance = self.instance;
        if self.incumbent.best().is_none() && !schedule.is_on_time(instance) {
            let is_nearer =
                |other: &Schedule| schedule.lateness(instance) < other.lateness(instance);
            if self.hints.nearest.as_ref().is_none_or(is_nearer) {
                self.hints.nearest = Some(schedule);
            }
            return false;
        }
        self.incumbent.offer(schedule)
    }

    /// Whether to stop: the question is settled, nothing can gain, or time is up.
    pub fn is_over(&self) -> bool {
        self.incumbent.is_settled() || self.conclusion.is_some() || self.budget.is_up()
    }

    /// Records that an exact search has covered every schedule, and found none below `bound`. That is
    /// infinite if no schedule is on time.
    pub fn conclude(&mut self, bound: f64) {
        if self.incumbent.best().is_none() && bound == f64::INFINITY {
            self.incumbent
                .refute("an exact search ruled out every choice of cores, order and speeds");
        }
        self.incumbent.prove(bound.min(self.incumbent.value()));
        self.conclusion = Some("an exact search covered every plan, to the tolerance on times");
    }

    /// The gap to which convex programs along the way are solved.
    pub fn convex_gap(&self) -> f64 {
        (CONVEX_ACCURACY * self.incumbent.target_gap).min(WIDEST_CONVEX_GAP)
    }

    /// Solves a program that relaxes the problem, proves its bound, and returns its durations.
    pub fn relax(&mut self, program: &Program, gap: f64) -> Vec<f64> {
        let (durations, fell_back) = convex::solve(program, self.convex_solver, gap, self.budget);
        self.fallbacks += u32::from(fell_back);
        self.incumbent.prove(durations.bound);
        durations.times
    }

    pub fn report_if_due(&mut self) {
        if self.reporter.is_due(self.incumbent.revision) {
            self.report();
        }
    }

    /// Tells the listener, if there is one, where the search stands.
    pub fn report(&mut self) {
        let mut reporter = std::mem::replace(&mut self.reporter, Reporter::new(None));
        reporter.report(self.incumbent.revision, || self.solution(Verdict::Searched, None).ok());
        self.reporter = reporter;
    }

    /// The final answer.
    pub fn finish(self, verdict: Verdict) -> Result<Solution, Error> {
        let stop = match (&verdict, self.budget.cut_short()) {
            (Verdict::Infeasible(_), _) => Stop::Exhausted,
            // A target that was met on a path which the budget altered may not be met again.
            (_, Some(stop)) => stop,
            _ if self.incumbent.is_proved() => Stop::TargetGap,
            _ => Stop::Exhausted,
        };
        let mut solution = self.solution(verdict, Some(stop))?;
        if let Some(why) = self.conclusion.filter(|_| stop == Stop::Exhausted) {
            solution.detail = format!("{}: {why}", solution.detail);
        }
        Ok(solution)
    }

    fn solution(&self, verdict: Verdict, stop: Option<Stop>) -> Result<Solution, Error> {
        let solution = respond(self.instance, &self.incumbent, || self.flat_out(), verdict, stop)?;
        Ok(Solution { fallbacks: self.fallbacks, ..solution })
    }
}
