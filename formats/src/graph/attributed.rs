//! A graph whose nodes and edges have named attributes, and the problem that it stands for. DOT,
//! GraphML, GML, node-link data and graphs in memory all pass through here.

use super::attributes::{Attribute, Cell, Columns};
use super::builder::{Graph, check_room};
use super::nodes::{Parts, Tasks};
use super::order::last_tasks;
use super::roles::{EdgeRoles, NodeRoles, titles_of};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::options::{Format, ReadOptions};
use crate::quantity::{Quantity, parse_data};
use crate::tree::Node;
use crate::vocabulary::{DEADLINE, Found, PERIOD, Term, WORK_OF_NODE};
use crate::words::quoted;
use slackline_solver::limits::MAX_EDGES;
use std::collections::HashMap;

/// The fault of a file whose edges have no direction.
pub(crate) const UNDIRECTED: &str =
    "the graph is undirected, but tasks need an order; save a directed one";
/// Real-time scheduling writes D for a graph's deadline, and T for its period.
const GRAPH_DEADLINE: Term = Term { names: &[DEADLINE.names[0], &["d"]], ..DEADLINE };
const GRAPH_PERIOD: Term = Term { names: &[PERIOD.names[0], &["t"]], ..PERIOD };

/// A graph in memory, whose attributes mean what they do in a DOT file.
///
/// ```
/// use slackline_formats::{AttributedGraph, ReadOptions};
///
/// let mut graph = AttributedGraph::default();
/// let (read, filter) = (graph.add_node("read"), graph.add_node("filter"));
/// graph.set_node(read, "wcet", "2ms");
/// graph.set_node(filter, "wcet", 0.005);
/// let edge = graph.add_edge(read, filter);
/// graph.set_edge(edge, "data", "4kB");
/// let tasks = graph.read(&ReadOptions::default())?.problem.tasks;
/// assert_eq!((tasks[0].work, tasks[1].data[0]), (0.002, 4000.0));
/// # Ok::<(), slackline_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct AttributedGraph {
    /// Each node's name and line.
    nodes: Vec<(String, usize)>,
    /// Each edge's earlier node, later node and line.
    edges: Vec<(u32, u32, usize)>,
    of_nodes: Columns,
    of_edges: Columns,
    of_graph: Columns,
    /// The nodes that a file's edges can refer to.
    ids: HashMap<String, u32>,
    /// Whether a file's nodes of no work and no edges may be a legend, and no task.
    pub(crate) may_have_legend: bool,
    /// The line that whatever is added next stands on.
    pub(crate) line: usize,
}

impl AttributedGraph {
    /// Adds a node, and gives its position, which is its task's too. Names may repeat.
    pub fn add_node(&mut self, name: &str) -> u32 {
        self.nodes.push((name.to_owned(), self.line));
        (self.nodes.len() - 1) as u32
    }

    /// Adds an edge between two nodes, and gives its position.
    pub fn add_edge(&mut self, from: u32, to: u32) -> u32 {
        self.edges.push((from, to, self.line));
        (self.edges.len() - 1) as u32
    }

    /// Sets an attribute of a node.
    pub fn set_node(&mut self, node: u32, key: &str, value: impl Into<Attribute>) {
        self.of_nodes.set(node, key, Cell { value: value.into(), line: self.line });
    }

    /// Sets an attribute of an edge.
    pub fn set_edge(&mut self, edge: u32, key: &str, value: impl Into<Attribute>) {
        self.of_edges.set(edge, key, Cell { value: value.into(), line: self.line });
    }

    /// Sets an attribute of the whole graph, such as its `deadline`.
    pub fn set_graph(&mut self, key: &str, value: impl Into<Attribute>) {
        self.of_graph.set(0, key, Cell { value: value.into(), line: self.line });
    }

    /// The problem that the graph stands for, with the format [`Format::NodeLink`].
    ///
    /// # Errors
    ///
    /// The first fault, with the node or the edge that has it.
    pub fn read(&self, options: &ReadOptions) -> Result<Document, Error> {
        let count = self.nodes.len() as u32;
        if let Some((from, to, _)) = self.edges.iter().find(|(from, to, _)| *from.max(to) >= count)
        {
            return Err(Error::new(format!("an edge joins {from} and {to}, of {count} nodes")));
        }
        self.document(Format::NodeLink, options)?.finish(options)
    }
}

/// For the readers of files.
impl AttributedGraph {
    /// Adds a node that edges will refer to by `id`.
    pub(crate) fn declare(&mut self, id: &str, name: &str, line: usize) -> Result<u32> {
        check_room(self.nodes.len(), name, line)?;
        self.line = line;
        let node = self.add_node(name);
        match self.ids.insert(id.to_owned(), node) {
            None => Ok(node),
            Some(first) => {
                let (id, first) = (quoted(id), self.nodes[first as usize].1);
                Err(Error::at(line, format!("node {id} is also on line {first}; keep one")))
            }
        }
    }

    pub(crate) fn position(&self, id: &str) -> Option<u32> {
        self.ids.get(id).copied()
    }

    pub(crate) fn find(&self, id: &str, line: usize) -> Result<u32> {
        let ids = self.ids.keys().map(String::as_str);
        self.position(id).ok_or_else(|| Error::missing("node", id, ids, line))
    }

    pub(crate) fn connect(&mut self, from: u32, to: u32, line: usize) -> Result<u32> {
        if self.edges.len() == MAX_EDGES {
            return Err(Error::too_many(line, MAX_EDGES, "edges"));
        }
        self.line = line;
        Ok(self.add_edge(from, to))
    }

    /// Refuses more attributes than the limit, which defaults can make of a small file.
    pub(crate) fn check_size(&self) -> Result<()> {
        if self.of_nodes.count + self.of_edges.count > MAX_VALUES {
            return Err(Error::too_many(self.line, MAX_VALUES, "attributes"));
        }
        Ok(())
    }

    /// Passes each entry of a map to `set`, but for the keys that give the graph's structure.
    pub(crate) fn set_all(
        &mut self,
        map: &Node,
        structure: &[&str],
        set: impl Fn(&mut Self, &str, Attribute),
    ) -> Result<()> {
        for (key, node) in map.entries()? {
            let key = key.text()?;
            if let Some(value) = Attribute::of_tree(node).filter(|_| !structure.contains(&key)) {
                self.line = node.line;
                set(self, key, value);
            }
        }
        Ok(())
    }

    pub(crate) fn document(&self, format: Format, options: &ReadOptions) -> Result<Document> {
        let legend = self.legend();
        let wish = options.work_from.as_deref();
        let roles = NodeRoles::of(&self.of_nodes, wish, |node| Some(node) != legend)?;
        let mut graph = Graph::new(format);
        let parts = Parts { nodes: &self.nodes, edges: &self.edges, of_nodes: &self.of_nodes };
        Tasks::new(parts, &roles, legend).add_to(&mut graph)?;
        self.add_edges(legend, options, &mut graph)?;
        let mut document = graph.finish()?;
        self.settle_deadline(legend, &roles, &mut document)?;
        document.warnings.extend(roles.warning.into_iter().chain(self.unapplied_unit()));
        Ok(document)
    }

    /// The warning for an attribute of the graph such as `time_unit=ms`.
    fn unapplied_unit(&self) -> Option<String> {
        let columns = &self.of_graph;
        let titles = columns.titles.iter().enumerate();
        let mut of_units = titles.filter(|(_, title)| title.to_lowercase().contains("unit"));
        of_units.find_map(|(place, title)| {
            let unit = columns.cells(place).last()?.1.value.text("").ok()?;
            Quantity::Time.has_unit(&unit).then(|| {
                let title = quoted(title);
                format!(
                    "the graph's {title} is not applied; give the unit in each attribute's name, \
                     as in wcet_{unit}"
                )
            })
        })
    }

    /// The node that holds the graph's deadline D and period T, and is no task.
    fn legend(&self) -> Option<u32> {
        let columns = &self.of_nodes;
        let place = columns.place("d").or(columns.place("t")).filter(|_| self.may_have_legend)?;
        let &[(node, _)] = columns.cells(place) else { return None };
        let has = |place: usize| columns.cells(place).iter().any(|&(other, _)| other == node);
        let works = WORK_OF_NODE.find(&columns.titles);
        let is_apart = self.edges.iter().all(|&(from, to, _)| from != node && to != node);
        (is_apart && self.nodes.len() > 1 && !works.iter().any(|f| has(f.place))).then_some(node)
    }

    fn add_edges(
        &self,
        legend: Option<u32>,
        options: &ReadOptions,
        graph: &mut Graph,
    ) -> Result<()> {
        let columns = &self.of_edges;
        let roles = EdgeRoles::of(columns, options.data_from.as_deref())?;
        let task = |node: u32| node - u32::from(legend.is_some_and(|legend| legend < node));
        let cells = columns.by_item(roles.data.as_ref().map(|found| found.place), self.edges.len());
        for (&(from, to, line), cell) in self.edges.iter().zip(cells) {
            let read = |(found, cell): (&Found, &Cell)| {
                graph.document.data_are_times |= cell.value.is_time();
                let bare = cell.value.bare(&found.unit);
                let parse = |value: &Attribute| parse_data(&value.text(&found.unit)?);
                bare.map_or_else(|| columns.read(found.place, cell, parse), Ok)
            };
            let data = roles.data.as_ref().zip(cell).map_or(Ok(0.0), read).map_err(|error| {
                let [from, to] = [from, to].map(|node| quoted(&self.nodes[node as usize].0));
                error.within(format_args!("edge {from} -> {to}"))
            })?;
            graph.link(task(from), task(to), data, line)?;
        }
        let document = &mut graph.document;
        document.data_are_times |= roles.data.as_ref().is_some_and(Found::is_time);
        document.warnings.extend(roles.warning);
        let mend = if roles.data.is_some() { "" } else { " (--data-from takes data from it)" };
        let unread = || format!("the edges' {}{mend}", titles_of(columns, &roles.unread));
        document.leave_out([(!roles.unread.is_empty()).then(unread)]);
        Ok(())
    }

    /// The graph's own deadline; or else its period; or else the latest of the last tasks'
    /// deadlines, if each has one.
    fn settle_deadline(
        &self,
        legend: Option<u32>,
        roles: &NodeRoles,
        document: &mut Document,
    ) -> Result<()> {
        let (columns, item) = legend.map_or((&self.of_graph, 0), |node| (&self.of_nodes, node));
        let stated = |term: Term| {
            let found = term.find(&columns.titles).into_iter().find_map(|found| {
                let (_, cell) = columns.cells(found.place).iter().rfind(|(i, _)| *i == item)?;
                cell.value.is_numeric().then_some((found, cell))
            });
            let time = |(f, cell): (Found, &Cell)| columns.read(f.place, cell, |v| v.time(&f.unit));
            found.map(time).transpose()
        };
        let (deadline, period) = (stated(GRAPH_DEADLINE)?, stated(GRAPH_PERIOD)?);
        if let Some(node) = legend {
            let name = quoted(&self.nodes[node as usize].0);
            document
                .notes
                .push(format!("node {name} is no task: it gives the deadline and period"));
        }
        if let (None, Some(period)) = (deadline, period) {
            document.notes.push(format!("the graph's period, {period}, counts as its deadline"));
        }
        if roles.period.is_some() {
            let warning = "the nodes' period is left out, so each runs once; Slackline's YAML and \
                           TGFF can state graphs with periods";
            document.warnings.push(warning.to_owned());
        }
        let tasks = &document.problem.tasks;
        let latest = || {
            let last = tasks.iter().zip(last_tasks(tasks)).filter(|&(_, is_last)| is_last);
            last.map(|(task, _)| task.deadline).try_fold(0.0, |most, due| Some(due?.max(most)))
        };
        document.problem.deadline = deadline.or(period).or_else(latest).unwrap_or(0.0);
        Ok(())
    }
}
