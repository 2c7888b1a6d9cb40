//! networkx's node-link data, in JSON or YAML: a list of `nodes`, and one of `links` or `edges`.

use crate::document::Document;
use crate::error::Result;
use crate::graph::{AttributedGraph, UNDIRECTED};
use crate::options::{Format, ReadOptions};
use crate::tree::{Node, Value};

pub(crate) fn read(root: &Node, options: &ReadOptions) -> Result<Document> {
    if let Some(directed) = root.get("directed")
        && !directed.flag().map_err(|error| error.within("directed"))?
    {
        return Err(directed.error(UNDIRECTED));
    }
    let edges = match (root.get("links"), root.get("edges")) {
        (Some(_), Some(edges)) => return Err(edges.error("give links or edges, not both")),
        (None, None) => {
            return Err(root.error("there are nodes, but no links or edges; add that list"));
        }
        (Some(edges), None) | (None, Some(edges)) => edges.list()?,
    };
    let mut graph = AttributedGraph::default();
    let nodes = root.require("nodes")?.list()?;
    for node in nodes {
        if !node.is_map() {
            graph.declare(&id(node)?, &id(node)?, node.line)?;
            continue;
        }
        let key =
            if node.get("id").is_none() && node.get("name").is_some() { "name" } else { "id" };
        let id = id(node.require(key)?)?;
        let position = graph.declare(&id, &id, node.line)?;
        graph.set_all(node, &[key], |graph, key, value| graph.set_node(position, key, value))?;
    }

    let ends = edges.iter().map(|edge| Ok([edge.require("source")?, edge.require("target")?]));
    let ends: Vec<_> = ends.collect::<Result<_>>()?;
    // networkx 1 and d3 refer to nodes by their positions.
    let is_id = |end: &&Node| id(end).is_ok_and(|id| graph.position(&id).is_some());
    let position = |end: &Node| end.whole().ok().filter(|&at| (at as usize) < nodes.len());
    let by_position = !ends.iter().flatten().any(is_id);
    for (edge, ends) in edges.iter().zip(ends) {
        let find = |end: &Node| match position(end).filter(|_| by_position) {
            Some(position) => Ok(position),
            None => graph.find(&id(end)?, end.line),
        };
        let position = graph.connect(find(ends[0])?, find(ends[1])?, edge.line)?;
        graph.set_all(edge, &["source", "target"], |graph, key, value| {
            graph.set_edge(position, key, value)
        })?;
    }
    if let Some(own) = root.get("graph").filter(|own| own.is_map()) {
        graph.set_all(own, &[], |graph, key, value| graph.set_graph(key, value))?;
    }
    graph.document(Format::NodeLink, options)
}

/// A node's key. A tuple, which is written as a list, is shown as Python shows it.
fn id(node: &Node) -> Result<String> {
    match &node.value {
        Value::List(items) => {
            Ok(format!("({})", items.iter().map(id).collect::<Result<Vec<_>>>()?.join(", ")))
        }
        _ => node.text().map(str::to_owned),
    }
}
