//! The Graph Modelling Language: `key value` pairs, where a value may be `[ more pairs ]`.
//!
//! A key may repeat, so the maps of this tree may hold one several times.

use super::node::{Node, Value};
use crate::error::{Error, Result};
use crate::limits::{MAX_DEPTH, MAX_VALUES};
use crate::words::quoted;

/// `graph [` stands within this many tokens of the top, below keys such as `Creator`.
const OPENING_TOKENS: usize = 12;

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Lexer<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    /// The next token, and the line on which it starts.
    fn next(&mut self) -> Result<Option<(Token<'a>, usize)>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if !self.rest.starts_with('#') {
                break;
            }
            self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
        let line = self.line;
        let token = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => match self.take(1) {
                "[" => Token::Open,
                _ => Token::Close,
            },
            Some('"') => {
                let unclosed = || Error::at(line, "this string is never closed; add its \"");
                let length = self.rest[1..].find('"').ok_or_else(unclosed)?;
                Token::Text(&self.take(length + 2)[1..=length])
            }
            Some(_) => {
                let end = self.rest.find(|c: char| c.is_whitespace() || "[]\"#".contains(c));
                Token::Word(self.take(end.unwrap_or(self.rest.len())))
            }
        };
        Ok(Some((token, line)))
    }
}

/// Whether a text opens as a GML file does.
pub(crate) fn is_gml(text: &str) -> bool {
    let mut lexer = Lexer { rest: text, line: 1 };
    let tokens = std::iter::from_fn(|| lexer.next().ok()?).take(OPENING_TOKENS);
    let tokens: Vec<_> = tokens.map(|(token, _)| token).collect();
    let first_list = tokens.chunks_exact(2).find(|pair| match pair {
        [Token::Word(key), Token::Word(_) | Token::Text(_)] => !is_key(key),
        _ => true,
    });
    matches!(first_list, Some([Token::Word(key), Token::Open]) if key.eq_ignore_ascii_case("graph"))
}

fn is_key(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

pub(crate) fn gml(text: &str) -> Result<Node<'_>> {
    let mut lexer = Lexer { rest: text, line: 1 };
    // The lists that are open, each with its key and the pairs that came before it.
    let mut open = Vec::new();
    let mut pairs = Vec::new();
    for _ in 0..MAX_VALUES / 2 {
        let (word, line) = match lexer.next()? {
            Some((Token::Word(word), line)) if is_key(word) => (word, line),
            Some((Token::Close, line)) => {
                let stray = || Error::at(line, "this ] closes nothing; remove it");
                let (key, outer): (Node, _) = open.pop().ok_or_else(stray)?;
                let value = Value::Map(std::mem::replace(&mut pairs, outer).into());
                let line = key.line;
                pairs.push((key, Node { line, value }));
                continue;
            }
            Some((Token::Word(text) | Token::Text(text), line)) => {
                let mend = "a value with spaces needs quotes";
                return Err(Error::at(line, format!("{} is no key; {mend}", quoted(text))));
            }
            Some((Token::Open, line)) => return Err(Error::at(line, "this [ has no key; add one")),
            None => match open.last() {
                Some((key, _)) => return Err(key.error("this [ is never closed; add its ]")),
                None => return Ok(Node { line: 1, value: Value::Map(pairs.into()) }),
            },
        };
        let key = Node { line, value: Value::Bare(word.into()) };
        let value = match lexer.next()? {
            Some((Token::Word(word), _)) => Value::Bare(word.into()),
            Some((Token::Text(text), _)) => Value::Quoted(html_escape::decode_html_entities(text)),
            Some((Token::Open, _)) if open.len() == MAX_DEPTH => return Err(Error::too_deep(line)),
            Some((Token::Open, _)) => {
                open.push((key, std::mem::take(&mut pairs)));
                continue;
            }
            Some((Token::Close, _)) | None => {
                return Err(key.error(format!("{} has no value; add one", quoted(word))));
            }
        };
        pairs.push((key, Node { line, value }));
    }
    Err(Error::too_many(lexer.line, MAX_VALUES, "values"))
}
