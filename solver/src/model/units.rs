//! How the reasons for having no plan write times and energies.

use super::label::apart;

const PREFIXES: [(f64, &str); 7] =
    [(1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")];

/// Which of a problem's numbers are known to be in SI units. It affects messages only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Units {
    /// Times are in seconds.
    pub seconds: bool,
    /// Energies are in joules.
    pub joules: bool,
}

impl Units {
    /// Units from their parts.
    pub fn new(seconds: bool, joules: bool) -> Self {
        Self { seconds, joules }
    }

    /// Two times, with as many digits as tell them apart.
    pub(crate) fn times(self, a: f64, b: f64) -> [String; 2] {
        // Nobody counts in kiloseconds.
        written(a, b, self.seconds.then_some(("s", 1.0)))
    }

    /// Two energies, with as many digits as tell them apart.
    pub(crate) fn energies(self, a: f64, b: f64) -> [String; 2] {
        written(a, b, self.joules.then_some(("J", f64::MAX)))
    }
}

/// `unit` is a symbol and the largest prefix that goes with it.
fn written(a: f64, b: f64, unit: Option<(&str, f64)>) -> [String; 2] {
    let Some((symbol, largest)) = unit else { return apart(a, b).map(|n| n.to_string()) };
    let size = a.abs().max(b.abs()).min(largest);
    let (scale, prefix) = PREFIXES.into_iter().find(|&(s, _)| size >= s).unwrap_or((1.0, ""));
    apart(a / scale, b / scale).map(|number| format!("{number} {prefix}{symbol}"))
}
