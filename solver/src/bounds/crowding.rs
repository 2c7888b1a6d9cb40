//! The crowding bound: the volume bound, with a price on core time that changes over time.
//!
//! Even at top speed, each task must run within a *window* that its ancestors and descendants leave
//! it. So cores idle at the start and the end, and are crowded between. The price is built of layers,
//! each of some height over some interval. A task of duration `d` pays a layer for at least `d` less
//! the part of its window outside that interval, and all tasks together for no more than the cores
//! times its length. Any layers give a bound. Each is laid on the interval that is most overbooked at
//! the price that it brings.

use crate::budget::Work;
use crate::graph::{earlier, later};
use crate::instance::Instance;
use crate::search::{Listing, Method, Search, Turn};

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| applies(instance) && instance.len() >= LEAST_TASKS,
    start: |_| Box::new(Crowding),
    share: |_| 1.0,
    delay: 0.0,
};

/// On fewer tasks the other bounds and the exact searches are as quick, and prove more.
const LEAST_TASKS: usize = 20;

/// The tops of the layers, as multiples of the volume bound's price.
const TOPS: [f64; 22] = [
    0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1.0, 1.12, 1.25, 1.4, 1.57, 1.76, 2.0, 2.3, 2.7, 3.2,
    4.0, 5.5, 8.0, 14.0, 30.0,
];

/// An interval's ends are sought in this many cells of time.
const CELLS: usize = 128;

/// The work of a layer, for each task and each cell.
const WORK_PER_ITEM: Work = 12;

/// Taken off for rounding, as a share of the terms of the bound.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Interval {
    from: f64,
    to: f64,
}

impl Interval {
    fn length(self) -> f64 {
        later(0.0, self.to - self.from)
    }

    /// How much of it lies outside another.
    fn outside(self, other: Self) -> f64 {
        let common = Self { from: later(self.from, other.from), to: earlier(self.to, other.to) };
        self.length() - common.length()
    }

    fn mirrored(self) -> Self {
        Self { from: 1.0 - self.to, to: 1.0 - self.from }
    }
}

pub(crate) fn applies(instance: &Instance) -> bool {
    instance.clusters.len() == 1 && instance.cores_are_scarce()
}

struct Crowding;

impl<'a> Method<'a> for Crowding {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let (instance, unit) = (search.instance, search.hints.core_prices[0]);
        let (windows, cores) = (windows(instance), instance.clusters[0].cores as f64);
        let mirrored: Vec<Interval> = windows.iter().map(|window| window.mirrored()).collect();
        let mut least = per_task(instance, |j| instance.table(j).cost.priced(0.0));
        let (mut rebates, mut rent, mut price) = (vec![0.0; instance.len()], 0.0, 0.0);
        let mut crowded = Interval { from: 0.0, to: 1.0 + instance.tolerance };
        for top in TOPS.map(|top| top * unit) {
            if search.budget.is_up() {
                break;
            }
            search.budget.charge(instance.len() + CELLS, WORK_PER_ITEM);
            let height = top - std::mem::replace(&mut price, top);
            if crowded.length() > 0.0 {
                let times =
                    per_task(instance, |j| instance.table(j).cost.best(top - height / 2.0).time);
                crowded = narrowed(&windows, &times, crowded, cores);
                crowded = narrowed(&mirrored, &times, crowded.mirrored(), cores).mirrored();
            }
            rent += height * cores * crowded.length();
            let costs = per_task(instance, |j| instance.table(j).cost.priced(top));
            for (j, cost) in costs.into_iter().enumerate() {
                rebates[j] += height * windows[j].outside(crowded);
                least[j] = later(least[j], cost - rebates[j] - ROUNDING * rebates[j]);
            }
        }
        let paid: f64 = least.iter().sum();
        search.incumbent.prove(paid - rent - ROUNDING * (paid.abs() + rent));
        Turn::Done
    }
}

/// Each task's size times a value, which is worked out once for each run of tasks of one kind.
fn per_task(instance: &Instance, value: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(instance.len());
    for run in instance.kind.chunk_by(|a, b| a == b) {
        let (first, value) = (values.len(), value(values.len()));
        values.extend(instance.size[first..][..run.len()].iter().map(|size| size * value));
    }
    values
}

fn windows(instance: &Instance) -> Vec<Interval> {
    let fastest = instance.fastest_choices();
    let starts = instance.dag.earliest_starts(|j| fastest[j].time);
    let finishes = instance.dag.latest_finishes(|j| fastest[j].time);
    let window = |(from, to): (f64, f64)| Interval { from, to: to + instance.tolerance };
    starts.into_iter().zip(finishes).map(window).collect()
}

/// The interval with the start that leaves it most overbooked by tasks of these durations, or an
/// empty one if none is. Only the choice is rough: the bound holds for any interval.
fn narrowed(windows: &[Interval], times: &[f64], interval: Interval, cores: f64) -> Interval {
    /// A task's work leaves the interval as the start moves from its window's start on, for as long
    /// as there is some. These are the times in a cell at which that begins or ends.
    #[derive(Clone, Copy)]
    struct Cell {
        first_start: f64,
        tasks: f64,
        moment: f64,
    }
    let mut cells = [Cell { first_start: f64::INFINITY, tasks: 0.0, moment: 0.0 }; CELLS];
    let place = |time: f64| ((time * CELLS as f64) as usize).min(CELLS - 1);
    let mut work = 0.0;
    for (window, time) in windows.iter().zip(times) {
        let inside = earlier(*time, window.length()) - later(0.0, window.to - interval.to);
        if inside > 0.0 {
            work += inside;
            let cell = &mut cells[place(window.from)];
            cell.first_start = earlier(cell.first_start, window.from);
            (cell.tasks, cell.moment) = (cell.tasks + 1.0, cell.moment + window.from);
            let cell = &mut cells[place(window.from + inside)];
            (cell.tasks, cell.moment) = (cell.tasks - 1.0, cell.moment - (window.from + inside));
        }
    }
    let (mut best, mut most) = (Interval { from: interval.to, ..interval }, 0.0);
    let (mut tasks, mut moment) = (0.0, 0.0);
    for cell in cells {
        let from = cell.first_start;
        let excess = work - (tasks * from - moment) - cores * (interval.to - from);
        if from < interval.to && excess > most {
            (best.from, most) = (from, excess);
        }
        (tasks, moment) = (tasks + cell.tasks, moment + cell.moment);
    }
    best
}
