//! Why the server could not start.

use std::fmt::Display;

/// Why the server could not start or had to stop. The message names the flag and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    /// An error with all that caused it, since a transport error alone says nothing.
    pub(crate) fn caused(what: impl Display, cause: &dyn std::error::Error) -> Self {
        let causes = std::iter::successors(Some(cause), |cause| cause.source());
        Self(causes.fold(what.to_string(), |text, cause| format!("{text}: {cause}")))
    }
}
