//! Pegasus DAX 2 and 3: `<job>` elements, and `<child>` elements that list their `<parent>`s.

use crate::error::{Error, Result};
use crate::graph::{Graph, workflow_omissions};
use crate::limits::{MAX_DEPTH, MAX_VALUES};
use crate::words::{line_at, near_miss, quoted, unknown};
use crate::{Document, Format};
use roxmltree::{Node, ParsingOptions};
use std::collections::HashMap;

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

fn parse<'a>(body: &'a str, lines: &Lines) -> Result<roxmltree::Document<'a>> {
    let above = lines.at(0) - 1;
    if let Some(offset) = body.find("<!ENTITY") {
        let line = above + line_at(body.as_bytes(), offset);
        return Err(Error::at(line, "entities are not expanded; write their text in their place"));
    }
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: MAX_VALUES as u32, ..Default::default() };
    let xml = roxmltree::Document::parse_with_options(body, options).map_err(|error| {
        use roxmltree::Error::{NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream};
        let last = lines.at(body.trim_end().len());
        match error {
            NodesLimitReached => Error::too_many(last, MAX_VALUES, "XML nodes"),
            UnclosedRootNode | UnexpectedEndOfStream => {
                Error::at(last, "the XML ends before </adag>; is the file cut short?")
            }
            _ => Error::at(above + error.pos().row as usize, format!("malformed XML: {error}")),
        }
    })?;
    match xml.descendants().find(|node| node.ancestors().nth(MAX_DEPTH + 1).is_some()) {
        Some(node) => Err(Error::too_deep(lines.of(node))),
        None => Ok(xml),
    }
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

/// Finds lines by bisection: the parser would count from the top each time.
struct Lines {
    breaks: Vec<u32>,
    skipped: usize,
}

impl Lines {
    fn new(text: &str, skipped: usize) -> Self {
        Self { breaks: text.match_indices('\n').map(|(at, _)| at as u32).collect(), skipped }
    }

    fn at(&self, offset: usize) -> usize {
        1 + self.breaks.partition_point(|&at| (at as usize) < offset + self.skipped)
    }

    fn of(&self, node: Node) -> usize {
        self.at(node.range().start)
    }
}
