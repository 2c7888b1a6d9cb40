//! Joins the predecessors and the mapping into one graph, and sorts it or names a cycle.

use std::fmt::Write;

use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};

use super::fault::at;
use super::mapping::Place;
use crate::graph::Lists;
use crate::model::error::Error;
use crate::model::spec::Spec;

/// A cycle's message stops naming tasks at this length, to fit in a gRPC status.
const CYCLE_BYTES: usize = 2_000;

/// What must finish before each task, and an order of the tasks that respects it.
pub(crate) fn precedence(spec: &Spec, places: &[Place]) -> Result<(Lists, Vec<u32>), Error> {
    let count = spec.tasks.len();
    let edges: usize = spec.tasks.iter().map(|task| task.predecessors.len()).sum();
    let mut before = Lists::with_capacity(count, edges + places.len());
    let mut listed_for = vec![u32::MAX; count];
    let mut sorted = true;
    for (j, task) in (0..).zip(&spec.tasks) {
        let mut add = |p: u32| {
            if std::mem::replace(&mut listed_for[p as usize], j) != j {
                before.push(p);
                sorted &= p < j;
            }
        };
        task.predecessors.iter().for_each(|&p| add(p));
        if let Some(&Place { previous: Some(p), .. }) = places.get(j as usize) {
            add(p);
        }
        before.close();
    }
    let order = if sorted {
        (0..count as u32).collect()
    } else {
        sort(&before).map_err(|task| cycle_error(spec, &shortest_cycle(&before, task)))?
    };
    Ok((before, order))
}

/// The tasks in depth-first postorder, or a task that lies on a cycle.
fn sort(before: &Lists) -> Result<Vec<u32>, usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut state = vec![State::New; before.len()];
    let mut order = Vec::with_capacity(before.len());
    let mut stack = Vec::new();
    for root in 0..before.len() {
        if state[root] == State::New {
            state[root] = State::Open;
            stack.push((root, before.of(root)));
        }
        while let Some((task, rest)) = stack.last_mut() {
            match rest.find(|&p| state[p] != State::Done) {
                Some(p) if state[p] == State::Open => return Err(p),
                Some(p) => {
                    state[p] = State::Open;
                    stack.push((p, before.of(p)));
                }
                None => {
                    state[*task] = State::Done;
                    order.push(*task as u32);
                    stack.pop();
                }
            }
        }
    }
    Ok(order)
}

/// The shortest cycle through a task, which is the easiest to mend. It starts at that task, and
/// each of its tasks must finish before the next.
fn shortest_cycle(before: &Lists, task: usize) -> Vec<usize> {
    let edges = (0..before.len()).flat_map(|j| before[j].iter().map(move |&p| (p, j as u32)));
    let graph = DiGraph::<(), ()>::from_edges(edges);
    let mut closes = vec![false; before.len()];
    before.of(task).for_each(|p| closes[p] = true);
    let path = astar(&graph, NodeIndex::new(task), |node| closes[node.index()], |_| 1, |_| 0u32);
    path.map_or(vec![task], |(_, nodes)| nodes.iter().map(|node| node.index()).collect())
}

fn cycle_error(spec: &Spec, cycle: &[usize]) -> Error {
    let first = spec.task_label(cycle[0]);
    if cycle.len() == 1 {
        return at(first, "predecessors lists the task itself, which makes a cycle".into());
    }
    let mut links = cycle.iter().zip(cycle.iter().cycle().skip(1));
    let stated = links.all(|(&p, &j)| spec.tasks[j].predecessors.contains(&(p as u32)));
    let cause = if stated { "the predecessors" } else { "the mapping and the predecessors" };
    let mut text = format!("{cause} form a cycle of {} tasks, each before the next: ", cycle.len());
    for (shown, &task) in cycle.iter().enumerate() {
        if text.len() > CYCLE_BYTES {
            let _ = write!(text, "{} more -> ", cycle.len() - shown);
            break;
        }
        let _ = write!(text, "{} -> ", spec.task_label(task));
    }
    Error::Invalid(format!("{text}{first}"))
}
