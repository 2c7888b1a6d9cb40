//! The frequencies that a CPU can run at, in kilohertz.

#[derive(Clone, PartialEq)]
pub(super) enum Speeds {
    /// Ascending, and never empty.
    Levels(Vec<u64>),
    Range {
        min: u64,
        max: u64,
    },
}

impl Speeds {
    /// `None` if there are no levels.
    pub fn levels(levels: impl IntoIterator<Item = u64>) -> Option<Self> {
        let mut levels: Vec<_> = levels.into_iter().filter(|&level| level > 0).collect();
        levels.sort_unstable();
        levels.dedup();
        (!levels.is_empty()).then_some(Self::Levels(levels))
    }

    pub fn bottom(&self) -> u64 {
        match self {
            Self::Levels(levels) => levels[0],
            Self::Range { min, .. } => *min,
        }
    }

    pub fn top(&self) -> u64 {
        match self {
            Self::Levels(levels) => levels[levels.len() - 1],
            Self::Range { max, .. } => *max,
        }
    }

    fn contains(&self, khz: u64) -> bool {
        match self {
            Self::Levels(levels) => levels.binary_search(&khz).is_ok(),
            Self::Range { min, max } => (*min..=*max).contains(&khz),
        }
    }

    /// The speeds that both have, if there are any.
    pub fn common(&self, other: &Self) -> Option<Self> {
        if let (Self::Levels(levels), rest) | (rest, Self::Levels(levels)) = (self, other) {
            return Self::levels(levels.iter().copied().filter(|&level| rest.contains(level)));
        }
        let (min, max) = (self.bottom().max(other.bottom()), self.top().min(other.top()));
        (min <= max).then_some(Self::Range { min, max })
    }

    /// Those up to `cap`, or the lowest if all are above it.
    pub fn at_most(&self, cap: u64) -> Self {
        let allowed = Self::Range { min: 0, max: cap };
        self.common(&allowed).unwrap_or_else(|| Self::Levels(vec![self.bottom()]))
    }

    /// Those from `floor` on, or the highest if all are below it.
    pub fn at_least(&self, floor: u64) -> Self {
        let allowed = Self::Range { min: floor, max: u64::MAX };
        self.common(&allowed).unwrap_or_else(|| Self::Levels(vec![self.top()]))
    }
}

/// A frequency as a platform file writes it.
pub(super) fn megahertz(khz: u64) -> String {
    format!("{}MHz", khz as f64 / 1e3)
}
