//! The budget of a solve: the time that it may take, and the work that it has done.

use crate::model::{Interrupt, Stop};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Work, counted and not timed, so that how it is shared out never depends on the machine's load.
/// One unit takes about a nanosecond.
pub(crate) type Work = u64;

/// Tells the algorithms when to stop, and remembers whether it ever did.
#[derive(Debug)]
pub(crate) struct Budget {
    began: Instant,
    allowed: Duration,
    interrupt: Interrupt,
    cut_short: Cell<Option<Stop>>,
    work: Cell<Work>,
}

impl Budget {
    pub fn new(began: Instant, allowed: Duration, interrupt: Interrupt) -> Self {
        Self { began, allowed, interrupt, cut_short: Cell::new(None), work: Cell::new(0) }
    }

    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Self::new(Instant::now(), Duration::MAX, Interrupt::default())
    }

    /// The flag, for a solver that polls it by itself.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// All the time that the search was given.
    #[cfg(feature = "highs")]
    pub fn allowed(&self) -> Duration {
        self.allowed
    }

    pub fn left(&self) -> Duration {
        self.allowed.saturating_sub(self.began.elapsed())
    }

    /// Whether work must stop now. Ask only with work in hand: a yes is recorded as having cut the
    /// search short.
    pub fn is_up(&self) -> bool {
        let is_up = self.interrupt.is_raised() || self.left().is_zero();
        if is_up {
            self.record_cut_short();
        }
        is_up
    }

    /// Whether there is time for a step this long. A no is recorded as having cut the search short,
    /// so a search that reports otherwise never depended on the time.
    pub fn affords(&self, step: Duration) -> bool {
        let affords = self.left() > step;
        if !affords {
            self.record_cut_short();
        }
        affords
    }

    /// Records that the answer depends on how much time there was.
    pub fn record_cut_short(&self) {
        let cause = if self.interrupt.is_raised() { Stop::Interrupted } else { Stop::Budget };
        self.cut_short.set(Some(cause));
    }

    /// What cut the search short, if anything did.
    pub fn cut_short(&self) -> Option<Stop> {
        self.cut_short.get()
    }

    /// Counts `steps` steps of some work each.
    pub fn charge(&self, steps: usize, each: Work) {
        self.work.set(self.work.get().saturating_add((steps as Work).saturating_mul(each)));
    }

    /// All the work counted so far.
    pub fn work(&self) -> Work {
        self.work.get()
    }
}
