//! The state of the annealing, and how it is timed.

use super::Choices;
use crate::graph::later;
use crate::instance::Instance;
use crate::schedule::serial::{self, Bookings};
use crate::schedule::{Schedule, sortable};
use crate::ways::Way;

/// A task's present way.
#[derive(Clone, Copy, Default)]
pub(super) struct Pick {
    /// Its position among the choices.
    pub way: usize,
    pub cluster: usize,
    pub speed: f64,
    pub time: f64,
    energy: f64,
    holds_core: bool,
}

pub(super) struct Snapshot {
    list: Vec<u32>,
    ways: Vec<usize>,
}

pub(super) struct State<'a> {
    pub instance: &'a Instance<'a>,
    pub choices: &'a Choices,
    /// A topological order that begins with the running tasks, and each task's place in it.
    pub list: Vec<u32>,
    pub place: Vec<usize>,
    pub picks: Vec<Pick>,
    pub energy: f64,
    finish: Vec<f64>,
    /// No task may finish later than this if all that follow it are to be on time.
    latest: Vec<f64>,
    bookings: Bookings,
    /// What the present move has changed, to undo it.
    old_picks: Vec<(usize, Pick)>,
    old_places: Vec<(usize, usize)>,
    old_energy: f64,
}

impl<'a> State<'a> {
    pub fn new(instance: &'a Instance<'a>, choices: &'a Choices, from: &Schedule) -> Self {
        let n = instance.len();
        let fastest = instance.fastest_ways();
        let mut state = Self {
            instance,
            choices,
            list: serial::list_of(instance, from),
            place: vec![0; n],
            picks: vec![Pick::default(); n],
            energy: 0.0,
            finish: vec![0.0; n],
            latest: instance.dag.latest_finishes(&instance.due, |j| fastest[j].time),
            bookings: Bookings::new(instance),
            old_picks: Vec::new(),
            old_places: Vec::new(),
            old_energy: 0.0,
        };
        state.note_places(0..n);
        for (j, way) in from.ways.iter().enumerate() {
            // Off the grid of a range, the next speed up keeps the schedule on time.
            let too_slow = |other: &Way| {
                if other.speed < way.speed { f64::MAX } else { other.speed }
            };
            state.pick(j, choices.least(way.lane as usize, too_slow));
        }
        state.keep();
        state
    }

    fn note_places(&mut self, places: std::ops::Range<usize>) {
        places.for_each(|i| self.place[self.list[i] as usize] = i);
    }

    /// Gives a task another way.
    pub fn pick(&mut self, j: usize, choice: usize) {
        let way = self.choices.ways[choice].scaled(self.instance.size[j]);
        let lane = self.instance.lane_of(&way);
        let holds_core = self.instance.holds_core(j, lane);
        let (speed, time, energy) = (way.speed, way.time, way.energy);
        let pick = Pick { way: choice, cluster: lane.cluster, speed, time, energy, holds_core };
        let old = std::mem::replace(&mut self.picks[j], pick);
        self.energy += energy - old.energy;
        self.old_picks.push((j, old));
    }

    /// Moves the task at one place in the list to another.
    pub fn shift(&mut self, from: usize, to: usize) {
        self.rotate(from, to);
        self.old_places.push((to, from));
    }

    fn rotate(&mut self, from: usize, to: usize) {
        if from < to {
            self.list[from..=to].rotate_left(1);
        } else {
            self.list[to..=from].rotate_right(1);
        }
        self.note_places(from.min(to)..from.max(to) + 1);
    }

    pub fn has_moved(&self) -> bool {
        !self.old_picks.is_empty() || !self.old_places.is_empty()
    }

    pub fn keep(&mut self) {
        self.old_picks.clear();
        self.old_places.clear();
        self.old_energy = self.energy;
    }

    pub fn undo(&mut self) {
        while let Some((j, pick)) = self.old_picks.pop() {
            self.picks[j] = pick;
        }
        while let Some((from, to)) = self.old_places.pop() {
            self.rotate(from, to);
        }
        self.energy = self.old_energy;
    }

    /// The most that any task is late by. It stops at a figure above `limit` once that is certain.
    pub fn lateness(&mut self, limit: f64) -> f64 {
        let instance = self.instance;
        self.bookings.clear();
        let mut worst = f64::NEG_INFINITY;
        for j in self.list.iter().map(|&j| j as usize) {
            let pick = &self.picks[j];
            let before = instance.dag.before.of(j);
            let mut start =
                before.fold(instance.release[j], |ready, p| later(ready, self.finish[p]));
            if pick.holds_core {
                start = self.bookings.opening(pick.cluster, pick.speed, start);
                self.bookings.book(pick.cluster, pick.speed, start, start + pick.time);
            }
            self.finish[j] = start + pick.time;
            worst = later(worst, self.finish[j] - self.latest[j]);
            if worst > limit {
                break;
            }
        }
        worst
    }

    /// Puts the list in order of start, so that neighbours in it are neighbours in time. No task
    /// starts later for it.
    pub fn sort(&mut self) {
        self.lateness(f64::INFINITY);
        let mut start = self.instance.release.clone();
        for j in self.list.iter().map(|&j| j as usize) {
            // Rounding must not put a task before its predecessor.
            let ready = self.instance.dag.before.of(j).fold(0.0, |ready, p| later(ready, start[p]));
            start[j] = later(ready, self.finish[j] - self.picks[j].time);
        }
        self.list[self.instance.running..].sort_by_key(|&j| sortable(start[j as usize]));
        self.note_places(0..self.list.len());
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { list: self.list.clone(), ways: self.picks.iter().map(|pick| pick.way).collect() }
    }

    pub fn schedule(&self, snapshot: &Snapshot) -> Schedule {
        let way = |j: usize| self.choices.ways[snapshot.ways[j]].scaled(self.instance.size[j]);
        serial::replay(self.instance, &snapshot.list, way)
    }
}
