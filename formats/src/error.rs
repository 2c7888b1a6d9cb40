//! Why a file could not be read.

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

    pub(crate) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// Says which part of the file the message is about.
    pub(crate) fn within(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }

    pub(crate) fn too_many(line: usize, limit: usize, things: &str) -> Self {
        Self::at(line, format!("more than {limit} {things}, which is the limit; use fewer"))
    }

    pub(crate) fn too_deep(line: usize) -> Self {
        let limit = crate::limits::MAX_DEPTH;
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
