//! Graphviz DOT, DAGGEN's included: nodes are tasks, and an attribute gives their work.

mod lexer;
mod parser;

use crate::error::{Error, Result};
use crate::graph::{Graph, data_sizes};
use crate::quantity::{Quantity, Work, parse_quantity};
use crate::words::quoted;
use crate::{Document, Format};
use lexer::{Lexer, Token};
use parser::Node;

/// The attributes of a node that matter. The work is the first of those before `RELEASE` that
/// the file uses.
const ATTRIBUTES: [&str; 9] =
    ["work", "size", "weight", "cost", "runtime", "duration", "time", "release", "deadline"];
const FIRST_RUN_TIME: usize = 4;
const RELEASE: usize = 7;
const DEADLINE: usize = 8;

/// Whether a text opens as a DOT graph does.
pub(crate) fn starts_graph(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let mut tokens = std::iter::from_fn(|| lexer.next().ok().map(|(token, _)| token))
        .take(4)
        .skip_while(|token| token.is_keyword("strict"));
    tokens.next().is_some_and(|token| token.is_keyword("digraph") || token.is_keyword("graph"))
        && tokens.take(2).any(|token| token == Token::Sign('{'))
}

pub(crate) fn read(text: &str) -> Result<Document> {
    let parsed = parser::parse(text)?;
    let is_used = |&index: &usize| parsed.nodes.iter().any(|node| node.attributes[index].is_some());
    let mut used = (0..RELEASE).filter(is_used);
    let source = used.next();

    let mut graph = Graph::new(Format::Dot);
    for node in &parsed.nodes {
        let within = |error: Error| error.within(format_args!("node {}", quoted(&node.name)));
        let work = source.map_or(Ok(Work::Cycles(1.0)), |index| work(node, index));
        let position = graph.add(&node.name, work.map_err(within)?, node.line)?;
        let time = |index| value(node, index, |text| parse_quantity(text, Quantity::Time));
        graph.task(position).release = time(RELEASE).map_err(within)?.unwrap_or(0.0);
        graph.task(position).deadline = time(DEADLINE).map_err(within)?;
    }
    for &(before, after) in &parsed.edges {
        graph.link(before, after, parsed.nodes[after as usize].line)?;
    }

    graph.document.notes.extend(match source.map(|index| ATTRIBUTES[index]) {
        Some("work") => None,
        Some(name) => Some(format!("each node's {name} counts as its work")),
        None => Some("no node has a work or size attribute, so each counts as work 1".to_owned()),
    });
    let others = used.map(|index| Some(format!("the nodes' {}", ATTRIBUTES[index])));
    graph.document.leave_out(others.chain([
        parsed.has_edge_sizes.then(data_sizes),
        parsed.has_alpha.then(|| "the nodes' alpha (it is not the power law's)".to_owned()),
    ]));
    graph.finish()
}

fn work(node: &Node, index: usize) -> Result<Work> {
    let parse = if index < FIRST_RUN_TIME { Work::parse } else { Work::parse_run_time };
    value(node, index, parse)?.ok_or_else(|| {
        let name = ATTRIBUTES[index];
        let mend = format!("add [{name}=NUMBER], or mend the node's name");
        Error::at(node.line, format!("it has no {name}, though other nodes do; {mend}"))
    })
}

fn value<T>(node: &Node, index: usize, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    let Some((text, line)) = &node.attributes[index] else { return Ok(None) };
    parse(text).map(Some).map_err(|error| Error::at(*line, error.message).within(ATTRIBUTES[index]))
}
