//! Builds a graph whose tasks refer to each other by name, and finds its faults by line.

use super::order::check_order;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::options::Format;
use crate::quantity::Work;
use crate::words::quoted;
use slackline_proto::v1::Task;
use slackline_solver::limits::{MAX_EDGES, MAX_NAME_BYTES, MAX_TASKS};
use std::collections::HashMap;

/// Tasks first, then edges, then [`Graph::finish`].
pub(crate) struct Graph {
    pub document: Document,
    positions: HashMap<String, u32>,
    /// For each task, the earlier task and the data of each edge into it.
    incoming: Vec<Vec<(u32, f64)>>,
    edges: usize,
}

impl Graph {
    pub fn new(format: Format) -> Self {
        Self {
            document: Document::new(format),
            positions: HashMap::new(),
            incoming: Vec::new(),
            edges: 0,
        }
    }

    /// Adds a task that others will refer to by its name.
    pub fn add(&mut self, name: &str, work: Work, line: usize) -> Result<u32> {
        let position = self.push(name.to_owned(), work, line)?;
        if let Some(first) = self.positions.insert(name.to_owned(), position) {
            let (name, first) = (quoted(name), self.document.lines[first as usize]);
            let message = format!("task {name} is also on line {first}; give each its own name");
            return Err(Error::at(line, message));
        }
        Ok(position)
    }

    /// Adds a task that others will refer to by its position, so its name may be anything.
    pub fn push(&mut self, name: String, work: Work, line: usize) -> Result<u32> {
        let position = self.document.lines.len();
        check_room(position, &name, line)?;
        self.document.push(Task { name, ..Task::default() }, work, line);
        self.incoming.push(Vec::new());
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
        self.position(name).ok_or_else(|| Error::missing("task", name, names, line))
    }

    /// Adds an edge. Several between the same tasks become one, with the data of them all.
    pub fn link(&mut self, before: u32, after: u32, data: f64, line: usize) -> Result<()> {
        if self.edges == MAX_EDGES {
            return Err(Error::too_many(line, MAX_EDGES, "edges"));
        }
        self.edges += 1;
        self.incoming[after as usize].push((before, data));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Document> {
        for (task, mut edges) in self.document.problem.tasks.iter_mut().zip(self.incoming) {
            edges.sort_unstable_by_key(|&(before, _)| before);
            edges.dedup_by(|(before, data), (kept, sum)| {
                let is_parallel = before == kept;
                *sum += if is_parallel { *data } else { 0.0 };
                is_parallel
            });
            task.predecessors = edges.iter().map(|&(before, _)| before).collect();
            if edges.iter().any(|&(_, data)| data > 0.0) {
                task.data = edges.iter().map(|&(_, data)| data).collect();
            }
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
