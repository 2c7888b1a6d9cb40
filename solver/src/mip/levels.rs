//! The integer program that picks a level for each task and keeps the precedence.
//!
//! With a binary `y_jl` for task `j` at level `l`:
//!
//! ```text
//! minimise    sum_jl energy_jl y_jl
//! subject to  sum_l y_jl = 1,   finish_j = start_j + sum_l duration_jl y_jl,
//!             finish_i <= start_j for each edge (i, j),   0 <= start_j,   finish_j <= D
//! ```
//!
//! A level is left out if it cannot fit the task's span of time, or alone costs more than the best plan.

use std::time::{Duration, Instant};

use super::highs::{Column, Ending, Model, OBJECTIVE_NOISE, Progress, is_set};
use crate::instance::{Choice, Instance, energy_of};
use crate::model::Error;
use crate::search::Search;
use crate::timing::Order;

/// The deadline in the program's units. HiGHS's tolerance of 1e-6 is then that of the checker.
pub(super) const HORIZON: f64 = 1e3;
/// The objective of the best plan known, far above HiGHS's absolute tolerances.
const OBJECTIVE: f64 = 1e4;
/// HiGHS is asked for this share of the target gap, so that rounding cannot undo the proof.
const GAP_MARGIN: f64 = 0.9;

/// The most coefficients that the program can have.
pub(crate) fn nonzeros(instance: &Instance) -> usize {
    let own = |j: usize| 2 * instance.table(j).choices.len() + 2;
    (0..instance.len()).map(own).sum::<usize>() + 2 * instance.dag.before.total()
}

/// Searches on from the best schedule so far. Each task must have one table, of discrete choices, on a
/// clock of its own, and cores must not be scarce.
pub(crate) fn improve(search: &mut Search, limit: Duration) -> Result<Ending, Error> {
    let order = Order::given(search.instance);
    refine(search, limit, |search, columns, model, limit| {
        columns.solve(model, search, limit, |_, _| order.clone())
    })
}

/// Has `solve` complete and solve the program, and again while the best plan outgrows its scale.
pub(super) fn refine(
    search: &mut Search,
    limit: Duration,
    solve: impl Fn(&mut Search, &LevelColumns, Model, Duration) -> Result<Ending, Error>,
) -> Result<Ending, Error> {
    let began = Instant::now();
    loop {
        let (columns, model) = LevelColumns::new(search);
        let ending = solve(search, &columns, model, limit.saturating_sub(began.elapsed()))?;
        if ending != Ending::Finished
            || search.incumbent.is_proved()
            || !columns.is_too_coarse(search)
        {
            return Ok(ending);
        }
    }
}

/// One task's columns.
pub(crate) struct TaskColumns {
    pub start: Column,
    pub finish: Column,
    pub choices: Vec<(Column, Choice)>,
    /// The earliest start, in the program's units.
    pub earliest: f64,
    /// The latest finish, in the program's units.
    pub latest: f64,
}

pub(crate) struct LevelColumns {
    pub tasks: Vec<TaskColumns>,
    /// The tasks' energy is `least + objective * unit`.
    least: f64,
    unit: f64,
}

impl LevelColumns {
    /// The program, with the search's best schedule as its first solution.
    pub fn new(search: &Search) -> (Self, Model) {
        let (instance, best) = (search.instance, search.incumbent.best());
        let dag = &instance.dag;
        let choices = |j: usize| {
            instance.table(j).choices.iter().map(move |choice| choice.scaled(instance.size[j]))
        };
        let fastest = instance.fastest_choices();
        let earliest = dag.earliest_starts(|j| fastest[j].time);
        let due: Vec<f64> = dag.due.iter().map(|due| due + instance.lateness_allowed).collect();
        let latest = dag.latest_finishes_by(due, |j| fastest[j].time);
        let cheapest: Vec<f64> = (0..instance.len())
            .map(|j| choices(j).map(|choice| choice.energy).fold(f64::MAX, f64::min))
            .collect();
        let least: f64 = cheapest.iter().sum();
        let most = best.map_or_else(|| energy_of(&fastest), |s| s.energy());
        let unit = if most > least { (most - least) / OBJECTIVE } else { 1.0 };

        let mut model = Model::new(best.is_some());
        let mut tasks: Vec<TaskColumns> = Vec::with_capacity(instance.len());
        for j in 0..instance.len() {
            let own = best.map(|best| best.choices[j]);
            let of_use = |choice: &Choice| {
                choice.time <= latest[j] - earliest[j] + instance.lateness_allowed
                    && (best.is_none() || choice.energy - cheapest[j] <= most - least)
            };
            let mut choices: Vec<Choice> = choices(j).filter(of_use).collect();
            if instance.size[j] == 0.0 {
                choices.clear();
            }
            let is_own = |choice: &Choice| own.is_some_and(|own| own.level == choice.level);
            if choices.is_empty() || (own.is_some() && !choices.iter().any(is_own)) {
                choices.push(own.unwrap_or(fastest[j]));
            }
            let column = |choice: Choice| {
                (model.binary((choice.energy - cheapest[j]) / unit, is_own(&choice)), choice)
            };
            let choices: Vec<(Column, Choice)> = choices.into_iter().map(column).collect();

            let (earliest, latest) = (earliest[j] * HORIZON, latest[j].max(earliest[j]) * HORIZON);
            let last_start = if j < instance.running { earliest } else { latest };
            let start =
                model.real(earliest, last_start, best.map_or(0.0, |s| s.start[j] * HORIZON));
            let finish = model.real(earliest, latest, best.map_or(0.0, |s| s.finish(j) * HORIZON));
            model.exactly(choices.iter().map(|&(y, _)| (y, 1.0)), 1.0);
            let duration = choices.iter().map(|&(y, choice)| (y, choice.time * HORIZON));
            model.exactly(duration.chain([(start, 1.0), (finish, -1.0)]), 0.0);
            for (edge, p) in dag.edges_into(j) {
                model.at_most([(tasks[p].finish, 1.0), (start, -1.0)], -dag.lag(edge) * HORIZON);
            }
            tasks.push(TaskColumns { start, finish, choices, earliest, latest });
        }
        (Self { tasks, least, unit }, model)
    }

    /// Runs HiGHS, and gives the search each plan and bound as it appears. `order` reads the order
    /// on the cores from a solution and its choices.
    pub fn solve<'a>(
        &self,
        model: Model,
        search: &mut Search,
        limit: Duration,
        order: impl Fn(&[f64], &[Choice]) -> Order<'a>,
    ) -> Result<Ending, Error> {
        if search.is_over() {
            return Ok(if search.incumbent.is_proved() {
                Ending::Finished
            } else {
                Ending::CutShort
            });
        }
        search.report();
        let floor = (search.instance.base_energy + search.incumbent.bound()).max(0.0);
        let gap = GAP_MARGIN * search.incumbent.target_gap * floor / self.unit;
        let ending =
            model.solve(limit.min(search.budget.left()), gap, &mut |progress: Progress| {
                if let Some(values) = progress.solution {
                    let choices = self.choices(values);
                    let order = order(values, &choices);
                    let schedule = order.schedule(choices);
                    // HiGHS's tolerances can pass a plan that is a hair late.
                    let on_time = schedule.is_on_time(order.instance);
                    search.offer(if on_time { schedule } else { order.fitted(&schedule.times()) });
                }
                let objective = progress.bound - OBJECTIVE_NOISE;
                search.incumbent.prove(self.least + objective * self.unit);
                search.report_if_due();
                search.is_over()
            })?;
        Ok(match ending {
            Ending::CutShort if search.incumbent.is_proved() => Ending::Finished,
            Ending::CutShort => {
                search.budget.record_cut_short();
                Ending::CutShort
            }
            // The plan in hand refutes it: HiGHS lost it to a tolerance, and proved nothing.
            Ending::Infeasible if search.incumbent.best().is_some() => Ending::Finished,
            ending => ending,
        })
    }

    /// Whether the best plan has become so cheap that a program scaled to it would prove more.
    pub fn is_too_coarse(&self, search: &Search) -> bool {
        let objective = (search.incumbent.value() - self.least) / self.unit;
        objective > 0.0 && objective < OBJECTIVE / 10.0
    }

    fn choices(&self, values: &[f64]) -> Vec<Choice> {
        let chosen = |task: &TaskColumns| {
            task.choices.iter().find(|(y, _)| is_set(values, y)).unwrap_or(&task.choices[0]).1
        };
        self.tasks.iter().map(chosen).collect()
    }
}
