//! The tokens of the DOT language.

use crate::error::{Error, Result};
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name, a number or a keyword.
    Word(&'a str),
    /// A string in quotes, which is never a keyword.
    Text(Cow<'a, str>),
    /// A string in angle brackets.
    Html(&'a str),
    /// `->`
    Arrow,
    /// `--`
    Undirected,
    Sign(char),
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }
}

pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { rest: text, line }
    }

    /// The next token, and the line on which it starts.
    pub fn next(&mut self) -> Result<(Token<'a>, usize)> {
        self.skip_blanks()?;
        let line = self.line;
        let token = match self.rest.chars().next() {
            None => Token::End,
            Some('"') => Token::Text(self.quoted()?),
            Some('<') => Token::Html(self.html()?),
            Some('-') if self.rest.starts_with("->") => self.skip(2, Token::Arrow),
            Some('-') if self.rest.starts_with("--") => self.skip(2, Token::Undirected),
            Some(c) if c == '-' || is_word(c) => Token::Word(self.word()),
            Some(c) => self.skip(1, Token::Sign(c)),
        };
        Ok((token, line))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn skip(&mut self, bytes: usize, token: Token<'a>) -> Token<'a> {
        self.take(bytes);
        token
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.find("*/").ok_or_else(|| self.unclosed("comment", "*/"))?;
                self.take(end + 4);
            } else {
                return Ok(());
            }
        }
    }

    /// Graphviz wants quotes round `1e-3`, but programs that write DOT leave them out.
    fn word(&mut self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let is_number = !self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let is_exponent_sign = |at: usize| {
            is_number && matches!(bytes[at - 1..], [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..])
        };
        let mut chars = self.rest.char_indices().skip(1);
        let end = chars.find(|&(at, c)| !is_word(c) && !is_exponent_sign(at));
        self.take(end.map_or(self.rest.len(), |(at, _)| at))
    }

    /// A quoted string, and any that `+` joins to it.
    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.one_quoted()?;
        loop {
            self.skip_blanks()?;
            if !self.rest.starts_with('+') {
                return Ok(text);
            }
            self.take(1);
            self.skip_blanks()?;
            if !self.rest.starts_with('"') {
                return Err(Error::at(self.line, "+ joins quoted strings; put one after it"));
            }
            text.to_mut().push_str(&self.one_quoted()?);
        }
    }

    fn one_quoted(&mut self) -> Result<Cow<'a, str>> {
        let mut escaped = false;
        let length = self.rest.bytes().skip(1).position(|byte| {
            let ends = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            ends
        });
        let length = length.ok_or_else(|| self.unclosed("string", "\""))?;
        let text = &self.take(length + 2)[1..=length];
        if text.contains('\\') {
            return Ok(text.replace("\\\"", "\"").replace("\\\n", "").into());
        }
        Ok(text.into())
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0_isize;
        let end = self.rest.bytes().position(|byte| {
            depth += isize::from(byte == b'<') - isize::from(byte == b'>');
            depth == 0
        });
        let end = end.ok_or_else(|| self.unclosed("HTML string", ">"))?;
        Ok(&self.take(end + 1)[1..end])
    }

    fn unclosed(&self, what: &str, end: &str) -> Error {
        Error::at(self.line, format!("this {what} is never closed; add its {end}"))
    }
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.') || !(c.is_ascii() || c.is_whitespace())
}
