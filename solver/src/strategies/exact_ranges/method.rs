//! The depth-first search over the nodes.

use super::conflicts::{SAME, Sketch};
use super::node::Node;
use crate::budget::Work;
use crate::convex::{Program, Relaxation, Stopping, converge};
use crate::graph::Dag;
use crate::instance::{Choice, Cost};
use crate::search::{Listing, Method, Search, Turn};
use crate::strategies::branch::core_classes;
use crate::strategies::first_plan::stretched;
use crate::timing::{Order, Schedule, by_start};

pub(crate) const METHOD: Listing = Listing {
    supports: |instance| {
        instance.len() <= MOST_TASKS
            && instance.cores.len() <= MOST_CORES
            && !instance.is_discrete()
            && !(instance.has_only_speeds() && instance.is_continuous())
    },
    start: |search| Box::new(ExactRanges::new(search)),
    share: |_| 2.0,
    delay: 5e4,
};

/// With more tasks or cores than this it has no hope of ending.
const MOST_TASKS: usize = 20;
const MOST_CORES: usize = 256;

const WORK_PER_TURN: Work = 100_000;
const WORK_PER_TASK: Work = 1_000;

/// A node's program is solved to this share of the gap to which the others are.
const ACCURACY: f64 = 0.1;

struct ExactRanges {
    /// The nodes that are still to be visited, the next one last.
    open: Vec<Node>,
    /// The least bound of any node that has been closed.
    floor: f64,
    /// Each kind's cost while it has no cluster.
    pooled: Vec<Cost>,
    core_classes: Vec<usize>,
}

impl ExactRanges {
    fn new(search: &Search) -> Self {
        let instance = search.instance;
        let free = vec![0.0; instance.clusters.len()];
        let pooled =
            (0..instance.kinds.len()).map(|kind| instance.pooled_cost(kind, &free)).collect();
        Self {
            open: vec![Node::root(instance)],
            floor: f64::INFINITY,
            pooled,
            core_classes: core_classes(instance),
        }
    }

    /// Returns the node's bound if it has no children. That is infinite if it has no schedule.
    fn visit(&mut self, search: &mut Search, node: Node) -> Option<f64> {
        let (instance, cutoff) = (search.instance, search.incumbent.cutoff());
        if node.bound >= cutoff {
            return Some(node.bound);
        }
        search.budget.charge(instance.len(), WORK_PER_TASK);
        let Some(remainder) = node.remainder(instance, &self.pooled) else {
            return Some(f64::INFINITY);
        };
        let (dag, costs) = (&remainder.dag, &remainder.costs);
        let shortest: Vec<f64> =
            costs.iter().zip(&instance.size).map(|(cost, size)| size * cost.range().0).collect();
        let earliest = dag.earliest_starts(|j| shortest[j]);
        if (0..shortest.len()).any(|j| earliest[j] + shortest[j] > dag.due[j] + instance.tolerance)
        {
            return Some(f64::INFINITY);
        }
        let has_room = shortest.iter().sum::<f64>() < instance.cores.len() as f64;
        let cores = (instance.cores_are_scarce() && has_room).then_some(instance.cores.len());
        let mut relaxation = Relaxation::new(Program {
            cores,
            ..Program::new(instance, dag, costs.iter().collect())
        });
        let stop = Stopping {
            gap: ACCURACY * search.convex_gap(),
            enough: cutoff - remainder.transfer_energy,
        };
        let iterate = converge(&mut relaxation, stop, search.budget);
        let bound = node
            .bound
            .max(relaxation.bound(&iterate, 1.0, |j| &costs[j]) + remainder.transfer_energy);
        if bound >= cutoff {
            return Some(bound);
        }
        let times = relaxation.times(&iterate);
        let on_level = |j: usize| {
            let table = node.table(instance, j).filter(|table| table.range.is_none())?;
            let mut levels = node.choices(j, table).map(|choice| choice.time * instance.size[j]);
            levels.find(|level| (level - times[j]).abs() <= SAME * level)
        };
        let least: Vec<f64> =
            (0..times.len()).map(|j| on_level(j).unwrap_or(shortest[j])).collect();
        let times = fitted(dag, &least, times);
        let start = dag.earliest_starts(|j| times[j]);
        let sketch = Sketch { instance, node: &node, remainder: &remainder, times, start };
        let children = sketch.children(&self.core_classes);
        offer(search, &sketch);
        let Some(children) = children else { return Some(bound) };
        self.open.extend(children.into_iter().rev().map(|child| Node { bound, ..child }));
        None
    }
}

/// The solver's durations, cut short where its noise would make them late. A task that is on a level
/// keeps it: that is its `shortest`.
fn fitted(dag: &Dag, shortest: &[f64], mut times: Vec<f64>) -> Vec<f64> {
    let (must_end, mut start) = (dag.latest_finishes(|j| shortest[j]), dag.release.clone());
    for j in dag.tasks() {
        times[j] = times[j].min(must_end[j] - start[j]).max(shortest[j]);
        dag.delay_successors(j, start[j] + times[j], &mut start);
    }
    times
}

/// Offers the sketch with each class at the speed of a level in it or else at its highest, if
/// every task has a core.
fn offer(search: &mut Search, sketch: &Sketch) {
    let (instance, tasks) = (search.instance, &sketch.node.tasks);
    let Some(choices) = (0..tasks.len()).map(|j| sketch.choice(j)).collect::<Option<Vec<Choice>>>()
    else {
        return;
    };
    let at_class_speed = |(j, choice): (usize, &Choice)| {
        let members = (0..tasks.len()).filter(|&k| tasks[k].class == tasks[j].class);
        let fixed =
            members.clone().map(|k| &choices[k]).find(|c| !instance.table_of(c).is_continuous());
        let speed =
            fixed.map_or(members.map(|k| choices[k].speed).fold(0.0, f64::max), |c| c.speed);
        if speed == choice.speed {
            *choice
        } else {
            instance.table_of(choice).at_speed(speed).scaled(instance.size[j])
        }
    };
    let choices = choices.iter().enumerate().map(at_class_speed).collect();
    let core: Vec<u32> = tasks.iter().filter_map(|task| Some(task.core? as u32)).collect();
    let schedule =
        Schedule::on_cores(instance, &by_start(instance, sketch.start.clone()), choices, &core);
    if schedule.energy() < search.incumbent.value() || instance.is_coupled() {
        let refitted = match instance.is_coupled() {
            true => stretched(instance, &schedule),
            false => Some(Order::of(instance, &schedule).fitted(&schedule.times())),
        };
        refitted.into_iter().chain([schedule]).for_each(|schedule| _ = search.offer(schedule));
    }
}

impl<'a> Method<'a> for ExactRanges {
    fn turn(&mut self, search: &mut Search<'a>) -> Turn {
        let end = search.budget.work() + WORK_PER_TURN;
        while search.budget.work() < end && !search.is_over() {
            let Some(node) = self.open.pop() else { break };
            let closed = self.visit(search, node);
            self.floor = closed.map_or(self.floor, |bound| self.floor.min(bound));
        }
        // A program that was cut short may have closed its node on too low a bound, but never too high.
        let bound = self.open.iter().map(|node| node.bound).fold(self.floor, f64::min);
        if self.open.is_empty() {
            search.conclude(bound);
            return Turn::Done;
        }
        search.incumbent.prove(bound.min(search.incumbent.value()));
        Turn::Again
    }
}
