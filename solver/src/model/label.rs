//! How messages name the parts of a problem, and write its numbers.

use std::fmt;

use super::spec::Spec;

/// Names are cut to this many characters: a status travels in a header of a few kilobytes.
const SHOWN_CHARS: usize = 48;

/// Displays as `task 3 ("blur")`, or as `task 3` if it has no name.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    kind: &'static str,
    index: usize,
    name: &'a str,
}

impl Spec {
    pub(crate) fn task_label(&self, index: usize) -> Label<'_> {
        Label { kind: "task", index, name: &self.tasks[index].name }
    }

    pub(crate) fn cluster_label(&self, index: usize) -> Label<'_> {
        Label { kind: "cluster", index, name: &self.clusters[index].name }
    }

    pub(crate) fn profile_label(&self, index: usize) -> Label<'_> {
        Label { kind: "profile", index, name: &self.profiles[index].name }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, index, name } = self;
        match name.char_indices().nth(SHOWN_CHARS) {
            _ if name.is_empty() => write!(f, "{kind} {index}"),
            Some((cut, _)) => write!(f, "{kind} {index} ({:?}...)", &name[..cut]),
            None => write!(f, "{kind} {index} ({name:?})"),
        }
    }
}

/// Displays a number exactly, with an exponent where its digits would run long.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-5..1e12).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// Two numbers with as few digits as tell them apart, and no fewer than four.
pub(crate) fn apart(a: f64, b: f64) -> [Number; 2] {
    let rounded = |digits: usize| [a, b].map(|x| format!("{x:.digits$e}").parse().unwrap_or(x));
    (3..17).map(rounded).find(|[x, y]| x != y || a == b).unwrap_or([a, b]).map(Number)
}
