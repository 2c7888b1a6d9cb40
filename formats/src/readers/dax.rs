//! Pegasus DAX 2 and 3: `<job>` elements with the files that they use, and `<child>` elements that
//! list their `<parent>`s.

use crate::document::Document;
use crate::error::Result;
use crate::graph::{Access, Job, Workflow};
use crate::options::{Format, ReadOptions};
use crate::words::quoted;
use crate::xml::{Xml, elements};
use roxmltree::Node;
use std::collections::HashMap;

/// The elements that run. A sub-workflow is a `dag` or a `dax`.
const JOBS: [&str; 3] = ["job", "dag", "dax"];
/// The elements by which a job uses a file.
const USES: [&str; 4] = ["uses", "stdin", "stdout", "stderr"];

pub(crate) fn read(xml: &Xml, options: &ReadOptions) -> Result<Document> {
    let root = xml.root();
    xml.refuse_misspelt(root, &["job", "child"])?;
    let key = options.work_from.as_deref().unwrap_or("runtime");
    let programs: HashMap<_, _> = elements(root, &["executable"])
        .filter_map(|program| Some((identity(program), setting(program, &[key])?)))
        .collect();
    let sizes: HashMap<_, _> = elements(root, &["file"])
        .filter_map(|file| Some((file_name(file)?, setting(file, &["size"])?)))
        .collect();

    let mut workflow = Workflow::new(Format::Dax);
    for job in elements(root, &JOBS) {
        let id = xml.attribute(job, "id")?;
        let run_time = setting(job, &[key]).or_else(|| programs.get(&identity(job)).copied());
        let run_time = run_time.ok_or_else(|| {
            let mend =
                format!(r#"add {key}="SECONDS" or a <profile namespace="pegasus" key="{key}">"#);
            xml.error(
                job,
                format!(
                    "job {}: no run time; {mend}, or name another key with --work-from",
                    quoted(id)
                ),
            )
        })?;
        let label = job.attribute("node-label").or(job.attribute("name"));
        let cores = setting(job, &["cores", "request_cpus", "count"]);
        let position =
            workflow.add("job", &Job { id, label, run_time, cores, line: xml.line(job) })?;
        xml.refuse_misspelt(job, &["uses"])?;
        for (file, name) in elements(job, &USES).filter_map(|file| Some((file, file_name(file)?))) {
            let link = match file.tag_name().name() {
                "stdin" => "input",
                "stdout" | "stderr" => "output",
                _ => file.attribute("link").unwrap_or(""),
            };
            let size = setting(file, &["size"]).or_else(|| sizes.get(name).copied());
            workflow.uses(position, name, Access::named(link), size);
        }
    }
    for child in elements(root, &["child"]) {
        xml.refuse_misspelt(child, &["parent"])?;
        let after = workflow.graph.find(xml.attribute(child, "ref")?, xml.line(child))?;
        for parent in elements(child, &["parent"]) {
            let line = xml.line(parent);
            workflow.link(
                workflow.graph.find(xml.attribute(parent, "ref")?, line)?,
                after,
                line,
            )?;
        }
    }
    workflow.finish()
}

/// DAX 2 says `file`, and DAX 3 `name`.
fn file_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute("file").or(node.attribute("name")).map(str::trim)
}

/// A value that DAX 2 gives in an attribute, and DAX 3 in a `<profile>` or in `<metadata>`.
fn setting<'a>(node: Node<'a, '_>, keys: &[&str]) -> Option<&'a str> {
    let in_child = |key: &str| {
        let mut settings = elements(node, &["profile", "metadata"]);
        settings.find(|p| p.attribute("key").is_some_and(|k| k.eq_ignore_ascii_case(key)))?.text()
    };
    keys.iter().find_map(|&key| node.attribute(key).or_else(|| in_child(key))).map(str::trim)
}

/// What ties a job to the `<executable>` that it runs.
fn identity<'a>(node: Node<'a, '_>) -> [Option<&'a str>; 3] {
    ["namespace", "name", "version"].map(|key| node.attribute(key))
}
