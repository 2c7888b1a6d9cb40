//! The part of the integer programs that picks a level for each task and keeps the precedence.
//!
//! With a binary `y_jl` for task `j` at level `l`:
//!
//! ```text
//! minimise    sum_jl energy_jl y_jl
//! subject to  sum_l y_jl = 1,   finish_j = start_j + sum_l duration_jl y_jl,
//!             finish_i <= start_j for each edge (i, j),   0 <= start_j,   finish_j <= D
//! ```
//!
//! A level is left out if it cannot fit the task's window, or alone costs more than the best plan.

use std::time::Duration;

use super::highs::{Column, Ending, Model, OBJECTIVE_NOISE, Progress};
use crate::Error;
use crate::schedule::Order;
use crate::search::Search;
use crate::ways::{Way, energy};

/// The deadline in the program's units. HiGHS's tolerance of 1e-6 is then that of the checker.
pub(super) const HORIZON: f64 = 1e3;
/// The objective of the best plan known, far above HiGHS's absolute tolerances.
const OBJECTIVE: f64 = 1e4;
/// HiGHS is asked for this share of the target gap, so that rounding cannot undo the proof.
const GAP_MARGIN: f64 = 0.9;

/// One task's columns.
pub(crate) struct TaskColumns {
    pub start: Column,
    pub finish: Column,
    pub ways: Vec<(Column, Way)>,
    /// The earliest start, in the program's units.
    pub earliest: f64,
    /// The latest finish, in the program's units.
    pub latest: f64,
}

pub(crate) struct Timing {
    pub tasks: Vec<TaskColumns>,
    /// The tasks' energy is `least + objective * unit`.
    least: f64,
    unit: f64,
}

impl Timing {
    /// The program, with the search's best schedule as its first solution.
    pub fn new(search: &Search) -> (Self, Model) {
        let (instance, best) = (search.instance, search.best());
        let dag = &instance.dag;
        let ways =
            |j: usize| instance.lane(j).ways.iter().map(move |way| way.scaled(instance.size[j]));
        let fastest = instance.fastest_ways();
        let earliest = dag.earliest_starts(instance, |j| fastest[j].time);
        let due: Vec<f64> =
            instance.due.iter().map(|due| due + instance.lateness_allowed()).collect();
        let latest = dag.latest_finishes(&due, |j| fastest[j].time);
        let cheapest: Vec<f64> = (0..instance.len())
            .map(|j| ways(j).map(|way| way.energy).fold(f64::MAX, f64::min))
            .collect();
        let least: f64 = cheapest.iter().sum();
        let most = best.map_or_else(|| energy(&fastest), |s| s.energy());
        let unit = if most > least { (most - least) / OBJECTIVE } else { 1.0 };

        let mut model = Model::new(best.is_some());
        let mut tasks: Vec<TaskColumns> = Vec::with_capacity(instance.len());
        for j in 0..instance.len() {
            let own = best.map(|best| best.ways[j]);
            let of_use = |way: &Way| {
                way.time <= latest[j] - earliest[j] + instance.lateness_allowed()
                    && (best.is_none() || way.energy - cheapest[j] <= most - least)
            };
            let mut choices: Vec<Way> = ways(j).filter(of_use).collect();
            if instance.size[j] == 0.0 {
                choices.clear();
            }
            let is_own = |way: &Way| own.is_some_and(|own| own.level == way.level);
            if choices.is_empty() || (own.is_some() && !choices.iter().any(is_own)) {
                choices.push(own.unwrap_or(fastest[j]));
            }
            let column =
                |way: Way| (model.binary((way.energy - cheapest[j]) / unit, is_own(&way)), way);
            let ways: Vec<(Column, Way)> = choices.into_iter().map(column).collect();

            let (earliest, latest) = (earliest[j] * HORIZON, latest[j].max(earliest[j]) * HORIZON);
            let last_start = if j < instance.running { earliest } else { latest };
            let start =
                model.real(earliest, last_start, best.map_or(0.0, |s| s.start[j] * HORIZON));
            let finish = model.real(earliest, latest, best.map_or(0.0, |s| s.finish(j) * HORIZON));
            model.exactly(ways.iter().map(|&(y, _)| (y, 1.0)), 1.0);
            let duration = ways.iter().map(|&(y, way)| (y, way.time * HORIZON));
            model.exactly(duration.chain([(start, 1.0), (finish, -1.0)]), 0.0);
            for p in dag.before.of(j) {
                model.at_most([(tasks[p].finish, 1.0), (start, -1.0)], 0.0);
            }
            tasks.push(TaskColumns { start, finish, ways, earliest, latest });
        }
        (Self { tasks, least, unit }, model)
    }

    /// Runs HiGHS, and gives the search each plan and bound as it appears. `order` reads the order
    /// on the cores from a solution and its ways.
    pub fn solve<'a>(
        &self,
        model: Model,
        search: &mut Search,
        limit: Duration,
        order: impl Fn(&[f64], &[Way]) -> Order<'a>,
    ) -> Result<Ending, Error> {
        if search.is_over() {
            return Ok(if search.is_proved() { Ending::Finished } else { Ending::CutShort });
        }
        search.report();
        let floor = (search.instance.base_energy + search.bound()).max(0.0);
        let gap = GAP_MARGIN * search.target_gap * floor / self.unit;
        let ending =
            model.solve(limit.min(search.clock.left()), gap, &mut |progress: Progress| {
                if let Some(values) = progress.solution {
                    let ways = self.ways(values);
                    let order = order(values, &ways);
                    let schedule = order.schedule(ways);
                    // HiGHS's tolerances can pass a plan that is a hair late.
                    let on_time = schedule.is_on_time(order.instance);
                    search.offer(if on_time {
                        schedule
                    } else {
                        order.schedule(order.fit(&schedule.times()))
                    });
                }
                let objective = progress.bound - OBJECTIVE_NOISE;
                search.prove((self.least + objective * self.unit).min(search.energy()));
                search.is_over()
            })?;
        Ok(match ending {
            Ending::CutShort if search.is_proved() => Ending::Finished,
            Ending::CutShort => {
                // Both calls record on the clock that the answer depends on time.
                let _ = search.clock.is_up() || search.clock.affords(Duration::MAX);
                Ending::CutShort
            }
            // The plan in hand refutes it: HiGHS lost it to a tolerance, and proved nothing.
            Ending::Infeasible if search.best().is_some() => Ending::Finished,
            ending => ending,
        })
    }

    /// Whether the best plan has become so cheap that a program scaled to it would prove more.
    pub fn is_too_coarse(&self, search: &Search) -> bool {
        let objective = (search.energy() - self.least) / self.unit;
        objective > 0.0 && objective < OBJECTIVE / 10.0
    }

    fn ways(&self, values: &[f64]) -> Vec<Way> {
        let chosen = |task: &TaskColumns| {
            task.ways.iter().find(|(y, _)| values[y.index()] > 0.5).unwrap_or(&task.ways[0]).1
        };
        self.tasks.iter().map(chosen).collect()
    }
}
