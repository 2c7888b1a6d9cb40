//! A graph in GML. Edges refer to a node's `id`, and networkx puts its name in its `label`.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Attribute, AttributedGraph, Choice, UNDIRECTED, choose_one};
use crate::options::{Format, ReadOptions};
use crate::tree::Node;
use std::collections::HashSet;

/// What networkx writes before the item of a list of one.
const LIST_START: &str = "_networkx_list_start";

pub(crate) fn read(root: &Node, options: &ReadOptions) -> Result<Document> {
    let graphs = all(root, "graph")?;
    if graphs.is_empty() {
        return Err(Error::new("there is no graph; add graph [ ... ]"));
    }
    let names = graphs.iter().map(|own| own.text_at("name").or(own.text_at("label")).unwrap_or(""));
    let (chosen, note) = choose_one(&Choice::numbered(names), options.graph.as_deref())?;
    let own = graphs[chosen];
    own.refuse_misspelt(&["node", "edge", "directed"])?;
    let (nodes, edges) = (all(own, "node")?, all(own, "edge")?);
    if own.text_at("directed") != Some("1") && !edges.is_empty() {
        return Err(own.error(format!("{UNDIRECTED}, or add directed 1")));
    }

    let mut seen = HashSet::new();
    let labels_are_names = nodes.iter().all(|n| n.text_at("label").is_some_and(|l| seen.insert(l)));
    let mut graph = AttributedGraph::default();
    for node in nodes {
        let id = node.require("id")?.text()?;
        let name = node.text_at("label").filter(|_| labels_are_names).unwrap_or(id);
        let position = graph.declare(id, name, node.line)?;
        set_all(&mut graph, node, |graph, key, value| graph.set_node(position, key, value))?;
    }
    for edge in edges {
        let end = |key| edge.require(key).and_then(|end| graph.find(end.text()?, end.line));
        let position = graph.connect(end("source")?, end("target")?, edge.line)?;
        set_all(&mut graph, edge, |graph, key, value| graph.set_edge(position, key, value))?;
    }
    set_all(&mut graph, own, |graph, key, value| graph.set_graph(key, value))?;
    let mut document = graph.document(Format::Gml, options)?;
    document.notes.extend(note);
    Ok(document)
}

/// The values of a key that may repeat.
fn all<'n, 'a>(list: &'n Node<'a>, key: &str) -> Result<Vec<&'n Node<'a>>> {
    let is_key = |node: &Node| node.text().is_ok_and(|text| text.eq_ignore_ascii_case(key));
    Ok(list.entries()?.iter().filter(|(node, _)| is_key(node)).map(|(_, value)| value).collect())
}

/// Passes on each attribute. A key that repeats makes a list.
fn set_all(
    graph: &mut AttributedGraph,
    list: &Node,
    set: impl Fn(&mut AttributedGraph, &str, Attribute),
) -> Result<()> {
    for run in list.entries()?.chunk_by(|(a, _), (b, _)| a.text() == b.text()) {
        let (key, first) = (run[0].0.text()?, &run[0].1);
        let items = run.iter().filter(|(_, value)| value.text() != Ok(LIST_START));
        let value = match run {
            _ if ["id", "source", "target"].contains(&key) => None,
            [_] => Attribute::of_tree(first),
            _ => items
                .map(|(_, value)| Attribute::of_tree(value))
                .collect::<Option<Vec<_>>>()
                .map(Into::into),
        };
        if let Some(value) = value {
            graph.line = first.line;
            set(graph, key, value);
        }
    }
    Ok(())
}
