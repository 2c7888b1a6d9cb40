//! Graphviz DOT: nodes are tasks, and their attributes mean what they do in any graph.

mod lexer;
mod parser;

use crate::document::Document;
use crate::error::Result;
use crate::graph::{Choice, choose_one};
use crate::options::{Format, ReadOptions};
use crate::words::{counted, quoted};
use lexer::{Lexer, Token};

/// A graph opens within this many lines of the top.
const LONGEST_PREAMBLE: usize = 200;

/// Whether a text opens as a DOT graph does.
pub(crate) fn starts_graph(text: &str) -> bool {
    let mut lexer = Lexer::new(text, 1);
    let mut tokens = std::iter::from_fn(|| lexer.next().ok().map(|(token, _)| token))
        .take(4)
        .skip_while(|token| token.is_keyword("strict"));
    tokens.next().is_some_and(|token| token.is_keyword("digraph") || token.is_keyword("graph"))
        && tokens.take(2).any(|token| token == Token::Sign('{'))
}

/// The text from the line on which a graph opens, and that line's number. Snakemake and others
/// print their progress above it.
pub(crate) fn after_preamble(text: &str) -> Option<(&str, usize)> {
    let starts = text.match_indices('\n').map(|(at, _)| &text[at + 1..]).take(LONGEST_PREAMBLE);
    let opens = |rest: &str| ["digraph", "strict"].iter().any(|word| rest.starts_with(word));
    starts.zip(2..).find(|(rest, _)| opens(rest) && starts_graph(rest))
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let (body, line) = after_preamble(text).filter(|_| !starts_graph(text)).unwrap_or((text, 1));
    let graphs = parser::parse(Lexer::new(body, line))?;
    let choices = Choice::numbered(graphs.iter().map(|parsed| parsed.name.as_ref()));
    let (chosen, note) = choose_one(&choices, options.graph.as_deref())?;
    let parsed = &graphs[chosen];
    let mut document = parsed.graph.document(Format::Dot, options)?;
    document.notes.extend(note);
    if let Some(first) = text.trim_start().lines().next().filter(|_| line > 1) {
        document
            .leave_out([Some(format!("what stands above line {line}, from {}", quoted(first)))]);
    }
    if let Some(line) = parsed.only_drawn.first() {
        document.warnings.push(format!(
            "line {line}: {} with dir=back or style=invis count as written, from the left of -> to \
             its right; turn round or remove any that only serve the layout",
            counted(parsed.only_drawn.len(), "edge")
        ));
    }
    Ok(document)
}
