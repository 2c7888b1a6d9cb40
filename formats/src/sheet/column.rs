//! The columns that a reader wants.

use crate::vocabulary::{Role, Term};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Required,
    Optional,
    /// Its name is too ordinary for a title that is nearly the same to be a slip.
    Incidental,
}

pub(crate) struct Column {
    pub(super) term: Term,
    pub(super) need: Need,
    /// Whether its cells are single numbers, which tell the sheet's decimal mark.
    pub(super) numeric: bool,
}

impl Column {
    pub const fn text(term: Term) -> Self {
        Self { term, need: Need::Required, numeric: false }
    }

    pub const fn number(term: Term) -> Self {
        Self { term, need: Need::Required, numeric: true }
    }

    pub const fn optional(self) -> Self {
        Self { need: Need::Optional, ..self }
    }

    pub const fn incidental(self) -> Self {
        Self { need: Need::Incidental, ..self }
    }

    pub(super) fn is_required(&self) -> bool {
        self.need == Need::Required
    }
}

/// A column whose title the user may choose with a flag.
#[derive(Clone, Copy)]
pub(crate) struct Wish<'a> {
    pub column: usize,
    pub role: Role,
    pub title: Option<&'a str>,
}
