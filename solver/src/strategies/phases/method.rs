//! Each turn builds the phases of another list.

use super::builder::{Builder, SettingId};
use super::construct::construct;
use super::tune::tune;
use crate::budget::Work;
use crate::search::{Listing, Method, Search, Turn};
use crate::strategies::first_plan::offer_stretched;
use crate::timing::{Draft, Justifier, Schedule, by_priority, insert};
use rand::Rng;

/// Thrift is a share of what a core's time is worth: this in the first plan if there are transfers,
/// and none in this part of the later plans.
const FIRST_THRIFT: f64 = 0.3;
const WITHOUT_THRIFT: f64 = 0.3;

/// The work of trying a task on a core.
const WORK_PER_CORE: Work = 12;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let is_board = instance.is_coupled()
            || (!instance.names_cores && instance.clusters.len() > 1 && !instance.is_mapped);
        is_board && instance.len() > instance.running && instance.tables.len() <= MOST_TABLES
    },
    start: |search| Box::new(Phases::new(search)),
    share: |_| 2.5,
    delay: 0.0,
};

/// Each setting keeps a choice for each table.
const MOST_TABLES: usize = 20_000;

/// A plan is built from no more settings than this.
const MOST_SETTINGS: usize = 20;

/// Priorities misjudge durations by up to this share.
const MOST_NOISE: f64 = 0.3;

/// The moves of the first tuning, how their number grows with each turn, and the most.
const FIRST_MOVES: f64 = 40.0;
const GROWTH: f64 = 1.1;
const MOST_MOVES: f64 = 1_000.0;

/// A new plan is tuned if its energy is within this factor of the best of this strategy.
const PROMISING: f64 = 1.02;

/// Where a list comes from.
#[derive(Clone, Copy, PartialEq)]
enum Variant {
    /// The order of start in a schedule with insertion.
    Inserted,
    ByLatestStart,
    /// The order of start in the best schedule.
    OfTheBest,
}

/// The first two turns take the first two of these, and later ones any.
const VARIANTS: [Variant; 4] =
    [Variant::Inserted, Variant::ByLatestStart, Variant::OfTheBest, Variant::Inserted];

struct Phases<'a> {
    builder: Builder<'a>,
    /// How many of the builder's settings a plan is built from.
    count: usize,
    /// The setting of a random place in the last plan.
    usual: SettingId,
    turns: usize,
    moves: f64,
    /// The least energy that a plan has had before tuning.
    least: f64,
}

impl<'a> Phases<'a> {
    fn new(search: &Search<'a>) -> Self {
        let mut builder = Builder::new(search.instance, search.budget);
        let settings = builder.ladder.settings();
        let step = settings.len().div_ceil(MOST_SETTINGS);
        settings.into_iter().step_by(step).for_each(|setting| _ = builder.id_of(setting));
        Self {
            count: builder.settings.len(),
            builder,
            usual: 0,
            turns: 0,
            moves: FIRST_MOVES,
            least: f64::INFINITY,
        }
    }

    /// After the first two lists, durations are misjudged at random.
    fn next_list(&self, search: &mut Search) -> Vec<u32> {
        let (instance, builder) = (search.instance, &self.builder);
        let variant = match self.turns {
            turn @ (0 | 1) => VARIANTS[turn],
            _ => VARIANTS[search.random.random_range(0..VARIANTS.len())],
        };
        if variant == Variant::OfTheBest {
            return search.current().list(instance);
        }
        let noise =
            if self.turns < 2 { 0.0 } else { MOST_NOISE * search.random.random::<f64>().powi(2) };
        let stretch = search.flat_out().makespan().recip();
        let mut misjudged =
            |time: f64| stretch * time * (1.0 + noise * search.random.random_range(-1.0..1.0));
        let times: Vec<f64> =
            instance.fastest_choices().iter().map(|c| misjudged(c.time)).collect();
        let latest = instance.dag.latest_finishes(|j| times[j]);
        let list = by_priority(
            instance,
            &times.iter().zip(latest).map(|(time, latest)| time - latest).collect::<Vec<_>>(),
        );
        if variant == Variant::ByLatestStart {
            return list;
        }
        search
            .budget
            .charge(instance.len() * instance.cores.len().min(instance.len()), WORK_PER_CORE);
        insert(instance, &list, |j| builder.options(j, self.usual), |_| builder.thrift).list
    }

    fn offer(&self, search: &mut Search, plan: &[SettingId]) -> f64 {
        let schedule: Schedule = self.builder.schedule(plan);
        let energy =
            if schedule.is_on_time(search.instance) { schedule.energy() } else { f64::MAX };
        // With a shared clock, the repacking does this.
        if Justifier::supports(search.instance) && !search.instance.has_shared_clock() {
            let mut draft = Draft::of(search.instance, &schedule);
            Justifier::new(search.instance, search.budget).justify(&mut draft, search.time_price());
            offer_stretched(search, draft.schedule(search.instance));
        }
        offer_stretched(search, schedule);
        energy
    }
}

impl<'a> Method<'a> for Phases<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        self.builder.keep_settings(self.count);
        let (instance, random) = (search.instance, &mut search.random);
        let share = match self.turns {
            0 => FIRST_THRIFT * f64::from(instance.transfers.is_some()),
            _ if random.random_bool(WITHOUT_THRIFT) => 0.0,
            _ => random.random::<f64>().powi(2),
        };
        self.builder.thrift = share * instance.cores.len() as f64 / search.time_price();
        self.builder.list = self.next_list(search);
        self.turns += 1;
        let Some((plan, price)) = construct(&mut self.builder, self.count) else {
            return Turn::Done;
        };
        search.hints.time_price.get_or_insert(price);
        self.usual = plan[search.random.random_range(0..plan.len())];
        let energy = self.offer(search, &plan);
        self.least = self.least.min(energy);
        if self.turns > 1 && energy / PROMISING <= self.least && !search.is_over() {
            let plan =
                tune(&mut self.builder, plan, price, self.moves as usize, &mut search.random);
            self.offer(search, &plan);
            self.moves = MOST_MOVES.min(self.moves * GROWTH);
        }
        Turn::Again
    }
}
