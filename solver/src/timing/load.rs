//! How many of a cluster's anonymous cores are busy at each time, and at what speed.

use crate::graph::later;
use crate::instance::{Choice, CoreGroup};

/// A stretch of time, which lasts until the next one.
#[derive(Clone, Copy)]
struct Stretch {
    from: f64,
    busy: usize,
    /// The speed of a shared clock. An idle one keeps the speed that it had.
    speed: f64,
}

/// When a task runs.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: f64,
    pub finish: f64,
}

impl Span {
    pub fn of(choice: &Choice, start: f64) -> Self {
        Self { start, finish: start + choice.time }
    }

    /// The same span where time runs backwards.
    pub fn mirrored(self) -> Self {
        Self { start: -self.finish, finish: -self.start }
    }
}

pub(super) struct Load {
    group: CoreGroup,
    /// From the beginning of time, which is idle, as is its end.
    stretches: Vec<Stretch>,
    /// How many stretches have been looked at.
    pub visits: usize,
}

const IDLE: Stretch = Stretch { from: f64::NEG_INFINITY, busy: 0, speed: 0.0 };

impl Load {
    pub fn new(group: CoreGroup) -> Self {
        Self { group, stretches: vec![IDLE], visits: 0 }
    }

    pub fn clear(&mut self) {
        (self.visits, self.stretches[0]) = (0, IDLE);
        self.stretches.truncate(1);
    }

    /// Turns time round.
    pub fn mirror(&mut self) {
        for i in 0..self.stretches.len() {
            self.stretches[i].from = -self.end_of(i);
        }
        self.stretches.reverse();
    }

    pub fn book(&mut self, span: Span, speed: f64) {
        let speed = if self.group.shared_clock { speed } else { 0.0 };
        self.change(span, |stretch| (stretch.busy, stretch.speed) = (stretch.busy + 1, speed));
    }

    pub fn release(&mut self, span: Span) {
        self.change(span, |stretch| stretch.busy -= 1);
    }

    /// The earliest start at which a choice fits `within` a span. If it `joins`, a shared clock must
    /// have its speed there already, so that no short task claims an idle clock for a phase of its own.
    pub fn first_fit(&mut self, choice: &Choice, within: Span, joins: bool) -> Option<f64> {
        let CoreGroup { cores, shared_clock, switch_time, .. } = self.group;
        let joins = joins && shared_clock;
        let (mut start, mut has_joined) = (within.start, !joins);
        let first = self.place_of(start - switch_time);
        for (i, stretch) in self.stretches.iter().enumerate().skip(first) {
            self.visits += 1;
            let (end, is_alike) = (self.end_of(i), stretch.speed == choice.speed);
            if shared_clock && stretch.busy > 0 && !is_alike {
                (start, has_joined) = (later(start, end + switch_time), !joins);
            } else if stretch.busy >= cores && stretch.from < start + choice.time {
                (start, has_joined) = (later(start, end), has_joined || is_alike);
            } else {
                has_joined |= is_alike;
            }
            if !has_joined && end >= start + choice.time {
                start = end;
            }
            if start + choice.time > within.finish {
                return None;
            }
            if end >= start + choice.time + switch_time {
                return Some(start);
            }
        }
        None
    }

    fn end_of(&self, i: usize) -> f64 {
        self.stretches.get(i + 1).map_or(f64::INFINITY, |next| next.from)
    }

    fn place_of(&self, time: f64) -> usize {
        self.stretches.partition_point(|stretch| stretch.from <= time) - 1
    }

    fn change(&mut self, span: Span, change: impl Fn(&mut Stretch)) {
        if span.finish <= span.start {
            return;
        }
        let first = self.split(self.place_of(span.start), span.start);
        let inside = self.stretches[first + 1..].iter().take_while(|s| s.from <= span.finish);
        let end = self.split(first + inside.count(), span.finish);
        self.stretches[first..end].iter_mut().for_each(change);
        self.visits += end - first;
        for i in [end, first] {
            let [before, after] = [self.stretches[i - 1], self.stretches[i]];
            if (before.busy, before.speed) == (after.busy, after.speed) {
                self.stretches.remove(i);
            }
        }
    }

    /// Makes a stretch begin at a time within stretch `i`, and returns its place.
    fn split(&mut self, i: usize, time: f64) -> usize {
        if self.stretches[i].from == time {
            return i;
        }
        self.stretches.insert(i + 1, Stretch { from: time, ..self.stretches[i] });
        i + 1
    }
}
