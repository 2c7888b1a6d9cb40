//! Builds a graph whose tasks refer to each other by name, and finds its faults by line.

use crate::error::{Error, Result};
use crate::quantity::{Quantity, Work, parse_signed};
use crate::words::{counted, near_miss, quoted};
use crate::{Document, Format};
use slackline_proto::v1::Task;
use slackline_solver::limits::{MAX_EDGES, MAX_NAME_BYTES, MAX_TASKS};
use std::collections::HashMap;

/// The most tasks of a cycle that a message names.
const NAMED_IN_CYCLE: usize = 12;

/// Tasks first, then edges, then [`Graph::finish`].
pub(crate) struct Graph {
    pub document: Document,
    positions: HashMap<String, u32>,
    edges: usize,
    negative_run_times: usize,
}

impl Graph {
    pub fn new(format: Format) -> Self {
        let document = Document::new(format);
        Self { document, positions: HashMap::new(), edges: 0, negative_run_times: 0 }
    }

    /// Reads a run time that a trace recorded. Clocks that disagree make some negative.
    pub fn recorded(&mut self, text: &str, line: usize) -> Result<Work> {
        let time = parse_signed(text, Quantity::Time).map_err(|e| Error::at(line, e.message))?;
        self.negative_run_times += usize::from(time < 0.0);
        Ok(Work::RunTime(time.max(0.0)))
    }

    pub fn add(&mut self, name: &str, work: Work, line: usize) -> Result<u32> {
        let position = self.positions.len();
        check_room(position, name, line)?;
        if let Some(first) = self.positions.insert(name.to_owned(), position as u32) {
            let (name, first) = (quoted(name), self.document.lines[first as usize]);
            let message = format!("task {name} is also on line {first}; give each its own name");
            return Err(Error::at(line, message));
        }
        self.document.push(Task { name: name.to_owned(), ..Task::default() }, work, line);
        Ok(position as u32)
    }

    pub fn task(&mut self, position: u32) -> &mut Task {
        &mut self.document.problem.tasks[position as usize]
    }

    pub fn position(&self, name: &str) -> Option<u32> {
        self.positions.get(name).copied()
    }

    pub fn find(&self, name: &str, line: usize) -> Result<u32> {
        let names = self.document.problem.tasks.iter().map(|task| task.name.as_str());
        self.position(name).ok_or_else(|| missing("task", name, names, line))
    }

    pub fn link(&mut self, before: u32, after: u32, line: usize) -> Result<()> {
        self.edges += 1;
        if self.edges > MAX_EDGES {
            return Err(Error::too_many(line, MAX_EDGES, "edges"));
        }
        self.task(after).predecessors.push(before);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Document> {
        for task in &mut self.document.problem.tasks {
            task.predecessors.sort_unstable();
            task.predecessors.dedup();
        }
        if self.negative_run_times > 0 {
            let count = counted(self.negative_run_times, "negative run time");
            self.document.warnings.push(format!("{count} counted as 0"));
        }
        check_order(&self.document)?;
        Ok(self.document)
    }
}

/// Refuses a task beyond the solver's limits, when there are `count` already.
pub(crate) fn check_room(count: usize, name: &str, line: usize) -> Result<()> {
    if count >= MAX_TASKS {
        return Err(Error::too_many(line, MAX_TASKS, "tasks"));
    }
    if name.len() > MAX_NAME_BYTES {
        let name = quoted(name);
        let message = format!("the name {name} is over {MAX_NAME_BYTES} bytes long; shorten it");
        return Err(Error::at(line, message));
    }
    Ok(())
}

/// The error for a reference to a name that nothing has.
pub(crate) fn missing<'a>(
    kind: &str,
    name: &str,
    names: impl IntoIterator<Item = &'a str>,
    line: usize,
) -> Error {
    let mend = match near_miss(name, names) {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None if name.contains(',') => "write several in brackets, as in [a, b]".to_owned(),
        None => "add it, or mend the name".to_owned(),
    };
    Error::at(line, format!("there is no {kind} {}; {mend}", quoted(name)))
}

/// A task as messages name it.
pub(crate) fn label(name: &str, position: usize) -> String {
    if name.is_empty() { format!("task {position}") } else { format!("task {}", quoted(name)) }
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

/// What a workflow's format holds that the model has no place for.
pub(crate) fn workflow_omissions(has_data: bool, wide_jobs: usize) -> [Option<String>; 2] {
    let cores = format!("the wish of {} for many cores (each gets one)", counted(wide_jobs, "job"));
    [has_data.then(data_sizes), (wide_jobs > 0).then_some(cores)]
}

pub(crate) fn data_sizes() -> String {
    "data sizes (transfers take no time)".to_owned()
}
