//! The cores and clocks of an instance, and how far they are booked.
//!
//! An instance numbers its own cores. A cluster keeps those that the problem names, in a pin, a
//! mapping or an execution, and no more others than there are tasks to run.

use crate::graph::later;
use std::ops::Range;

/// One core.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Core {
    pub cluster: u32,
    /// The caller's number for it.
    pub number: u32,
}

/// The cores of one cluster.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoreGroup {
    pub first: usize,
    pub cores: usize,
    /// Whether a task can have to wait for one of them, other than as the graph says.
    pub is_scarce: bool,
    /// Set only where two tasks could overlap on the clock.
    pub shared_clock: bool,
    pub switch_time: f64,
    /// The position of its clock, or of its first core's, among those that can hold a task up.
    pub first_clock: usize,
}

impl CoreGroup {
    pub fn ids(&self) -> Range<usize> {
        self.first..self.first + self.cores
    }

    /// Whether one task's speed can hold up another task.
    pub fn is_coupled(&self) -> bool {
        self.shared_clock || self.switch_time > 0.0
    }

    /// How many of its clocks can hold a task up.
    pub fn clocks(&self) -> usize {
        if self.shared_clock { 1 } else { self.cores * usize::from(self.is_coupled()) }
    }

    /// The clock of one of its cores, if that can hold a task up.
    #[inline]
    pub fn clock(&self, core: usize) -> Option<usize> {
        if self.shared_clock {
            return Some(self.first_clock);
        }
        (self.switch_time > 0.0).then(|| self.first_clock + core - self.first)
    }
}

/// A clock runs in phases, each at one speed. This is its latest phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub speed: f64,
    /// No task of the phase starts earlier.
    pub start: f64,
    /// When the next phase can start: after the last task of this one, and the switch.
    pub next: f64,
}

impl Clock {
    /// A clock that has run nothing, and so starts at any speed.
    pub const UNUSED: Self = Self { speed: 0.0, start: 0.0, next: 0.0 };

    /// From when the clock can run at a speed.
    #[inline]
    pub fn opening(&self, speed: f64) -> f64 {
        if speed == self.speed { self.start } else { self.next }
    }

    /// Runs a task, after which the clock could be at another speed by `next`.
    #[inline]
    pub fn run(&mut self, speed: f64, next: f64) {
        *self = Self { speed, start: self.opening(speed), next: later(self.next, next) };
    }
}

/// How far the cores and clocks are booked: all that a placer needs to resume from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    /// When each core becomes free, as the placer lays them out. Empty: all are free at 0.
    pub free: Vec<f64>,
    pub clocks: Vec<Clock>,
}

impl Frontier {
    /// Takes the state of another frontier of the same placer.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.free.copy_from_slice(&other.free);
        self.clocks.copy_from_slice(&other.clocks);
    }
}

/// What the tasks after a window need of a clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClockNeed {
    /// The speed of their first phase.
    pub speed: f64,
    /// When that phase must start, and when the one after it must.
    pub start: f64,
    pub next: f64,
}

/// What the tasks after a window need of the cores and clocks: the mirror image of a [`Frontier`].
#[derive(Clone, Debug)]
pub(crate) struct Closing {
    /// When each core must be free.
    pub free: Vec<f64>,
    pub clocks: Vec<ClockNeed>,
    /// How late the tasks outside the window are, whatever happens within it.
    pub lateness: f64,
}
