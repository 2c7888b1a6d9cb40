//! Turns the nodes of a graph with attributes into tasks.

use super::attributes::{Cell, Columns};
use super::builder::Graph;
use super::labels;
use super::roles::{LABEL, NodeRoles, Source, titles_of};
use crate::affinity::{Affinity, ByCluster};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::quantity::Work;
use crate::vocabulary::Found;
use crate::words::{listed, quoted};
use slackline_solver::limits::MAX_CLUSTERS;
use std::cell::LazyCell;

/// What tools call the nodes of no work that they put before and after a graph.
const DUMMIES: [&str; 10] =
    ["root", "end", "source", "sink", "entry", "exit", "start", "begin", "src", "dummy"];

/// What the tasks are made of.
#[derive(Clone, Copy)]
pub(super) struct Parts<'g> {
    /// Each node's name and line.
    pub nodes: &'g [(String, usize)],
    /// Each edge's earlier node, later node and line.
    pub edges: &'g [(u32, u32, usize)],
    pub of_nodes: &'g Columns,
}

/// One node's values.
#[derive(Clone, Copy)]
struct Row<'g> {
    work: Option<&'g Cell>,
    release: Option<&'g Cell>,
    deadline: Option<&'g Cell>,
    work_by_cluster: Option<&'g Cell>,
    cores: Option<&'g Cell>,
}

pub(super) struct Tasks<'g> {
    graph: Parts<'g>,
    roles: &'g NodeRoles,
    legend: Option<u32>,
    /// Each node's label, without escapes.
    labels: Vec<Option<String>>,
}

impl<'g> Tasks<'g> {
    pub fn new(graph: Parts<'g>, roles: &'g NodeRoles, legend: Option<u32>) -> Self {
        let cells = graph.of_nodes.by_item(roles.label, graph.nodes.len());
        let label = |(cell, (name, _)): (Option<&Cell>, &(String, usize))| {
            Some(labels::plain(&cell?.value.text("").ok()?, name))
        };
        Self {
            graph,
            roles,
            legend,
            labels: cells.into_iter().zip(graph.nodes).map(label).collect(),
        }
    }

    /// The positions of the nodes that are tasks.
    fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.graph.nodes.len()).filter(|&node| Some(node as u32) != self.legend)
    }

    pub fn add_to(&self, graph: &mut Graph) -> Result<()> {
        let (columns, roles) = (self.graph.of_nodes, self.roles);
        let source = self.source(&mut graph.document)?;
        let (rows, ends) = (self.rows(source), LazyCell::new(|| self.ends()));
        let (mut dummies, mut pins) = (Vec::new(), 0);
        for node in self.positions() {
            let ((name, line), row) = (&self.graph.nodes[node], rows(node));
            let within = |error: Error| error.within(format_args!("node {}", quoted(name)));
            let work = match self.work(node, source, row).map_err(within)? {
                Some(work) => work,
                None if DUMMIES.iter().any(|d| d.eq_ignore_ascii_case(name)) && ends[node] => {
                    dummies.push(quoted(name));
                    Work::NONE
                }
                None => return Err(within(self.lacking(source, *line))),
            };
            let position = graph.push(name.clone(), work, *line)?;
            let task = graph.task(position);
            task.release = self.time(&roles.release, row.release).map_err(within)?.unwrap_or(0.0);
            task.deadline = self.time(&roles.deadline, row.deadline).map_err(within)?;
            let affinity = self.affinity(row.work_by_cluster, row.cores).map_err(within)?;
            pins += affinity.cores.len() + affinity.clusters.len();
            if pins > MAX_VALUES {
                return Err(Error::too_many(*line, MAX_VALUES, "cores that tasks are pinned to"));
            }
            graph.document.restrict_latest(affinity);
            graph.document.label_latest(&self.shown_label(node, source).unwrap_or_default());
        }
        let document = &mut graph.document;
        if !dummies.is_empty() {
            let names = listed(dummies);
            document.notes.push(format!("no work is given for {names}, which counts as none"));
        }
        let unread = || format!("the nodes' {}", titles_of(columns, &roles.unread));
        document.leave_out([(!roles.unread.is_empty()).then(unread)]);
        Ok(())
    }

    /// Looks up a node's values.
    fn rows(&self, source: &Source) -> impl Fn(usize) -> Row<'g> {
        let place = |found: &Option<Found>| found.as_ref().map(|found| found.place);
        let work = if let Source::Column(found) = source { Some(found.place) } else { None };
        let NodeRoles { release, deadline, work_by_cluster, cores, .. } = self.roles;
        let places = [work, place(release), place(deadline), *work_by_cluster, *cores];
        let columns =
            places.map(|place| self.graph.of_nodes.by_item(place, self.graph.nodes.len()));
        move |node| {
            let [work, release, deadline, work_by_cluster, cores] =
                columns.each_ref().map(|column| column[node]);
            Row { work, release, deadline, work_by_cluster, cores }
        }
    }

    /// A node's work, unless it states none.
    fn work(&self, node: usize, source: &Source, row: Row) -> Result<Option<Work>> {
        let (name, label) = (&self.graph.nodes[node].0, self.labels[node].as_deref());
        match source {
            _ if row.work_by_cluster.is_some() => Ok(Some(Work::NONE)),
            Source::Column(found) => {
                row.work.map(|cell| work(self.graph.of_nodes, found, cell)).transpose()
            }
            Source::Labels => Ok(label.and_then(|label| labels::work(label, name))),
            Source::Unit => Ok(Some(Work::Cycles(1.0))),
            Source::Unknown => Ok(None),
        }
    }

    fn time(&self, found: &Option<Found>, cell: Option<&Cell>) -> Result<Option<f64>> {
        let Some((found, cell)) = found.as_ref().zip(cell) else { return Ok(None) };
        self.graph.of_nodes.read(found.place, cell, |value| value.time(&found.unit)).map(Some)
    }

    /// A label that is nothing but the work would not tell the task apart.
    fn shown_label(&self, node: usize, source: &Source) -> Option<String> {
        let label = self.labels[node].as_deref()?;
        let is_only_work = matches!(source, Source::Labels) && Work::parse(label).is_ok();
        (!is_only_work).then(|| labels::shown(label))
    }

    /// Where the work comes from. It is work 1 for each only if nothing looks like the work.
    fn source(&self, document: &mut Document) -> Result<&'g Source> {
        let (columns, roles) = (self.graph.of_nodes, self.roles);
        let mut note = |note: String| document.notes.push(note);
        match &roles.work {
            Source::Column(found) if found.name != "work" && !found.name.is_empty() => {
                note(format!(
                    "each node's {} counts as its work",
                    titles_of(columns, &[found.place])
                ));
                return Ok(&roles.work);
            }
            Source::Unknown if roles.work_by_cluster.is_none() => {}
            known => return Ok(known),
        }
        let figure =
            |node: usize| labels::figure(self.labels[node].as_ref()?, &self.graph.nodes[node].0);
        let figures: Vec<_> = self.positions().filter_map(figure).collect();
        let label =
            columns.place(LABEL).filter(|_| 2 * figures.len() >= self.positions().count().max(1));
        if label.is_some()
            && (self.legend.is_some() || figures.iter().all(|figure| figure.is_named))
        {
            note("the number in each node's label counts as its work".to_owned());
            return Ok(&Source::Labels);
        }
        let likely: Vec<_> = roles.unread.iter().copied().chain(label).collect();
        let Some(&first) = likely.first() else {
            note("no node has a work or size attribute, so each counts as work 1".to_owned());
            return Ok(&Source::Unit);
        };
        let line = columns.cells(first).first().map_or(0, |(_, cell)| cell.line);
        let (all, first) = (titles_of(columns, &likely), titles_of(columns, &[first]));
        Err(Error::at(
            line,
            format!(
                "no attribute is known to be the nodes' work, but there are numbers in {all}; \
                 choose one, as in --work-from {first}, or give --work-from none for work 1 each"
            ),
        ))
    }

    fn lacking(&self, source: &Source, line: usize) -> Error {
        let name = match source {
            Source::Column(found) => titles_of(self.graph.of_nodes, &[found.place]),
            Source::Labels => "number in its label".to_owned(),
            Source::Unit | Source::Unknown => "work".to_owned(),
        };
        Error::at(
            line,
            format!(
                "it has no {name}, which each node needs; add one, mend the node's name, or choose \
             another attribute with --work-from"
            ),
        )
    }

    /// For each node, whether it has no edge in or no edge out.
    fn ends(&self) -> Vec<bool> {
        let mut sides = vec![[false; 2]; self.graph.nodes.len()];
        for &(from, to, _) in self.graph.edges {
            (sides[from as usize][0], sides[to as usize][1]) = (true, true);
        }
        sides.into_iter().map(|sides| sides != [true; 2]).collect()
    }

    fn affinity(&self, by_cluster: Option<&Cell>, cores: Option<&Cell>) -> Result<Affinity> {
        let columns = self.graph.of_nodes;
        let mut affinity = Affinity::default();
        if let Some((place, cell)) = self.roles.work_by_cluster.zip(by_cluster) {
            affinity.work = columns.read(place, cell, |value| {
                let items = value.items().filter(|items| items.len() <= MAX_CLUSTERS);
                let items =
                    items.ok_or_else(|| Error::new("write a list, with each cluster's work"))?;
                let works = items.iter().map(|item| Work::parse(&item.text("")?).map(Some));
                works.collect::<Result<_>>().map(ByCluster::Listed)
            })?;
        }
        if let Some((place, cell)) = self.roles.cores.zip(cores) {
            columns.read(place, cell, |value| {
                value
                    .items()
                    .unwrap_or_default()
                    .iter()
                    .try_for_each(|item| affinity.pin(&item.text("")?))
            })?;
        }
        Ok(affinity)
    }
}

fn work(columns: &Columns, found: &Found, cell: &Cell) -> Result<Work> {
    match cell.value.bare(&found.unit) {
        Some(time) if found.is_time() => Ok(Work::RunTime(time)),
        Some(cycles) => Ok(Work::Cycles(cycles)),
        None => columns.read(found.place, cell, |value| found.work(&value.text(&found.unit)?)),
    }
}
