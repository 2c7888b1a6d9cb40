//! Tells a file's format from its content.

use crate::error::{Error, Result};
use crate::options::Format;
use crate::readers::{dot, pipeline, stg, task_list};
use crate::sheet;
use crate::tree::{Node, is_gml, is_json};
use crate::words::{quoted, uncommented};
use crate::xml::Xml;

/// The root element of each format in XML.
const ROOTS: [(&str, Format); 3] =
    [("adag", Format::Dax), ("graphml", Format::GraphMl), ("sdf3", Format::Sdf3)];

/// The keys under which the formats in YAML keep their tasks.
const YAML_LISTS: [&str; 4] = ["tasks:", "graphs:", "nodes:", "jobs:"];

/// The format, or for JSON, YAML and XML the first that has this syntax.
pub(crate) fn detect(text: &str) -> Result<Format> {
    let start = text.trim_start();
    if dot::starts_graph(text) {
        return Ok(Format::Dot);
    }
    if is_json(text) {
        return Ok(Format::Json);
    }
    if ["<?", "<!", "<adag", "<graphml", "<sdf3"].iter().any(|mark| start.starts_with(mark)) {
        return Ok(Format::Dax);
    }
    if is_gml(text) {
        return Ok(Format::Gml);
    }
    let first = uncommented(text).next().map_or("", |(_, line)| line);
    if opens_with_key(first)
        && text.lines().any(|line| YAML_LISTS.iter().any(|key| line.starts_with(key)))
    {
        return Ok(Format::Yaml);
    }
    // A sheet's title may look like anything, so its header is sought before the weaker signs.
    let (steps, tasks) =
        (sheet::likeness(text, pipeline::COLUMNS), sheet::likeness(text, task_list::COLUMNS));
    // A profile that pandas saved has an index and a time, which is all that a task list needs.
    let is_profile = steps > tasks || (steps > pipeline::LIKELY && !task_list::has_edges(text));
    let sheet = if is_profile { Format::Pipeline } else { Format::Csv };
    let opens_with = |marks: &[&str]| marks.iter().any(|mark| first.starts_with(mark));
    if steps.max(tasks) == 1.0 {
        Ok(sheet)
    } else if opens_with(&["<"]) {
        Ok(Format::Dax)
    } else if opens_with(&["@"]) {
        Ok(Format::Tgff)
    } else if stg::is_first_line(first) {
        Ok(Format::Stg)
    } else if dot::after_preamble(text).is_some() {
        Ok(Format::Dot)
    } else if opens_with(&["---", "%YAML", "{"]) || opens_with_key(first) {
        Ok(Format::Yaml)
    } else if steps.max(tasks) > 0.0 {
        Ok(sheet)
    } else {
        let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        Err(Error::new(format!(
            "cannot tell the format; name it with --format ({}), or, for CSV, add a header with \
             the columns name, work and predecessors",
            names.join(", ")
        )))
    }
}

fn opens_with_key(line: &str) -> bool {
    line.split_once(':').is_some_and(|(key, _)| !key.contains(sheet::DELIMITERS))
}

/// The format of JSON or YAML that is another tool's, by keys that Slackline's own never has.
pub(crate) fn detect_tree(root: &Node) -> Option<Format> {
    let has = |key| root.get(key).is_some();
    if has("workflow") {
        Some(Format::WfFormat)
    } else if has("pegasus") || has("jobDependencies") {
        Some(Format::Pegasus)
    } else if has("task_graph") || (has("tasks") && has("dependencies")) {
        Some(Format::Saga)
    } else {
        has("nodes").then_some(Format::NodeLink)
    }
}

/// The format of XML, which must be `named` if the user named one.
pub(crate) fn detect_xml(xml: &Xml, named: Option<Format>) -> Result<Format> {
    let name = xml.root().tag_name().name();
    let possible = || ROOTS.iter().filter(|(_, format)| named.is_none_or(|named| named == *format));
    possible().find(|(root, _)| *root == name).map(|&(_, format)| format).ok_or_else(|| {
        let roots: Vec<_> = possible().map(|(root, _)| format!("<{root}>")).collect();
        let (name, roots) = (quoted(name), roots.join(" or "));
        xml.error(xml.root(), format!("the root element is {name}, but expected {roots}"))
    })
}
