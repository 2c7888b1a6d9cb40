//! Pegasus 5's YAML: `jobs` with the files that they use, and `jobDependencies`.

use crate::document::Document;
use crate::error::Result;
use crate::graph::{Access, Job, Workflow};
use crate::options::{Format, ReadOptions};
use crate::tree::Node;
use crate::words::quoted;
use std::collections::HashMap;

pub(crate) fn read(root: &Node, options: &ReadOptions) -> Result<Document> {
    root.refuse_misspelt(&["jobs", "jobDependencies"])?;
    let key = options.work_from.as_deref().unwrap_or("runtime");
    let catalogue = |path: &[&str]| root.at(path).map_or(Ok(&[][..]), Node::list);
    let programs: HashMap<_, _> = (catalogue(&["transformationCatalog", "transformations"])?
        .iter())
    .map(|program| (identity(program), program))
    .collect();
    let sizes: HashMap<_, _> = (catalogue(&["replicaCatalog", "replicas"])?.iter())
        .filter_map(|replica| Some((replica.text_at("lfn")?, size(replica)?)))
        .collect();

    let mut workflow = Workflow::new(Format::Pegasus);
    for job in root.require("jobs")?.list()? {
        let id = job.require("id")?.text()?;
        let program = programs.get(&identity(job)).copied();
        let site = program.and_then(|program| program.list_at("sites").ok()?.first());
        let setting = |key| {
            [Some(job), site, program, Some(root)]
                .into_iter()
                .flatten()
                .find_map(|n| setting(n, key))
        };
        let run_time = setting(key).ok_or_else(|| {
            let mend = format!(
                "add profiles: {{pegasus: {{{key}: SECONDS}}}}, or name another key with \
                 --work-from"
            );
            job.error(format!("job {}: no run time; {mend}", quoted(id)))
        })?;
        let label = job.text_at("nodeLabel").or(job.text_at("name"));
        let cores = setting("cores");
        let position = workflow.add("job", &Job { id, label, run_time, cores, line: job.line })?;
        job.refuse_misspelt(&["uses"])?;
        for file in job.list_at("uses")? {
            let name = file.require("lfn")?.text()?;
            let access = Access::named(file.text_at("type").unwrap_or(""));
            workflow.uses(position, name, access, size(file).or_else(|| sizes.get(name).copied()));
        }
    }
    for dependency in root.list_at("jobDependencies")? {
        let find = |workflow: &Workflow, id: &Node| workflow.graph.find(id.text()?, id.line);
        let before = find(&workflow, dependency.require("id")?)?;
        for child in dependency.require("children")?.one_or_many() {
            workflow.link(before, find(&workflow, child)?, child.line)?;
        }
    }
    workflow.finish()
}

fn setting<'n>(node: &'n Node, key: &str) -> Option<&'n str> {
    node.at(&["profiles", "pegasus", key]).or_else(|| node.at(&["metadata", key]))?.text().ok()
}

fn size<'n>(file: &'n Node) -> Option<&'n str> {
    file.text_at("size").or_else(|| file.get("metadata")?.text_at("size"))
}

/// What ties a job to the transformation that it runs.
fn identity<'n>(node: &'n Node) -> [Option<&'n str>; 3] {
    ["namespace", "name", "version"].map(|key| node.text_at(key))
}
