//! A schedule, and the passes of the placer that make one.

use super::cores::assign;
use super::keyed::by_key;
use super::placer::{Placer, Spot};
use crate::graph::later;
use crate::instance::{Choice, Instance, energy_of};

/// A schedule that keeps every rule, except perhaps the deadlines and the energy limit.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub choices: Vec<Choice>,
    pub start: Vec<f64>,
    /// A task that takes no time has a core too, but does not hold it.
    pub core: Vec<u32>,
    /// Of the tasks and the transfers. Private, so that only the placer can make a schedule.
    energy: f64,
}

impl Schedule {
    /// Places the tasks of a topological `list` that begins with the running ones, each on its core.
    pub fn on_cores(instance: &Instance, list: &[u32], choices: Vec<Choice>, core: &[u32]) -> Self {
        let spot =
            |placer: &Placer, j, choice: &mut Choice| placer.spot(j, choice, core[j] as usize);
        Self::place(Placer::naming_cores(instance), list, choices, spot)
    }

    /// Like [`Self::on_cores`], but where cores are anonymous it takes any and reads no `core`.
    pub fn replay(instance: &Instance, list: &[u32], choices: Vec<Choice>, core: &[u32]) -> Self {
        if instance.names_cores {
            return Self::on_cores(instance, list, choices, core);
        }
        let spot = |placer: &Placer, j, choice: &mut Choice| placer.spot(j, choice, 0);
        Self::place(Placer::new(instance), list, choices, spot)
    }

    /// Places each task of such a list in the choice and spot that `pick` finds for it.
    pub fn picking(
        instance: &Instance,
        list: &[u32],
        mut pick: impl FnMut(&Placer, usize) -> (Choice, Spot),
    ) -> Self {
        let spot = |placer: &Placer, j, choice: &mut Choice| {
            let (picked, spot) = pick(placer, j);
            *choice = picked;
            spot
        };
        Self::place(Placer::new(instance), list, vec![Choice::default(); list.len()], spot)
    }

    fn place(
        mut placer: Placer,
        list: &[u32],
        mut choices: Vec<Choice>,
        mut spot_for: impl FnMut(&Placer, usize, &mut Choice) -> Spot,
    ) -> Self {
        let (mut start, mut transfer_energy) = (vec![0.0; list.len()], 0.0);
        for j in list.iter().map(|&j| j as usize) {
            let spot = spot_for(&placer, j, &mut choices[j]);
            placer.book(j, &choices[j], spot);
            start[j] = spot.start;
            transfer_energy += spot.transfer_energy;
        }
        let instance = placer.instance;
        let core = match placer.names_cores {
            true => placer.core,
            false => assign(instance, &choices, &start, || by_key(instance, |j| start[j])),
        };
        Self { energy: energy_of(&choices) + transfer_energy, choices, start, core }
    }

    /// The tasks in order of start, running tasks first: a topological order, and that on each core.
    pub fn list(&self, instance: &Instance) -> Vec<u32> {
        by_key(instance, |j| self.start[j])
    }

    pub fn energy(&self) -> f64 {
        self.energy
    }

    pub fn finish(&self, j: usize) -> f64 {
        self.start[j] + self.choices[j].time
    }

    pub fn times(&self) -> Vec<f64> {
        self.choices.iter().map(|choice| choice.time).collect()
    }

    pub fn makespan(&self) -> f64 {
        (0..self.start.len()).fold(0.0, |most, j| later(most, self.finish(j)))
    }

    /// The most that any task is late by. Negative if all are early.
    pub fn lateness(&self, instance: &Instance) -> f64 {
        let late = instance.dag.due.iter().enumerate().map(|(j, due)| self.finish(j) - due);
        late.fold(f64::NEG_INFINITY, later)
    }

    pub fn is_on_time(&self, instance: &Instance) -> bool {
        self.lateness(instance) <= instance.lateness_allowed
    }

    /// The same list, cores and speeds in another instance of the same problem.
    pub fn rescaled(&self, from: &Instance, to: &Instance) -> Self {
        let rescaled = |(choice, &size): (&Choice, &f64)| {
            to.table_of(choice).named(choice.speed, choice.level).scaled(size)
        };
        let choices = self.choices.iter().zip(&to.size).map(rescaled).collect();
        Self::replay(to, &self.list(from), choices, &self.core)
    }
}
