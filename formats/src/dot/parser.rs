//! The grammar of DOT, reduced to nodes, the attributes that matter here, and edges.

use super::ATTRIBUTES;
use super::lexer::{Lexer, Token};
use crate::error::{Error, Result};
use crate::graph::check_room;
use crate::limits::{MAX_DEPTH, MAX_VALUES};
use crate::words::{near_miss, quoted, unknown};
use slackline_solver::limits::MAX_EDGES;
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

/// For each of [`ATTRIBUTES`], its value and its line. Nodes share the values of their defaults.
pub(super) type Attributes = [Option<(Rc<str>, usize)>; ATTRIBUTES.len()];

pub(super) struct Node<'a> {
    pub name: Cow<'a, str>,
    pub line: usize,
    pub attributes: Attributes,
}

#[derive(Default)]
pub(super) struct Parsed<'a> {
    pub nodes: Vec<Node<'a>>,
    pub edges: Vec<(u32, u32)>,
    pub has_edge_sizes: bool,
    /// DAGGEN's share of a task that cannot run in parallel.
    pub has_alpha: bool,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    line: usize,
    positions: HashMap<Cow<'a, str>, u32>,
    /// The nodes of each named subgraph, which a later mention of it stands for.
    subgraphs: HashMap<Cow<'a, str>, Vec<u32>>,
    /// How many nodes the subgraphs have held, in all: bounds the work of repeating them.
    gathered: usize,
    parsed: Parsed<'a>,
}

pub(super) fn parse(text: &str) -> Result<Parsed<'_>> {
    let mut lexer = Lexer::new(text);
    let (token, line) = lexer.next()?;
    let (positions, subgraphs) = Default::default();
    let parsed = Parsed::default();
    let mut parser = Parser { lexer, token, line, positions, subgraphs, gathered: 0, parsed };
    parser.keyword("strict")?;
    if !parser.keyword("digraph")? {
        return Err(parser.expected("digraph, since tasks need an order"));
    }
    parser.optional_name()?;
    parser.body(Attributes::default(), 1)?;
    parser.sign(';')?;
    if parser.token != Token::End {
        return Err(parser.expected("nothing after the graph; keep one graph in a file"));
    }
    Ok(parser.parsed)
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        let (next, line) = self.lexer.next()?;
        self.line = line;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn sign(&mut self, sign: char) -> Result<bool> {
        if self.token == Token::Sign(sign) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn keyword(&mut self, keyword: &str) -> Result<bool> {
        if self.token.is_keyword(keyword) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.token {
            Token::Word(text) => quoted(text),
            Token::Text(text) => quoted(text),
            Token::Arrow => "->".to_owned(),
            Token::Undirected => "--".to_owned(),
            Token::Sign(sign) => format!("{sign:?}"),
            Token::End => "the end of the file".to_owned(),
        };
        Error::at(self.line, format!("found {found}, but expected {what}"))
    }

    fn optional_name(&mut self) -> Result<Option<Cow<'a, str>>> {
        let name = match &self.token {
            Token::Word(word) => Cow::Borrowed(*word),
            Token::Text(text) => text.clone(),
            _ => return Ok(None),
        };
        self.advance()?;
        Ok(Some(name))
    }

    fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        self.optional_name()?.ok_or_else(|| self.expected(what))
    }

    /// `{ statements }`. Gives the nodes that they mention.
    fn body(&mut self, mut defaults: Attributes, depth: usize) -> Result<Vec<u32>> {
        if depth > MAX_DEPTH {
            return Err(Error::too_deep(self.line));
        }
        if !self.sign('{')? {
            return Err(self.expected("{"));
        }
        let mut members = Vec::new();
        while !self.sign('}')? {
            if self.keyword("node")? {
                overlay(&mut defaults, &self.attributes(true)?);
            } else if self.keyword("edge")? || self.keyword("graph")? {
                self.attributes(false)?;
            } else if !self.sign(';')? {
                self.chain(&defaults, depth, &mut members)?;
            }
        }
        Ok(members)
    }

    /// `a [..]`, or `a -> b -> {c d} [..]`, or the graph's own `key = value`.
    fn chain(&mut self, defaults: &Attributes, depth: usize, members: &mut Vec<u32>) -> Result<()> {
        let is_subgraph = self.at_subgraph();
        let mut tails = self.end(defaults, depth)?;
        let mut has_edges = false;
        members.extend(&tails);
        while self.token == Token::Arrow {
            let line = self.line;
            self.advance()?;
            let heads = self.end(defaults, depth)?;
            if self.parsed.edges.len() + tails.len().saturating_mul(heads.len()) > MAX_EDGES {
                return Err(Error::too_many(line, MAX_EDGES, "edges"));
            }
            let pairs = tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head)));
            self.parsed.edges.extend(pairs);
            members.extend(&heads);
            (tails, has_edges) = (heads, true);
        }
        if self.token == Token::Undirected {
            return Err(self.expected("->, since tasks need an order"));
        }
        let of_nodes = !has_edges && !is_subgraph;
        let attributes = self.attributes(of_nodes)?;
        self.parsed.has_edge_sizes |= has_edges && attributes.iter().any(Option::is_some);
        for &node in tails.iter().filter(|_| of_nodes) {
            overlay(&mut self.parsed.nodes[node as usize].attributes, &attributes);
        }
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        self.token == Token::Sign('{') || self.token.is_keyword("subgraph")
    }

    /// One end of an edge: a subgraph, or nodes with commas between them.
    fn end(&mut self, defaults: &Attributes, depth: usize) -> Result<Vec<u32>> {
        if self.at_subgraph() {
            return self.subgraph(defaults, depth);
        }
        let mut nodes = Vec::new();
        loop {
            let line = self.line;
            let name = self.name("a node's name, or }")?;
            if self.sign('=')? {
                self.name("a value")?;
                return Ok(nodes);
            }
            while self.sign(':')? {
                self.name("a port")?;
            }
            nodes.push(self.node(name, line, defaults)?);
            if !self.sign(',')? {
                return Ok(nodes);
            }
        }
    }

    fn subgraph(&mut self, defaults: &Attributes, depth: usize) -> Result<Vec<u32>> {
        let name = if self.keyword("subgraph")? { self.optional_name()? } else { None };
        let mut nodes = self.body(defaults.clone(), depth + 1)?;
        nodes.extend(name.as_ref().and_then(|name| self.subgraphs.get(name)).into_iter().flatten());
        self.gathered += nodes.len();
        if self.gathered > MAX_VALUES {
            return Err(Error::too_many(self.line, MAX_VALUES, "nodes in subgraphs"));
        }
        nodes.sort_unstable();
        nodes.dedup();
        self.subgraphs.extend(name.map(|name| (name, nodes.clone())));
        Ok(nodes)
    }

    fn node(&mut self, name: Cow<'a, str>, line: usize, defaults: &Attributes) -> Result<u32> {
        if let Some(&position) = self.positions.get(&name) {
            return Ok(position);
        }
        let position = self.parsed.nodes.len();
        check_room(position, &name, line)?;
        self.positions.insert(name.clone(), position as u32);
        self.parsed.nodes.push(Node { name, line, attributes: defaults.clone() });
        Ok(position as u32)
    }

    /// Any number of `[key=value, ...]`.
    fn attributes(&mut self, of_nodes: bool) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.sign('[')? {
            while !self.sign(']')? {
                let line = self.line;
                let key = self.name("an attribute, or ]")?.to_lowercase();
                if !self.sign('=')? {
                    return Err(self.expected("= (a value with commas or spaces needs quotes)"));
                }
                let value = self.name("a value")?;
                if let Some(index) = ATTRIBUTES.iter().position(|&known| known == key) {
                    attributes[index] = Some((value.into(), line));
                } else if of_nodes && is_slip(&key) {
                    return Err(Error::at(line, unknown("attribute", &key, &ATTRIBUTES)));
                }
                self.parsed.has_alpha |= of_nodes && key == "alpha";
                while self.sign(',')? || self.sign(';')? {}
            }
        }
        Ok(attributes)
    }
}

/// Nodes may have any attribute, such as `height` and `host`, but a slip would lose their work.
fn is_slip(key: &str) -> bool {
    near_miss(key, ATTRIBUTES).is_some_and(|meant| key.starts_with(&meant[..1]))
}

fn overlay(attributes: &mut Attributes, newer: &Attributes) {
    for (old, new) in attributes.iter_mut().zip(newer).filter(|(_, new)| new.is_some()) {
        old.clone_from(new);
    }
}
