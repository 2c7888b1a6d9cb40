//! The state of the annealing, and how it is timed.

use super::elastic::Elastic;
use crate::graph::later;
use crate::instance::{Choice, Frontier, Instance, energy_of};
use crate::timing::{Placement, Placer, by_start};

/// A pass can resume at no more places than this, which are at least this far apart.
const MOST_CHECKPOINTS: usize = 16;
const LEAST_STRIDE: usize = 4;

/// How late a state is.
#[derive(Clone, Copy)]
pub(super) struct Lateness {
    pub most: f64,
    /// The sum over the tasks of how late each one makes the state, beyond a target.
    pub excess: f64,
}

const NONE_LATE: Lateness = Lateness { most: f64::NEG_INFINITY, excess: 0.0 };

pub(super) struct State<'a> {
    pub instance: &'a Instance<'a>,
    pub now: Placement,
    /// Each task's place in the list.
    pub place: Vec<usize>,
    /// The tasks, each as often as it is to be drawn for a move. Long ones matter more.
    pub lots: Vec<u32>,
    /// Of the tasks and the transfers.
    pub energy: f64,
    pub placer: Placer<'a>,
    /// How many tasks all passes have placed.
    pub placed: usize,
    /// No task may finish later than this if all that follow it are to be on time.
    latest: Vec<f64>,
    /// The placer before every `stride`th place, and the finishes, as of the last move that was kept.
    checkpoints: Vec<(Frontier, Lateness)>,
    stride: usize,
    /// The last checkpoint that is up to date. Later ones are renewed as passes come by.
    last_valid: usize,
    finish: Vec<f64>,
    /// If set, it gives the excess.
    elastic: Option<Elastic>,
    /// What the present move has changed, to undo it, and the first place that it affects.
    old_tasks: Vec<(usize, Choice, u32)>,
    old_places: Vec<(usize, usize)>,
    old_energy: f64,
    first_changed: usize,
}

impl<'a> State<'a> {
    pub fn new(instance: &'a Instance<'a>, from: Placement, is_elastic: bool) -> Self {
        let (n, fastest) = (instance.len(), instance.fastest_choices());
        let mut placer = Placer::new(instance);
        let stride = n.div_ceil(MOST_CHECKPOINTS).max(LEAST_STRIDE);
        placer.core.clone_from(&from.core);
        let transfers = (0..n).map(|j| placer.arrival(j, from.core[j] as usize).transfer_energy);
        let mut state = Self {
            instance,
            place: vec![0; n],
            lots: lots(&fastest),
            energy: energy_of(&from.choices) + transfers.sum::<f64>(),
            now: from,
            placed: 0,
            latest: instance.dag.latest_finishes(|j| fastest[j].time),
            checkpoints: vec![(placer.frontier.clone(), NONE_LATE); n.div_ceil(stride)],
            stride,
            last_valid: 0,
            placer,
            finish: vec![0.0; n],
            elastic: is_elastic.then(|| Elastic::new(instance)),
            old_tasks: Vec::new(),
            old_places: Vec::new(),
            old_energy: 0.0,
            first_changed: 0,
        };
        state.note_places(0..n);
        state
    }

    fn note_places(&mut self, places: std::ops::Range<usize>) {
        places.for_each(|i| self.place[self.now.list[i] as usize] = i);
    }

    /// Gives a task a choice, of size 1, on a core of that choice's cluster.
    pub fn assign(&mut self, j: usize, choice: Choice, core: u32) {
        let (choice, old, old_core) =
            (choice.scaled(self.instance.size[j]), self.now.choices[j], self.now.core[j]);
        if (choice.table, choice.rank, choice.speed, core)
            == (old.table, old.rank, old.speed, old_core)
        {
            return;
        }
        self.energy += choice.energy - old.energy;
        if core != old_core && self.instance.transfers.is_some() {
            self.energy +=
                self.transfer_energy(j, core as usize) - self.transfer_energy(j, old_core as usize);
        }
        (self.now.choices[j], self.now.core[j], self.placer.core[j]) = (choice, core, core);
        self.old_tasks.push((j, old, old_core));
        self.first_changed = self.first_changed.min(self.place[j]);
    }

    /// The energy of all that a task receives and sends, were it on this core.
    fn transfer_energy(&self, j: usize, core: usize) -> f64 {
        let (instance, dag) = (self.instance, &self.instance.dag);
        let Some(transfers) = instance.transfers.as_ref().filter(|t| t.takes_energy) else {
            return 0.0;
        };
        let sent = dag.after.of(j).filter_map(|next| {
            let payload = transfers.payloads[dag.edge(j, next)?];
            Some(instance.transfer(core, self.now.core[next] as usize, payload).1)
        });
        self.placer.arrival(j, core).transfer_energy + sent.sum::<f64>()
    }

    /// Moves the task at one place in the list to another.
    pub fn shift(&mut self, from: usize, to: usize) {
        if from != to {
            self.rotate(from, to);
            self.old_places.push((to, from));
            self.first_changed = self.first_changed.min(from.min(to));
        }
    }

    fn rotate(&mut self, from: usize, to: usize) {
        let (task, list) = (self.now.list[from], &mut self.now.list);
        if from < to {
            list.copy_within(from + 1..=to, from);
        } else {
            list.copy_within(to..from, to + 1);
        }
        list[to] = task;
        self.note_places(from.min(to)..from.max(to) + 1);
    }

    pub fn has_moved(&self) -> bool {
        !self.old_tasks.is_empty() || !self.old_places.is_empty()
    }

    /// Keeps the present move, which must have been timed.
    pub fn keep(&mut self) {
        self.finish.copy_from_slice(&self.placer.finish);
        self.old_tasks.clear();
        self.old_places.clear();
        self.last_valid = self.last_valid.min(self.first_changed / self.stride);
        (self.old_energy, self.first_changed) = (self.energy, usize::MAX);
    }

    /// Times the state from the start, and keeps it.
    pub fn settle(&mut self) -> Lateness {
        self.first_changed = 0;
        let lateness = self.time(f64::INFINITY).unwrap_or(NONE_LATE);
        self.keep();
        lateness
    }

    pub fn undo(&mut self) {
        while let Some((j, choice, core)) = self.old_tasks.pop() {
            (self.now.choices[j], self.now.core[j], self.placer.core[j]) = (choice, core, core);
        }
        while let Some((from, to)) = self.old_places.pop() {
            self.rotate(from, to);
        }
        self.placer.finish.copy_from_slice(&self.finish);
        (self.energy, self.first_changed) = (self.old_energy, usize::MAX);
    }

    /// The lateness after the present move, unless that is over `limit`. The list is placed from the
    /// last checkpoint before the move.
    pub fn time(&mut self, limit: f64) -> Option<Lateness> {
        let unchanged = self.first_changed / self.stride;
        let first = unchanged.min(self.last_valid);
        let (placer, now) = (&mut self.placer, &self.now);
        placer.frontier.copy_from(&self.checkpoints[first].0);
        let mut late = self.checkpoints[first].1;
        let has_ports = self.instance.transfers.as_ref().is_some_and(|t| t.has_ports);
        for (k, tasks) in now.list.chunks(self.stride).enumerate().skip(first) {
            if k > first && k <= unchanged {
                self.last_valid = k;
                self.checkpoints[k].0.copy_from(&placer.frontier);
                self.checkpoints[k].1 = late;
            }
            for j in tasks.iter().map(|&j| j as usize) {
                let (choice, core) = (&now.choices[j], now.core[j] as usize);
                let finish = placer.place(j, choice, core).start + choice.time;
                let latest = if has_ports {
                    self.latest[j].min(placer.due(j, core))
                } else {
                    self.latest[j]
                };
                late.most = later(late.most, finish - latest);
                late.excess += later(0.0, finish - latest);
            }
            self.placed += tasks.len();
            if late.most > limit {
                return None;
            }
        }
        late.most = later(late.most, placer.closing_lateness());
        if let Some(elastic) = &mut self.elastic {
            late.excess = elastic.cost(placer, now);
            self.placed += now.list.len();
        }
        (late.most <= limit).then_some(late)
    }

    /// Puts the list in order of start, so that neighbours in it are neighbours in time. No task
    /// starts later for it.
    pub fn sort(&mut self) -> Lateness {
        let starts =
            self.finish.iter().zip(&self.now.choices).map(|(finish, choice)| finish - choice.time);
        self.now.list = by_start(self.instance, starts.collect());
        self.note_places(0..self.place.len());
        self.settle()
    }
}

fn lots(choices: &[Choice]) -> Vec<u32> {
    const LOTS_PER_TASK: f64 = 2.0;
    let mean = choices.iter().map(|choice| choice.time).sum::<f64>() / choices.len() as f64;
    let count = |choice: &Choice| {
        1 + (LOTS_PER_TASK * choice.time / mean).min(choices.len() as f64) as usize
    };
    (0..).zip(choices).flat_map(|(j, choice)| std::iter::repeat_n(j, count(choice))).collect()
}
