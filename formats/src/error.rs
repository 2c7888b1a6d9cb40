//! Why a file could not be read.

use crate::limits::MAX_DEPTH;
use crate::words::{near_miss, quoted};
use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The line of the fault, from 1, unless the fault is the whole file's.
    pub line: Option<usize>,
    /// The cause and the mend.
    pub message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    /// A line of 0 is none: the graph was built in memory.
    pub(crate) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: (line > 0).then_some(line), message: message.into() }
    }

    /// Says which part of the file the message is about.
    pub(crate) fn within(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }

    /// A reference to a name that nothing has.
    pub(crate) fn missing<'a>(
        kind: &str,
        name: &str,
        names: impl IntoIterator<Item = &'a str>,
        line: usize,
    ) -> Self {
        let mend = match near_miss(name, names) {
            Some(meant) => format!("did you mean {}?", quoted(meant)),
            None if name.contains(',') => "write several in brackets, as in [a, b]".to_owned(),
            None => "add it, or mend the name".to_owned(),
        };
        Self::at(line, format!("there is no {kind} {}; {mend}", quoted(name)))
    }

    pub(crate) fn too_many(line: usize, limit: usize, things: &str) -> Self {
        Self::at(line, format!("more than {limit} {things}, which is the limit; use fewer"))
    }

    pub(crate) fn too_deep(line: usize) -> Self {
        let limit = MAX_DEPTH;
        Self::at(line, format!("nested more than {limit} deep, which is the limit; flatten it"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
