//! What is wrong, and where.

use crate::model::error::Error;

/// A fault that does not know its place yet.
pub(super) type Checked<T = ()> = Result<T, String>;

/// Puts the place in front of a fault.
pub(super) fn at(place: impl std::fmt::Display, fault: String) -> Error {
    Error::Invalid(format!("{place}: {fault}"))
}
