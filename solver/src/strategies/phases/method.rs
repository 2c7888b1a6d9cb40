//! Each turn builds the phases of another list.

use super::builder::{Builder, SettingId};
use super::construct::construct;
use super::tune::tune;
use crate::search::{Listing, Method, Search, Turn};
use crate::strategies::first_plan::stretched;
use crate::timing::{Schedule, by_priority};
use rand::Rng;

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        let is_board = !instance.has_identical_cores() && !instance.has_only_speeds();
        is_board && instance.len() > instance.running && instance.tables.len() <= MOST_TABLES
    },
    start: |search| Box::new(Phases::new(search)),
    share: |_| 1.0,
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

struct Phases<'a> {
    builder: Builder<'a>,
    /// How many of the builder's settings a plan is built from.
    count: usize,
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
            turns: 0,
            moves: FIRST_MOVES,
            least: f64::INFINITY,
        }
    }

    /// The first lists are by start when running flat out, and by latest start. Later ones vary those.
    fn next_list(&self, search: &mut Search) -> Vec<u32> {
        let instance = search.instance;
        let noise =
            if self.turns < 2 { 0.0 } else { MOST_NOISE * search.random.random::<f64>().powi(2) };
        match if self.turns < 2 { self.turns } else { search.random.random_range(1..4) } {
            0 => search.flat_out().list(instance),
            3 => search.current().list(instance),
            _ => {
                let stretch = search.flat_out().makespan().recip();
                let mut misjudged = |time: f64| {
                    stretch * time * (1.0 + noise * search.random.random_range(-1.0..1.0))
                };
                let times: Vec<f64> =
                    instance.fastest_choices().iter().map(|c| misjudged(c.time)).collect();
                let latest = instance.dag.latest_finishes(|j| times[j]);
                by_priority(
                    instance,
                    &times
                        .iter()
                        .zip(latest)
                        .map(|(time, latest)| time - latest)
                        .collect::<Vec<_>>(),
                )
            }
        }
    }

    fn offer(&self, search: &mut Search, plan: &[SettingId]) -> f64 {
        let schedule: Schedule = self.builder.schedule(plan);
        let energy =
            if schedule.is_on_time(search.instance) { schedule.energy() } else { f64::MAX };
        stretched(search.instance, &schedule)
            .into_iter()
            .chain([schedule])
            .for_each(|s| _ = search.offer(s));
        energy
    }
}

impl<'a> Method<'a> for Phases<'a> {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        self.builder.keep_settings(self.count);
        self.builder.list = self.next_list(search);
        let price = search.time_price();
        self.builder.thrift = match self.turns {
            0 => 0.0,
            _ if search.random.random_bool(0.3) => 0.0,
            _ => search.instance.cores.len() as f64 / price * search.random.random::<f64>().powi(2),
        };
        self.turns += 1;
        let Some((plan, price)) = construct(&mut self.builder, self.count) else {
            return Turn::Done;
        };
        search.hints.time_price.get_or_insert(price);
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
