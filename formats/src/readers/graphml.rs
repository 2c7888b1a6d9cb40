//! GraphML. A `<key>` declares an attribute and its default, and `<data>` gives its value.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Attribute, AttributedGraph, Choice, UNDIRECTED, choose_one};
use crate::options::{Format, ReadOptions};
use crate::words::quoted;
use crate::xml::{Xml, elements};
use roxmltree::Node;
use std::collections::{HashMap, HashSet};

/// A file's `<key>` elements.
struct Keys<'x> {
    xml: &'x Xml<'x>,
    /// The attribute's name, by the key's id.
    names: HashMap<&'x str, &'x str>,
    /// By the kind of element: each attribute's name, its default, and the line of that.
    defaults: HashMap<&'static str, Vec<(&'x str, Attribute, usize)>>,
}

pub(crate) fn read(xml: &Xml, options: &ReadOptions) -> Result<Document> {
    let keys = Keys::read(xml)?;
    let graphs: Vec<_> = elements(xml.root(), &["graph"]).collect();
    if graphs.is_empty() {
        return Err(xml.error(xml.root(), "there is no <graph>; add one"));
    }
    let choices = Choice::numbered(graphs.iter().map(|own| own.attribute("id").unwrap_or("")));
    let (chosen, note) = choose_one(&choices, options.graph.as_deref())?;
    let own = graphs[chosen];
    let all = |name: &'static str| own.descendants().filter(move |node| is_part(*node, name));
    all("graph").try_for_each(|graph| xml.refuse_misspelt(graph, &["node", "edge"]))?;
    if let Some(hyperedge) = all("hyperedge").next() {
        return Err(xml.error(hyperedge, "hyperedges are not read; write an <edge> for each pair"));
    }

    let mut graph = AttributedGraph::default();
    let mut groups = HashSet::new();
    for node in all("node") {
        let id = xml.attribute(node, "id")?;
        if elements(node, &["graph"]).next().is_some() {
            groups.insert(id);
            continue;
        }
        let position = graph.declare(id, id, xml.line(node))?;
        keys.set_all(&mut graph, node, |graph, key, value| graph.set_node(position, key, value))?;
    }
    for edge in all("edge") {
        let default = edge.parent_element().and_then(|graph| graph.attribute("edgedefault"));
        let directed = edge.attribute("directed").map(|flag| matches!(flag, "true" | "1"));
        if !directed.unwrap_or(default != Some("undirected")) {
            return Err(
                xml.error(edge, format!(r#"{UNDIRECTED}, or write edgedefault="directed""#))
            );
        }
        let end =
            |key| match xml.attribute(edge, key)? {
                id if groups.contains(id) => Err(xml
                    .error(edge, format!("{} is a group; draw the edge to its nodes", quoted(id)))),
                id => graph.find(id, xml.line(edge)),
            };
        let position = graph.connect(end("source")?, end("target")?, xml.line(edge))?;
        keys.set_all(&mut graph, edge, |graph, key, value| graph.set_edge(position, key, value))?;
    }
    keys.set_all(&mut graph, own, |graph, key, value| graph.set_graph(key, value))?;
    let mut document = graph.document(Format::GraphMl, options)?;
    document.notes.extend(note);
    Ok(document)
}

/// Whether an element is a part of the graph with this name, and not something within a `<data>`.
fn is_part(node: Node, name: &str) -> bool {
    node.tag_name().name() == name
        && !node.ancestors().any(|above| above.tag_name().name() == "data")
}

impl<'x> Keys<'x> {
    fn read(xml: &'x Xml) -> Result<Self> {
        let mut keys = Self { xml, names: HashMap::new(), defaults: HashMap::new() };
        for key in elements(xml.root(), &["key"]) {
            let id = xml.attribute(key, "id")?;
            let name = key.attribute("attr.name").unwrap_or(id);
            keys.names.insert(id, name);
            let Some(default) = elements(key, &["default"]).next() else { continue };
            for kind in ["node", "edge", "graph"] {
                if key.attribute("for").is_none_or(|domain| domain == kind || domain == "all") {
                    let value = default.text().unwrap_or("").trim().into();
                    keys.defaults.entry(kind).or_default().push((name, value, xml.line(default)));
                }
            }
        }
        Ok(keys)
    }

    /// Passes on an element's defaults, and then its own values.
    fn set_all(
        &self,
        graph: &mut AttributedGraph,
        element: Node,
        set: impl Fn(&mut AttributedGraph, &str, Attribute),
    ) -> Result<()> {
        for (name, value, line) in
            self.defaults.get(element.tag_name().name()).into_iter().flatten()
        {
            graph.line = *line;
            set(graph, name, value.clone());
        }
        for data in elements(element, &["data"]) {
            let (id, line) = (self.xml.attribute(data, "key")?, self.xml.line(data));
            let name = self
                .names
                .get(id)
                .ok_or_else(|| Error::missing("<key>", id, self.names.keys().copied(), line))?;
            // yEd keeps a label among the data that say how to draw.
            let drawn = data
                .descendants()
                .find(|n| matches!(n.tag_name().name(), "NodeLabel" | "EdgeLabel"));
            let (name, text) = drawn.map_or((*name, data.text()), |label| ("label", label.text()));
            graph.line = line;
            set(graph, name, text.unwrap_or("").trim().into());
        }
        graph.check_size()
    }
}
