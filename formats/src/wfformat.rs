//! WfCommons WfFormat. Up to 1.4, one list holds the tasks (`jobs` before 1.3) with their run
//! times. 1.5 parts it into a `specification` and an `execution`.

use crate::error::{Error, Result};
use crate::graph::{Graph, workflow_omissions};
use crate::tree::Node;
use crate::words::{near_miss, quoted, unknown};
use crate::{Document, Format};
use std::collections::{HashMap, HashSet};

const VERSIONS: [&str; 6] = ["1.0", "1.1", "1.2", "1.3", "1.4", "1.5"];
const LINKS: [&str; 2] = ["parents", "children"];

pub(crate) fn read(root: &Node) -> Result<Document> {
    let workflow = root.require("workflow")?;
    let specification = workflow.get("specification").unwrap_or(workflow);
    let tasks = specification.get("jobs").map_or_else(|| specification.require("tasks"), Ok)?;
    let tasks = tasks.list()?;
    let key = reference_key(tasks, workflow.get("specification").is_some())?;
    let executions = executions(workflow)?;

    let mut graph = Graph::new(Format::WfFormat);
    let mut wide_jobs = 0;
    for task in tasks {
        let name = task.require(key)?.text()?;
        let measured = executions.get(name).copied().unwrap_or(task);
        let run_time = measured.get("runtimeInSeconds").or_else(|| measured.get("runtime"));
        let work = run_time
            .ok_or_else(|| measured.error("no run time; add runtimeInSeconds"))
            .and_then(|time| graph.recorded(time.text()?, time.line))
            .map_err(|error| error.within(format_args!("task {}", quoted(name))))?;
        graph.add(name, work, task.line)?;
        let cores = measured.get("coreCount").or_else(|| measured.get("cores"));
        let cores = cores.and_then(|cores| cores.text().ok()?.parse::<f64>().ok());
        wide_jobs += usize::from(cores.is_some_and(|cores| cores > 1.0));
    }
    for (position, task) in (0..).zip(tasks) {
        refuse_misspelt_links(task)?;
        for parent in task.list_at("parents")? {
            graph.link(graph.find(parent.text()?, parent.line)?, position, parent.line)?;
        }
        for child in task.list_at("children")? {
            graph.link(position, graph.find(child.text()?, child.line)?, child.line)?;
        }
    }

    let version = root.get("schemaVersion").map(Node::text).transpose()?;
    if let Some(version) = version.filter(|version| !VERSIONS.contains(version)) {
        let note = format!("schemaVersion {} is not 1.0 to 1.5: read as those", quoted(version));
        graph.document.warnings.push(note);
    }
    let has_files = |node: &Node| node.list_at("files").is_ok_and(|files| !files.is_empty());
    let has_data = has_files(specification) || tasks.iter().any(has_files);
    graph.document.leave_out(workflow_omissions(has_data, wide_jobs));
    graph.finish()
}

/// The field by which tasks refer to each other. The schema says `name` up to 1.4 and `id` from
/// 1.5, but some writers of the earlier versions use `id` too.
fn reference_key(tasks: &[Node], has_specification: bool) -> Result<&'static str> {
    let fits = |key: &str| -> Result<bool> {
        let names: HashSet<_> = tasks.iter().filter_map(|t| t.get(key)?.text().ok()).collect();
        for task in tasks {
            for link in task.list_at("parents")?.iter().chain(task.list_at("children")?) {
                if !names.contains(link.text()?) {
                    return Ok(false);
                }
            }
        }
        Ok(names.len() == tasks.len())
    };
    Ok(if has_specification || (!fits("name")? && fits("id")?) { "id" } else { "name" })
}

/// The measurements of a 1.5 file, by task id.
fn executions<'n, 'a>(workflow: &'n Node<'a>) -> Result<HashMap<&'n str, &'n Node<'a>>> {
    let mut by_id = HashMap::new();
    let Some(execution) = workflow.get("execution") else { return Ok(by_id) };
    for task in execution.list_at("tasks")? {
        let id = task.require("id")?.text()?;
        if let Some(first) = by_id.insert(id, task) {
            let (id, line) = (quoted(id), first.line);
            return Err(task.error(format!("task {id} is also measured on line {line}; keep one")));
        }
    }
    Ok(by_id)
}

/// Writers add keys of their own, but a slip in one of these would lose edges.
fn refuse_misspelt_links(task: &Node) -> Result<()> {
    for (key, _) in task.entries()? {
        let name = key.text()?;
        if near_miss(name, LINKS).is_some_and(|meant| task.get(meant).is_none() && meant != name) {
            return Err(Error::at(key.line, unknown("key", name, &LINKS)));
        }
    }
    Ok(())
}
