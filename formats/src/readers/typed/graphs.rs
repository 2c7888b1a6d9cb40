//! Several graphs with periods, in place of one list of tasks.

use super::items::Items;
use super::names::Names;
use super::task::{Context, add_tasks};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Application, Choice, choose, unroll};
use crate::quantity::Quantity;
use crate::tree::{Fields, Node};
use crate::words::quoted;
use std::collections::HashSet;

/// Adds one hyperperiod of the graphs that `wish` chooses, or else of all.
pub(super) fn add_graphs(
    node: &Node,
    wish: Option<&str>,
    context: &Context,
    document: &mut Document,
) -> Result<()> {
    let items = Items::new(node)?;
    let names = (0..items.nodes.len()).map(|at| items.name(at)).collect::<Result<Vec<_>>>()?;
    let mut seen = HashSet::from([""]);
    if let Some(at) = names.iter().position(|name| !seen.insert(name)) {
        return Err(items.nodes[at].error("give each graph a name of its own"));
    }
    if names.is_empty() {
        return Err(node.error("there are no graphs; add one"));
    }
    let chosen = match wish {
        Some(_) => choose(&Choice::numbered(names.iter().copied()), wish, "--graph")?,
        None => (0..names.len()).collect(),
    };
    let mut applications = Vec::new();
    for at in chosen {
        let part = format!("graph {}", quoted(names[at]));
        let application = application(names[at], items.nodes[at], context, document);
        let application = application.map_err(|error| error.within(&part))?;
        let graph = &application.graph;
        document.notes.extend(graph.notes.iter().map(|note| format!("{part}: {note}")));
        document.warnings.extend(graph.warnings.iter().map(|warning| format!("{part}: {warning}")));
        document.data_are_times |= graph.data_are_times;
        applications.push(application);
    }
    unroll(&applications, None, document)
}

fn application(
    name: &str,
    node: &Node,
    context: &Context,
    whole: &Document,
) -> Result<Application> {
    let fields = Fields::new(node, &["name", "period", "deadline", "tasks"])?;
    let tasks = fields.require("tasks", Items::new)?;
    let mut graph = Document::new(whole.format);
    add_tasks(&tasks, &Names::new("task", &tasks.names, context.layout), context, &mut graph)?;
    if let Some(started) = graph.problem.tasks.iter().position(|task| task.execution.is_some()) {
        let mend = "to replan, convert the file and add it to the copy that has started";
        return Err(Error::at(
            graph.lines[started],
            format!("a task that repeats has no one execution; {mend}"),
        ));
    }
    Ok(Application {
        name: name.to_owned(),
        prefix: name.to_owned(),
        line: node.line,
        period: Some(fields.require("period", |node| node.positive(Quantity::Time))?),
        deadline: fields.read("deadline", |node| node.positive(Quantity::Time))?,
        graph,
    })
}
