//! From a setting for each place in a list to times and energy.

use crate::budget::{Budget, Work};
use crate::graph::later;
use crate::instance::{Choice, Instance};
use crate::strategies::settings::{Ladder, Setting};
use crate::timing::{Placer, Schedule, Spot};

/// The work of a pass for each task and edge, on anonymous cores and on each cluster of named ones.
const WORK_PER_ITEM: Work = 6;
const WORK_PER_NAMED_ITEM: Work = 16;

/// A position in [`Builder::settings`].
pub(super) type SettingId = u16;

/// What a plan comes to.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub energy: f64,
    pub lateness: f64,
}

pub(super) struct Builder<'a> {
    pub instance: &'a Instance<'a>,
    pub budget: &'a Budget,
    pub ladder: Ladder,
    pub list: Vec<u32>,
    /// The time that a task will wait to save a unit of energy.
    pub thrift: f64,
    pub settings: Vec<Setting>,
    /// For each setting, each table's choice and whether its cluster is in use.
    choices: Vec<Vec<(Choice, bool)>>,
    blank: Placer<'a>,
    placer: Placer<'a>,
}

impl<'a> Builder<'a> {
    pub fn new(instance: &'a Instance<'a>, budget: &'a Budget) -> Self {
        let (ladder, blank) = (Ladder::new(instance), Placer::new(instance));
        let (list, settings, choices) = Default::default();
        Self {
            instance,
            budget,
            ladder,
            list,
            thrift: 0.0,
            settings,
            choices,
            placer: blank.clone(),
            blank,
        }
    }

    pub fn id_of(&mut self, setting: Setting) -> SettingId {
        let known = self.settings.iter().position(|other| *other == setting);
        known.unwrap_or_else(|| {
            self.choices.push(self.ladder.choices(self.instance, &setting));
            self.settings.push(setting);
            self.settings.len() - 1
        }) as SettingId
    }

    /// Forgets all settings but the first few.
    pub fn keep_settings(&mut self, count: usize) {
        self.settings.truncate(count);
        self.choices.truncate(count);
    }

    /// Places the list, each place at its setting in `plan`. Before each task is booked, `watch` is
    /// shown its place, the placer, its start and what the tasks before it come to.
    #[inline]
    pub fn run(
        &mut self,
        plan: &[SettingId],
        mut watch: impl FnMut(usize, &Placer, f64, Outcome),
    ) -> Outcome {
        let instance = self.instance;
        let each = if instance.names_cores {
            WORK_PER_NAMED_ITEM * instance.clusters.len() as Work
        } else {
            WORK_PER_ITEM
        };
        self.budget.charge(instance.items(), each);
        self.placer.frontier.copy_from(&self.blank.frontier);
        let mut outcome = Outcome { energy: 0.0, lateness: f64::NEG_INFINITY };
        for (i, (&j, &setting)) in self.list.iter().zip(plan).enumerate() {
            let j = j as usize;
            let (choice, spot) =
                pick(&self.placer, j, &self.choices[usize::from(setting)], self.thrift);
            watch(i, &self.placer, spot.start, outcome);
            self.placer.book(j, &choice, spot);
            outcome.energy += choice.energy + spot.transfer_energy;
            outcome.lateness = later(outcome.lateness, self.placer.finish[j] - instance.dag.due[j]);
        }
        outcome
    }

    pub fn outcome(&mut self, plan: &[SettingId]) -> Outcome {
        self.run(plan, |_, _, _, _| {})
    }

    pub fn is_on_time(&self, outcome: Outcome) -> bool {
        outcome.lateness <= self.instance.lateness_allowed
    }

    pub fn schedule(&self, plan: &[SettingId]) -> Schedule {
        let mut settings = plan.iter().map(|&setting| &self.choices[usize::from(setting)]);
        Schedule::picking(self.instance, &self.list, |placer, j| {
            pick(placer, j, settings.next().unwrap_or(&self.choices[0]), self.thrift)
        })
    }
}

#[inline]
fn pick(placer: &Placer, j: usize, choices: &[(Choice, bool)], thrift: f64) -> (Choice, Spot) {
    let instance = placer.instance;
    let own = instance.kinds.of(instance.kind[j] as usize).map(|table| &choices[table]);
    let any_in_use = own.clone().any(|&(_, in_use)| in_use);
    let open = own.filter(|&&(_, in_use)| in_use || !any_in_use);
    placer.best_spot(j, open.map(|(choice, _)| choice.scaled(instance.size[j])), thrift)
}
