//! From a graph to a problem: the platforms and deadlines of the benchmarks.

use std::fmt;

use slackline_solver::{Cluster, Level, Problem, Spec, Speeds, flat_out_makespan};

use crate::error::Result;
use crate::graphs::Graph;

/// Equally spaced, as in the paper. The continuous range has the same ends.
const LEVELS: u32 = 20;

/// A platform whose cores draw the cube of their speed, and a deadline.
#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    /// 0: as many as are needed, which is how the paper states a given mapping.
    pub cores: u32,
    pub levels: bool,
    /// The deadline over the makespan of running flat out.
    pub slack: f64,
}

impl Setting {
    /// Cores given, few and many; continuous speeds and levels; a tight and a loose deadline.
    pub fn all() -> impl Iterator<Item = Self> {
        let platforms = [0, 4, 16].into_iter().flat_map(|cores| [(cores, false), (cores, true)]);
        platforms.flat_map(|(cores, levels)| {
            [1.05, if cores == 0 { 2.0 } else { 3.0 }].map(|slack| Self { cores, levels, slack })
        })
    }

    pub fn spec(self, graph: &Graph) -> Result<Spec> {
        let speed = |level: u32| f64::from(level) / f64::from(LEVELS);
        let speeds = if self.levels {
            Speeds::Levels((1..=LEVELS).map(|level| Level::new(speed(level), None)).collect())
        } else {
            Speeds::Range { min: speed(1), max: 1.0 }
        };
        let mut spec = Spec::new(graph.tasks.clone(), vec![Cluster::new(self.cores, speeds)], 1.0);
        spec.deadline = self.slack * flat_out_makespan(&Problem::new(spec.clone())?);
        Ok(spec)
    }

    /// Which of the paper's four problems this is.
    pub fn kind(self) -> &'static str {
        match (self.cores, self.levels) {
            (0, false) => "cores given, continuous",
            (0, true) => "cores given, levels",
            (_, false) => "cores chosen, continuous",
            (_, true) => "cores chosen, levels",
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cores {
            0 => write!(f, "cores given")?,
            cores => write!(f, "{cores} cores")?,
        }
        write!(f, ", {}, slack {}", if self.levels { "levels" } else { "continuous" }, self.slack)
    }
}
