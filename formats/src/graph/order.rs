//! The order among a graph's tasks.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::words::quoted;
use slackline_proto::v1::Task;

/// The most tasks of a cycle that a message names.
const NAMED_IN_CYCLE: usize = 12;

/// For each task, whether it has no successor.
pub(crate) fn last_tasks(tasks: &[Task]) -> Vec<bool> {
    let mut is_last = vec![true; tasks.len()];
    tasks.iter().flat_map(|task| &task.predecessors).for_each(|&p| is_last[p as usize] = false);
    is_last
}

/// Refuses a graph with no tasks, or with a cycle.
pub(crate) fn check_order(document: &Document) -> Result<()> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Ahead,
        OnPath,
        Done,
    }
    let tasks = &document.problem.tasks;
    if tasks.is_empty() {
        return Err(Error::new("there are no tasks; a problem needs at least one"));
    }
    let mut visits = vec![Visit::Ahead; tasks.len()];
    let mut path = Vec::new();
    for root in 0..tasks.len() {
        if visits[root] == Visit::Ahead {
            path.push((root, tasks[root].predecessors.iter()));
        }
        while let Some((task, rest)) = path.last_mut() {
            visits[*task] = Visit::OnPath;
            let Some(next) = rest.next().map(|&next| next as usize) else {
                visits[*task] = Visit::Done;
                path.pop();
                continue;
            };
            match visits[next] {
                Visit::Ahead => path.push((next, tasks[next].predecessors.iter())),
                Visit::Done => {}
                Visit::OnPath => {
                    let back = path.iter().rev().map(|step| step.0).take_while(|&t| t != next);
                    return Err(cycle(document, [next].into_iter().chain(back).collect()));
                }
            }
        }
    }
    Ok(())
}

fn cycle(document: &Document, members: Vec<usize>) -> Error {
    let name = |&task: &usize| match document.problem.tasks[task].name.as_str() {
        "" => format!("task {task}"),
        name => quoted(name),
    };
    let mut names: Vec<_> = members.iter().take(NAMED_IN_CYCLE).map(name).collect();
    if members.len() > NAMED_IN_CYCLE {
        names.push(format!("{} more", members.len() - NAMED_IN_CYCLE));
    }
    names.push(name(&members[0]));
    let message =
        format!("the tasks form a cycle: {}; remove one of its edges", names.join(" -> "));
    Error::at(document.lines[members[0]], message)
}
