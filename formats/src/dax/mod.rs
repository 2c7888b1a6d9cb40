//! Pegasus DAX 2 and 3: `<job>` elements, and `<child>` elements that list their `<parent>`s.

mod xml;

use crate::error::{Error, Result};
use crate::graph::{Graph, workflow_omissions};
use crate::words::{near_miss, quoted, unknown};
use crate::{Document, Format};
use roxmltree::Node;
use std::collections::HashMap;
use xml::{Lines, parse};

/// The elements that run. A sub-workflow is a `dag` or a `dax`.
const JOBS: [&str; 3] = ["job", "dag", "dax"];

pub(crate) fn read(text: &str) -> Result<Document> {
    // The declaration must open the text, but pasting leaves blank lines above it.
    let body = text.trim_start();
    let lines = Lines::new(text, text.len() - body.len());
    let xml = parse(body, &lines)?;
    let root = xml.root_element();
    if root.tag_name().name() != "adag" {
        let name = quoted(root.tag_name().name());
        let message = format!("the root element is {name}; a Pegasus DAX workflow's is <adag>");
        return Err(Error::at(lines.of(root), message));
    }
    refuse_misspelt(root, &["job", "child"], &lines)?;

    let programs: HashMap<_, _> = elements(root, &["executable"])
        .filter_map(|program| Some((identity(program), setting(program, &["runtime"])?)))
        .collect();
    let mut graph = Graph::new(Format::Dax);
    let (mut has_data, mut wide_jobs) = (false, 0);
    for job in elements(root, &JOBS) {
        let (id, line) = (attribute(job, "id", &lines)?, lines.of(job));
        let run_time = setting(job, &["runtime"]).or_else(|| programs.get(&identity(job)).copied());
        let work = run_time
            .ok_or_else(|| {
                let profile = r#"<profile namespace="pegasus" key="runtime">"#;
                Error::at(line, format!(r#"no run time; add runtime="SECONDS" or a {profile}"#))
            })
            .and_then(|time| graph.recorded(time, line))
            .map_err(|error| error.within(format_args!("job {}", quoted(id))))?;
        graph.add(id, work, line)?;
        has_data |= elements(job, &["uses"]).any(|file| file.has_attribute("size"));
        let cores = setting(job, &["cores", "request_cpus", "count"]);
        wide_jobs += usize::from(cores.and_then(|n| n.parse().ok()).is_some_and(|n: f64| n > 1.0));
    }
    for child in elements(root, &["child"]) {
        refuse_misspelt(child, &["parent"], &lines)?;
        let after = graph.find(attribute(child, "ref", &lines)?, lines.of(child))?;
        for parent in elements(child, &["parent"]) {
            let line = lines.of(parent);
            graph.link(graph.find(attribute(parent, "ref", &lines)?, line)?, after, line)?;
        }
    }
    if has_data && elements(root, &["child"]).next().is_none() {
        let note = "there are no <child> elements, so the jobs count as independent";
        graph.document.warnings.push(note.to_owned());
    }
    graph.document.leave_out(workflow_omissions(has_data, wide_jobs));
    graph.finish()
}

fn elements<'a, 'x>(
    parent: Node<'a, 'x>,
    names: &'static [&str],
) -> impl Iterator<Item = Node<'a, 'x>> {
    parent.children().filter(|node| names.contains(&node.tag_name().name()))
}

/// DAX has many elements that do not matter here, but a slip in one that does would lose edges.
fn refuse_misspelt(parent: Node, known: &[&str], lines: &Lines) -> Result<()> {
    for node in parent.children().filter(Node::is_element) {
        let name = node.tag_name().name();
        if near_miss(name, known.iter().copied()).is_some_and(|meant| meant != name) {
            return Err(Error::at(lines.of(node), unknown("element", name, known)));
        }
    }
    Ok(())
}

fn attribute<'a>(node: Node<'a, '_>, name: &str, lines: &Lines) -> Result<&'a str> {
    node.attribute(name).map(str::trim).ok_or_else(|| {
        let tag = node.tag_name().name();
        Error::at(lines.of(node), format!(r#"<{tag}> has no {name}; add {name}="...""#))
    })
}

/// A value that DAX 2 gives in an attribute, and DAX 3 in a `<profile>`.
fn setting<'a>(node: Node<'a, '_>, keys: &[&str]) -> Option<&'a str> {
    let in_profile = |key: &str| {
        let mut profiles = elements(node, &["profile"]);
        profiles.find(|p| p.attribute("key").is_some_and(|k| k.eq_ignore_ascii_case(key)))?.text()
    };
    keys.iter().find_map(|&key| node.attribute(key).or_else(|| in_profile(key))).map(str::trim)
}

/// What ties a job to the `<executable>` that it runs.
fn identity<'a>(node: Node<'a, '_>) -> [Option<&'a str>; 3] {
    ["namespace", "name", "version"].map(|key| node.attribute(key))
}
