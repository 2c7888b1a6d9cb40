//! A problem of SAGA or dag-bench: a `task_graph`, and a `network` of nodes to run it on.
//!
//! A task takes its `cost` over its node's `speed`, and a transfer its `size` over its link's.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::AttributedGraph;
use crate::options::{Format, ReadOptions};
use crate::platform::default_cluster;
use crate::quantity::Quantity;
use crate::tree::Node;
use crate::words::{counted, listed, quoted};
use slackline_proto::v1::{Cluster, Link, Platform, Route, SpeedRange};
use slackline_solver::limits::{MAX_CLUSTERS, MAX_NAME_BYTES};
use std::collections::HashMap;

/// Each pair of nodes has a link, so the work of reading a network grows with the square of this.
const MAX_NODES: usize = 1_024;

pub(crate) fn read(root: &Node, options: &ReadOptions) -> Result<Document> {
    let tasks = root.get("task_graph").unwrap_or(root);
    let mut graph = AttributedGraph::default();
    for task in tasks.require("tasks")?.list()? {
        let name = task.require("name")?.text()?;
        let position = graph.declare(name, name, task.line)?;
        graph.set_all(task, &["name"], |graph, key, value| graph.set_node(position, key, value))?;
    }
    for edge in tasks.require("dependencies")?.list()? {
        let end = |key| edge.require(key).and_then(|end| graph.find(end.text()?, end.line));
        let position = graph.connect(end("source")?, end("target")?, edge.line)?;
        graph.set_all(edge, &["source", "target"], |graph, key, value| {
            graph.set_edge(position, key, value)
        })?;
    }
    let mut document = graph.document(Format::Saga, options)?;
    root.refuse_misspelt(&["network"])?;
    if let Some(network) = root.get("network") {
        let platform = Network::read(network).and_then(|network| network.platform());
        let platform = platform.map_err(|error| error.within("network"))?;
        let cores = platform.clusters.iter().map(|cluster| cluster.cores as usize).sum();
        document.notes.push(format!(
            "the network is the platform: {} in {}, which can slow down as the default platform's \
             do",
            counted(cores, "core"),
            counted(platform.clusters.len(), "cluster"),
        ));
        document.problem.platform = Some(platform);
    }
    Ok(document)
}

struct Network<'n> {
    line: usize,
    /// Each node's name and speed.
    nodes: Vec<(&'n str, f64)>,
    /// Between each two nodes, both ways. Infinite from a node to itself.
    bandwidths: Vec<Vec<f64>>,
}

impl<'n> Network<'n> {
    fn read(network: &'n Node) -> Result<Self> {
        let listed = network.require("nodes")?.list()?;
        if listed.len() > MAX_NODES {
            return Err(Error::too_many(network.line, MAX_NODES, "nodes"));
        }
        let (mut nodes, mut positions) = (Vec::new(), HashMap::new());
        for node in listed {
            let name = node.require("name")?.text()?;
            if positions.insert(name, nodes.len()).is_some() {
                return Err(node.error(format!("node {} is there twice; keep one", quoted(name))));
            }
            nodes.push((name, node.require("speed")?.positive(Quantity::Speed)?));
        }
        let mut bandwidths = vec![vec![0.0; nodes.len()]; nodes.len()];
        for edge in network.list_at("edges")? {
            let end = |key| -> Result<usize> {
                let name = edge.require(key)?.text()?;
                let missing = || Error::missing("node", name, positions.keys().copied(), edge.line);
                positions.get(name).copied().ok_or_else(missing)
            };
            let (a, b) = (end("source")?, end("target")?);
            edge.refuse_misspelt(&["speed"])?;
            // pydantic writes an infinite speed as null.
            let speed = edge.get("speed").filter(|speed| speed.text() != Ok("Infinity"));
            let speed =
                speed.map_or(Ok(f64::INFINITY), |speed| speed.quantity(Quantity::Bandwidth))?;
            if a != b && bandwidths[a][b] > 0.0 && bandwidths[a][b] != speed {
                return Err(
                    edge.error("this link is also given with another speed; make them agree")
                );
            }
            (bandwidths[a][b], bandwidths[b][a]) = (speed, speed);
        }
        (0..nodes.len()).for_each(|node| bandwidths[node][node] = f64::INFINITY);
        Ok(Self { line: network.line, nodes, bandwidths })
    }

    /// Nodes that have one speed, and the same links to all others, are one cluster.
    fn groups(&self) -> Result<Vec<Vec<usize>>> {
        let are_alike = |a: usize, b: usize| {
            let is_same = |other: usize| self.bandwidths[a][other] == self.bandwidths[b][other];
            self.nodes[a].1 == self.nodes[b].1
                && (0..self.nodes.len()).all(|other| other == a || other == b || is_same(other))
        };
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for node in 0..self.nodes.len() {
            match groups.iter_mut().find(|group| are_alike(group[0], node)) {
                Some(group) => group.push(node),
                None => groups.push(vec![node]),
            }
            if groups.len() > MAX_CLUSTERS {
                return Err(Error::too_many(self.line, MAX_CLUSTERS, "unlike nodes"));
            }
        }
        Ok(groups)
    }

    fn platform(&self) -> Result<Platform> {
        let groups = self.groups()?;
        if groups.is_empty() {
            return Err(Error::at(self.line, "there are no nodes; add one, or remove the network"));
        }
        let mut routes = Vec::new();
        for (a, from) in (0..).zip(&groups) {
            for (b, to) in (0..).zip(&groups).skip(a as usize) {
                let Some(&other) = to.iter().find(|&&other| other != from[0]) else { continue };
                let bandwidth = self.bandwidths[from[0]][other];
                if bandwidth == 0.0 {
                    let [a, b] = [from[0], other].map(|node| quoted(self.nodes[node].0));
                    let message =
                        format!("no link joins {a} and {b}; add one, with a speed above 0");
                    return Err(Error::at(self.line, message));
                }
                let link = Link {
                    bandwidth: Some(bandwidth).filter(|b| b.is_finite()),
                    ..Link::default()
                };
                routes.push(Route { a, b, link: Some(link) });
            }
        }
        let clusters = groups.iter().map(|group| self.cluster(group)).collect();
        if routes.iter().all(|route| route.link == routes[0].link) {
            return Ok(Platform {
                clusters,
                link: routes.pop().and_then(|route| route.link),
                routes: Vec::new(),
            });
        }
        Ok(Platform { clusters, link: None, routes })
    }

    fn cluster(&self, group: &[usize]) -> Cluster {
        let speed = self.nodes[group[0]].1;
        let mut name = listed(group.iter().map(|&node| self.nodes[node].0.to_owned()));
        name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
        let range =
            default_cluster().range.map(|r| SpeedRange { min: r.min * speed, max: r.max * speed });
        Cluster { name, cores: group.len() as u32, range, ..Cluster::default() }
    }
}
