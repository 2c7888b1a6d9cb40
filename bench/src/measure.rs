//! Times a solve, from validation to the checked plan, and takes its peak memory.

use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;
use slackline_solver::{Algorithm, ConvexSolver, Error, Options, Problem, Solution, Spec, solve};

use crate::error::Result;
use crate::report::milliseconds;
use crate::statistics::median;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// A time is the median of at least this many solves, and of as many more as fit in [`REPEAT_FOR`].
const LEAST_REPEATS: usize = 5;
const REPEAT_FOR: Duration = Duration::from_millis(200);

/// Growth is the median over this many rounds.
const GROWTH_ROUNDS: usize = 15;

/// An algorithm and its options.
#[derive(Clone)]
pub struct Contender {
    pub name: String,
    options: Options,
}

/// One solve.
pub struct Run {
    pub solution: Solution,
    pub seconds: f64,
    /// The most that was on the heap, the problem included. HiGHS's own memory is not counted.
    pub bytes: usize,
}

impl Run {
    pub fn energy(&self) -> Option<f64> {
        self.solution.plan.as_ref().map(|plan| plan.energy)
    }
}

impl Contender {
    /// With time enough to finish.
    pub fn new(algorithm: Algorithm) -> Self {
        let mut options = Options::new(algorithm);
        options.budget = Some(Duration::from_secs(60));
        Self { name: algorithm.to_string(), options }
    }

    pub fn within(mut self, budget: Duration) -> Self {
        self.options.budget = Some(budget);
        self.name = format!("{}, {} ms", self.name, milliseconds(budget.as_secs_f64()));
        self
    }

    pub fn on_clarabel(mut self) -> Self {
        self.options.convex_solver = ConvexSolver::Clarabel;
        self.name += " on Clarabel";
        self
    }

    pub fn is_auto(&self) -> bool {
        self.options.algorithm == Algorithm::Auto
    }

    /// `None` if the algorithm refuses the problem.
    pub fn try_run(&self, spec: &Spec) -> Result<Option<Run>> {
        HEAP.reset_peak_usage();
        let held = HEAP.current_usage();
        let (spec, mut options) = (spec.clone(), self.options.clone());
        let began = Instant::now();
        let problem = Problem::new(spec)?;
        // As in the service, validation comes out of the budget.
        options.budget = options.budget.map(|budget| budget.saturating_sub(began.elapsed()));
        let solution = match solve(&problem, &options) {
            Err(Error::Unsuited(_)) => return Ok(None),
            answer => answer?,
        };
        let seconds = began.elapsed().as_secs_f64();
        Ok(Some(Run { solution, seconds, bytes: HEAP.peak_usage().saturating_sub(held) }))
    }

    pub fn run(&self, spec: &Spec) -> Result<Run> {
        self.try_run(spec)?.ok_or_else(|| format!("{} refused the problem", self.name).into())
    }

    /// The median time of the large problem, and how many times that of the small ones it is. They
    /// take turns, so that both meet the same load, and no solve repeats the one before it.
    pub fn growth(&self, small: &[Spec], large: &Spec) -> Result<(f64, f64)> {
        let (mut times, mut ratios) = (Vec::new(), Vec::new());
        for _ in 0..GROWTH_ROUNDS {
            let all = small.iter().map(|spec| Ok(self.run(spec)?.seconds)).sum::<Result<f64>>()?;
            let time = self.run(large)?.seconds;
            times.push(time);
            ratios.push(time * small.len() as f64 / all);
        }
        Ok((median(times), median(ratios)))
    }

    /// The solve of median time.
    pub fn repeat(&self, spec: &Spec) -> Result<Run> {
        let (began, mut times) = (Instant::now(), Vec::new());
        loop {
            let run = self.run(spec)?;
            times.push(run.seconds);
            if times.len() >= LEAST_REPEATS && began.elapsed() >= REPEAT_FOR {
                return Ok(Run { seconds: median(times), ..run });
            }
        }
    }
}
