//! WfCommons WfFormat. Up to 1.4, one list holds the tasks (`jobs` before 1.3) with their run
//! times. 1.5 parts it into a `specification` and an `execution`.

use crate::document::Document;
use crate::error::Result;
use crate::graph::{Access, Job, Workflow};
use crate::options::{Format, ReadOptions};
use crate::tree::Node;
use crate::words::{counted, quoted};
use std::collections::{HashMap, HashSet};

const VERSIONS: [&str; 6] = ["1.0", "1.1", "1.2", "1.3", "1.4", "1.5"];
const RUN_TIMES: [&str; 2] = ["runtimeInSeconds", "runtime"];
/// The types of task that compute nothing, and so may lack a run time.
const NO_COMPUTING: [&str; 2] = ["transfer", "auxiliary"];

pub(crate) fn read(root: &Node, options: &ReadOptions) -> Result<Document> {
    let whole = root.require("workflow")?;
    let specification = whole.get("specification").unwrap_or(whole);
    let tasks = specification.get("jobs").map_or_else(|| specification.require("tasks"), Ok)?;
    let tasks = tasks.list()?;
    let key = reference_key(tasks, whole.get("specification").is_some())?;
    let executions = executions(whole)?;
    let sizes: HashMap<_, _> = (specification.list_at("files")?.iter())
        .filter_map(|file| Some((file.text_at("id")?, size(file)?)))
        .collect();
    let time_keys = options.work_from.as_deref().map_or(RUN_TIMES, |key| [key; 2]);

    let mut workflow = Workflow::new(Format::WfFormat);
    let mut untimed = 0;
    for task in tasks {
        let id = task.require(key)?.text()?;
        let measured = executions.get(id).copied().unwrap_or(task);
        let run_time = match time_keys.iter().find_map(|key| measured.get(key)) {
            Some(time) => time.text()?,
            None if task.text_at("type").is_some_and(|kind| NO_COMPUTING.contains(&kind)) => {
                untimed += 1;
                "0"
            }
            None => {
                let mend = format!("add {}, or name another key with --work-from", time_keys[0]);
                return Err(measured.error(format!("task {}: no run time; {mend}", quoted(id))));
            }
        };
        let cores = measured.text_at("coreCount").or_else(|| measured.text_at("cores"));
        let label = task.text_at("name").filter(|name| !id.contains(name));
        let position =
            workflow.add("task", &Job { id, label, run_time, cores, line: measured.line })?;
        use_files(&mut workflow, position, task, &sizes)?;
    }
    for (position, task) in (0..).zip(tasks) {
        task.refuse_misspelt(&["parents", "children"])?;
        for parent in task.list_at("parents")? {
            workflow.link(
                workflow.graph.find(parent.text()?, parent.line)?,
                position,
                parent.line,
            )?;
        }
        for child in task.list_at("children")? {
            workflow.link(position, workflow.graph.find(child.text()?, child.line)?, child.line)?;
        }
    }

    let document = &mut workflow.graph.document;
    let version = root.get("schemaVersion").map(Node::text).transpose()?;
    if let Some(version) = version.filter(|version| !VERSIONS.contains(version)) {
        let note = format!("schemaVersion {} is not 1.0 to 1.5: read as those", quoted(version));
        document.warnings.push(note);
    }
    if untimed > 0 {
        let tasks = counted(untimed, "transfer or auxiliary task");
        document.notes.push(format!("no run time is given for {tasks}, which counts as work 0"));
    }
    workflow.finish()
}

/// Up to 1.4 a task describes its files. In 1.5 it lists their ids, and `sizes` has the rest.
fn use_files(
    workflow: &mut Workflow,
    position: u32,
    task: &Node,
    sizes: &HashMap<&str, &str>,
) -> Result<()> {
    for file in task.list_at("files")? {
        let Some(name) = file.text_at("name").or(file.text_at("id")) else { continue };
        let name = format!("{}{name}", file.text_at("path").unwrap_or(""));
        workflow.uses(
            position,
            &name,
            Access::named(file.text_at("link").unwrap_or("")),
            size(file),
        );
    }
    for (key, link) in [("inputFiles", "input"), ("outputFiles", "output")] {
        for id in task.list_at(key)?.iter().filter_map(|id| id.text().ok()) {
            workflow.uses(position, id, Access::named(link), sizes.get(id).copied());
        }
    }
    Ok(())
}

fn size<'n>(file: &'n Node) -> Option<&'n str> {
    file.text_at("sizeInBytes").or_else(|| file.text_at("size"))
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
