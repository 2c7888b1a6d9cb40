//! The grammar of DOT, reduced to nodes, edges and their attributes.

use super::lexer::{Lexer, Token};
use crate::error::{Error, Result};
use crate::graph::{Attribute, AttributedGraph};
use crate::limits::{MAX_ATTRIBUTES, MAX_DEPTH, MAX_VALUES};
use crate::words::quoted;
use slackline_solver::limits::MAX_EDGES;
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

/// The most graphs in a file.
const MAX_GRAPHS: usize = 10_000;

/// Each attribute's name, its value and its line. Nodes share the values of their defaults.
type Attributes = Vec<(Rc<str>, Attribute, usize)>;

/// What `node [...]` and `edge [...]` have said so far.
#[derive(Clone, Default)]
struct Defaults {
    node: Rc<Attributes>,
    edge: Rc<Attributes>,
}

#[derive(Default)]
pub(super) struct Parsed<'a> {
    pub name: Cow<'a, str>,
    pub graph: AttributedGraph,
    /// The lines of edges that are drawn backwards or not at all.
    pub only_drawn: Vec<usize>,
    /// In a strict graph, where an edge that is repeated is the same edge: each by its ends.
    strict_edges: Option<HashMap<(u32, u32), u32>>,
    /// The nodes of each named subgraph, which a later mention of it stands for.
    subgraphs: HashMap<Cow<'a, str>, Vec<u32>>,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    line: usize,
    /// How many attributes were set and nodes gathered in subgraphs, in the whole file: bounds the
    /// work of repeating them.
    values: usize,
    edges: usize,
    parsed: Parsed<'a>,
}

/// The graphs of a file, of which there is at least one.
pub(super) fn parse(mut lexer: Lexer<'_>) -> Result<Vec<Parsed<'_>>> {
    let (token, line) = lexer.next()?;
    let mut parser = Parser { lexer, token, line, values: 0, edges: 0, parsed: Parsed::default() };
    let mut graphs = Vec::new();
    while graphs.is_empty() || parser.token != Token::End {
        if graphs.len() == MAX_GRAPHS {
            return Err(Error::too_many(parser.line, MAX_GRAPHS, "graphs"));
        }
        parser.parsed.strict_edges = parser.keyword("strict")?.then(HashMap::new);
        if !parser.keyword("digraph")? {
            let what =
                if graphs.is_empty() { "since tasks need an order" } else { "or nothing more" };
            return Err(parser.expected(&format!("digraph, {what}")));
        }
        parser.parsed.name = parser.optional_name()?.unwrap_or_default();
        parser.parsed.graph.may_have_legend = true;
        parser.body(Defaults::default(), 1)?;
        parser.sign(';')?;
        graphs.push(std::mem::take(&mut parser.parsed));
    }
    Ok(graphs)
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
            Token::Word(text) | Token::Html(text) => quoted(text),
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
            Token::Word(word) | Token::Html(word) => Cow::Borrowed(*word),
            Token::Text(text) => text.clone(),
            _ => return Ok(None),
        };
        self.advance()?;
        Ok(Some(name))
    }

    fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        self.optional_name()?.ok_or_else(|| self.expected(what))
    }

    fn count(&mut self, values: usize) -> Result<()> {
        self.values += values;
        if self.values > MAX_VALUES {
            return Err(Error::too_many(
                self.line,
                MAX_VALUES,
                "attributes and nodes in subgraphs",
            ));
        }
        Ok(())
    }

    /// Passes each of the attributes to `set`.
    fn set_all(
        &mut self,
        attributes: &Attributes,
        set: impl Fn(&mut AttributedGraph, &str, Attribute),
    ) -> Result<()> {
        for (key, value, line) in attributes {
            self.parsed.graph.line = *line;
            set(&mut self.parsed.graph, key, value.clone());
        }
        self.count(attributes.len())
    }

    /// `{ statements }`. Gives the nodes that they mention.
    fn body(&mut self, mut defaults: Defaults, depth: usize) -> Result<Vec<u32>> {
        if depth > MAX_DEPTH {
            return Err(Error::too_deep(self.line));
        }
        if !self.sign('{')? {
            return Err(self.expected("{"));
        }
        let mut members = Vec::new();
        while !self.sign('}')? {
            if self.keyword("node")? {
                defaults.node = Rc::new(self.attributes(&defaults.node)?);
            } else if self.keyword("edge")? {
                defaults.edge = Rc::new(self.attributes(&defaults.edge)?);
            } else if self.keyword("graph")? {
                let attributes = self.attributes(&Attributes::new())?;
                self.set_own(&attributes, depth)?;
            } else if !self.sign(';')? {
                self.chain(&defaults, depth, &mut members)?;
            }
        }
        Ok(members)
    }

    /// Sets attributes of the graph, unless they are a subgraph's.
    fn set_own(&mut self, attributes: &Attributes, depth: usize) -> Result<()> {
        if depth > 1 {
            return Ok(());
        }
        self.set_all(attributes, |graph, key, value| graph.set_graph(key, value))
    }

    /// `a [..]`, or `a -> b -> {c d} [..]`, or the graph's own `key = value`.
    fn chain(&mut self, defaults: &Defaults, depth: usize, members: &mut Vec<u32>) -> Result<()> {
        let is_subgraph = self.at_subgraph();
        let mut tails = self.end(defaults, depth)?;
        let (mut edges, mut has_arrow) = (Vec::new(), false);
        members.extend(&tails);
        while self.token == Token::Arrow {
            let line = self.line;
            self.advance()?;
            let heads = self.end(defaults, depth)?;
            self.edges = self.edges.saturating_add(tails.len().saturating_mul(heads.len()));
            if self.edges > MAX_EDGES {
                return Err(Error::too_many(line, MAX_EDGES, "edges"));
            }
            edges.extend(
                tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head, line))),
            );
            members.extend(&heads);
            (tails, has_arrow) = (heads, true);
        }
        if self.token == Token::Undirected {
            return Err(self.expected("->, since tasks need an order"));
        }
        let own = self.attributes(&Attributes::new())?;
        for node in tails.into_iter().filter(|_| !has_arrow && !is_subgraph) {
            self.set_all(&own, |graph, key, value| graph.set_node(node, key, value))?;
        }
        edges.into_iter().try_for_each(|edge| self.edge(edge, &defaults.edge, &own))
    }

    fn edge(
        &mut self,
        (tail, head, line): (u32, u32, usize),
        defaults: &Attributes,
        own: &Attributes,
    ) -> Result<()> {
        let known =
            self.parsed.strict_edges.as_ref().and_then(|edges| edges.get(&(tail, head))).copied();
        let edge = known.map_or_else(|| self.parsed.graph.connect(tail, head, line), Ok)?;
        if let Some(edges) = &mut self.parsed.strict_edges {
            edges.insert((tail, head), edge);
        }
        for attributes in
            [Some(defaults).filter(|_| known.is_none()), Some(own)].into_iter().flatten()
        {
            self.set_all(attributes, |graph, key, value| graph.set_edge(edge, key, value))?;
        }
        let is = |key: &str, word: &str| {
            let latest = defaults.iter().chain(own).rfind(|(name, ..)| **name == *key);
            latest.is_some_and(
                |(_, value, _)| matches!(value, Attribute::Text(text) if text.starts_with(word)),
            )
        };
        self.parsed.only_drawn.extend((is("dir", "back") || is("style", "invis")).then_some(line));
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        self.token == Token::Sign('{') || self.token.is_keyword("subgraph")
    }

    /// One end of an edge: a subgraph, or nodes with commas between them.
    fn end(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<u32>> {
        if self.at_subgraph() {
            return self.subgraph(defaults, depth);
        }
        let mut nodes = Vec::new();
        loop {
            let line = self.line;
            let name = self.name("a node's name, or }")?;
            if self.sign('=')? {
                let value = self.value()?;
                self.set_own(&vec![(name.into(), value, line)], depth)?;
                return Ok(nodes);
            }
            while self.sign(':')? {
                self.name("a port")?;
            }
            nodes.push(self.node(&name, line, &defaults.node)?);
            if !self.sign(',')? {
                return Ok(nodes);
            }
        }
    }

    fn subgraph(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<u32>> {
        let name = if self.keyword("subgraph")? { self.optional_name()? } else { None };
        let mut nodes = self.body(defaults.clone(), depth + 1)?;
        nodes.extend(
            name.as_ref().and_then(|name| self.parsed.subgraphs.get(name)).into_iter().flatten(),
        );
        self.count(nodes.len())?;
        nodes.sort_unstable();
        nodes.dedup();
        self.parsed.subgraphs.extend(name.map(|name| (name, nodes.clone())));
        Ok(nodes)
    }

    fn node(&mut self, name: &str, line: usize, defaults: &Attributes) -> Result<u32> {
        if let Some(node) = self.parsed.graph.position(name) {
            return Ok(node);
        }
        let node = self.parsed.graph.declare(name, name, line)?;
        self.set_all(defaults, |graph, key, value| graph.set_node(node, key, value))?;
        Ok(node)
    }

    /// Any number of `[key=value, ...]`, laid over `older` ones.
    fn attributes(&mut self, older: &Attributes) -> Result<Attributes> {
        self.count(older.len())?;
        let mut attributes = older.clone();
        while self.sign('[')? {
            while !self.sign(']')? {
                let line = self.line;
                let key = self.name("an attribute, or ]")?;
                if !self.sign('=')? {
                    return Err(self.expected("= (a value with commas or spaces needs quotes)"));
                }
                attributes.retain(|(known, ..)| **known != *key);
                if attributes.len() == MAX_ATTRIBUTES {
                    return Err(Error::too_many(line, MAX_ATTRIBUTES, "attributes in a list"));
                }
                attributes.push((key.into(), self.value()?, line));
                while self.sign(',')? || self.sign(';')? {}
            }
        }
        Ok(attributes)
    }

    fn value(&mut self) -> Result<Attribute> {
        let is_html = matches!(self.token, Token::Html(_));
        let text = self.name("a value")?;
        Ok(if is_html { html_text(&text).trim().into() } else { text.as_ref().into() })
    }
}

/// The text of an HTML label, with a line for each of its lines and cells.
fn html_text(html: &str) -> String {
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or("").to_owned();
    for (tag, after) in parts.filter_map(|part| part.split_once('>')) {
        let breaks = ["br", "td"].iter().any(|name| tag.to_lowercase().starts_with(name));
        text.extend([if breaks { "\n" } else { "" }, after]);
    }
    html_escape::decode_html_entities(&text).into_owned()
}
