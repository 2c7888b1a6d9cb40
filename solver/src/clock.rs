//! The budget of a solve.

use crate::{Interrupt, Stop};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Tells the algorithms when to stop, and remembers whether it ever did.
#[derive(Debug)]
pub(crate) struct Clock {
    began: Instant,
    allowed: Duration,
    interrupt: Interrupt,
    cut_short: Cell<Option<Stop>>,
}

impl Clock {
    pub fn new(began: Instant, allowed: Duration, interrupt: Interrupt) -> Self {
        Self { began, allowed, interrupt, cut_short: Cell::new(None) }
    }

    /// A clock that never runs out.
    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(Instant::now(), Duration::MAX, Interrupt::default())
    }

    /// The flag, for a solver that polls it by itself.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// All the time that the search was given.
    #[cfg(feature = "highs")]
    pub fn budget(&self) -> Duration {
        self.allowed
    }

    pub fn left(&self) -> Duration {
        self.allowed.saturating_sub(self.began.elapsed())
    }

    /// Whether work must stop now. Ask only with work in hand: a yes is recorded as having cut the
    /// search short.
    pub fn is_up(&self) -> bool {
        if self.interrupt.is_raised() {
            self.cut_short.set(Some(Stop::Interrupted));
            return true;
        }
        !self.affords(Duration::ZERO)
    }

    /// Whether there is time for a step this long. A no is recorded as having cut the search short,
    /// so a search that reports otherwise never depended on the clock.
    pub fn affords(&self, step: Duration) -> bool {
        let affords = self.left() > step;
        if !affords && self.cut_short.get().is_none() {
            self.cut_short.set(Some(Stop::Budget));
        }
        affords
    }

    /// What cut the search short, if anything did.
    pub fn cut_short(&self) -> Option<Stop> {
        self.cut_short.get()
    }
}
