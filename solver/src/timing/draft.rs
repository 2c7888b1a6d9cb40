//! Choices and rough starts on anonymous cores, which cost less to change and time than a schedule.

use super::keyed::by_start;
use super::placer::Placer;
use super::schedule::Schedule;
use crate::graph::later;
use crate::instance::{Choice, Instance, energy_of};

#[derive(Clone)]
pub(crate) struct Draft {
    pub choices: Vec<Choice>,
    /// The placer reads only their order.
    pub start: Vec<f64>,
    /// As of the last time that it was placed.
    pub energy: f64,
    pub lateness: f64,
}

impl Draft {
    pub fn of(instance: &Instance, schedule: &Schedule) -> Self {
        Self {
            choices: schedule.choices.clone(),
            start: schedule.start.clone(),
            energy: schedule.energy(),
            lateness: schedule.lateness(instance),
        }
    }

    /// Times the tasks afresh, in their order of start.
    pub fn place(&mut self, instance: &Instance) {
        let mut placer = Placer::new(instance);
        (self.energy, self.lateness) = (energy_of(&self.choices), f64::NEG_INFINITY);
        for j in by_start(instance, self.start.clone()).into_iter().map(|j| j as usize) {
            self.start[j] = placer.place(j, &self.choices[j], 0).start;
            self.lateness = later(self.lateness, placer.finish[j] - instance.dag.due[j]);
        }
    }

    pub fn is_on_time(&self, instance: &Instance) -> bool {
        self.lateness <= instance.lateness_allowed
    }

    pub fn schedule(&self, instance: &Instance) -> Schedule {
        let list = by_start(instance, self.start.clone());
        Schedule::replay(instance, &list, self.choices.clone(), &[])
    }
}
