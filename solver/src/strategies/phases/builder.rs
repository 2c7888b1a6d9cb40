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
pub(super) struct Totals {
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
        mut watch: impl FnMut(usize, &Placer, f64, Totals),
    ) -> Totals {
        let instance = self.instance;
        let each = if instance.names_cores {
            WORK_PER_NAMED_ITEM * instance.clusters.len() as Work
        } else {
            WORK_PER_ITEM
        };
        self.budget.charge(instance.items(), each);
        self.placer.frontier.copy_from(&self.blank.frontier);
        let mut totals = Totals { energy: 0.0, lateness: f64::NEG_INFINITY };
        for (i, (&j, &setting)) in self.list.iter().zip(plan).enumerate() {
            let j = j as usize;
            let (choice, spot) =
                pick(&self.placer, j, &self.choices[usize::from(setting)], self.thrift);
            watch(i, &self.placer, spot.start, totals);
            self.placer.book(j, &choice, spot);
            totals.energy += choice.energy + spot.transfer_energy;
            totals.lateness = later(totals.lateness, self.placer.finish[j] - instance.dag.due[j]);
        }
        totals
    }

    pub fn totals(&mut self, plan: &[SettingId]) -> Totals {
        self.run(plan, |_, _, _, _| {})
    }

    pub fn options(&self, j: usize, setting: SettingId) -> impl Iterator<Item = Choice> {
        options(self.instance, j, &self.choices[usize::from(setting)])
    }

    pub fn is_on_time(&self, totals: Totals) -> bool {
        totals.lateness <= self.instance.lateness_allowed
    }

    pub fn schedule(&self, plan: &[SettingId]) -> Schedule {
        let mut settings = plan.iter().map(|&setting| &self.choices[usize::from(setting)]);
        Schedule::picking(self.instance, &self.list, |placer, j| {
            pick(placer, j, settings.next().unwrap_or(&self.choices[0]), self.thrift)
        })
    }
}

#[inline(always)]
fn pick(placer: &Placer, j: usize, choices: &[(Choice, bool)], thrift: f64) -> (Choice, Spot) {
    let instance = placer.instance;
    if let [table] = instance.kinds[instance.kind[j] as usize]
        && !placer.names_cores
    {
        let choice = choices[table as usize].0.scaled(instance.size[j]);
        return (choice, placer.spot(j, &choice, 0));
    }
    placer.best_spot(j, options(instance, j, choices), thrift)
}

/// A task's choice on each cluster in use, or on each of its clusters if none is.
#[inline(always)]
fn options<'c>(
    instance: &'c Instance,
    j: usize,
    choices: &'c [(Choice, bool)],
) -> impl Iterator<Item = Choice> + 'c {
    let own = instance.kinds.of(instance.kind[j] as usize).map(|table| &choices[table]);
    let (any_in_use, size) = (own.clone().any(|&(_, in_use)| in_use), instance.size[j]);
    own.filter(move |&&(_, in_use)| in_use || !any_in_use)
        .map(move |(choice, _)| choice.scaled(size))
}
