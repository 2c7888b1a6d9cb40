//! What a caller may say about a file that the file does not say itself.

use crate::Error;
use crate::words::{same_key, unknown};
use slackline_proto::v1::Algorithm;
use std::str::FromStr;

/// A format of problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A `SolveRequest`, or a problem typed by hand, in JSON.
    Json,
    /// The same in YAML.
    Yaml,
    /// A task list from a spreadsheet.
    Csv,
    /// Pegasus DAX 2 and 3.
    Dax,
    /// WfCommons WfFormat 1.0 to 1.5.
    WfFormat,
    /// The Standard Task Graph Set's format.
    Stg,
    /// Graphviz DOT.
    Dot,
    /// Task Graphs For Free, and E3S's dialect of it.
    Tgff,
    /// The measured steps of a training pipeline, in CSV.
    Pipeline,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Yaml,
        Self::Csv,
        Self::Dax,
        Self::WfFormat,
        Self::Stg,
        Self::Dot,
        Self::Tgff,
        Self::Pipeline,
    ];

    /// The name that [`FromStr`] takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Yaml => "yaml",
            Self::Csv => "csv",
            Self::Dax => "dax",
            Self::WfFormat => "wfformat",
            Self::Stg => "stg",
            Self::Dot => "dot",
            Self::Tgff => "tgff",
            Self::Pipeline => "pipeline",
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
        let found = Self::ALL.iter().find(|format| same_key(format.name(), name));
        found.copied().ok_or_else(|| Error::new(unknown("format", name, &names)))
    }
}

/// What parts a number's whole from its fraction in a CSV file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The order in which each stage of a training pipeline runs its steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PipelineSchedule {
    /// Once the pipeline is full, one forward and one backward step in turn.
    #[default]
    OneForwardOneBackward,
    /// All forward steps, then all backward steps.
    GPipe,
}

/// How to read a file. The default works everything out from its content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format.
    pub format: Option<Format>,
    /// The encoding of a file that has no byte-order mark, as a WHATWG label such as `shift_jis`.
    pub encoding: Option<String>,
    /// CSV: the decimal mark.
    pub decimal: Option<DecimalMark>,
    /// TGFF: the graph, by its number.
    pub graph: Option<String>,
    /// TGFF: the processor table, as `1` or `PROC:1`.
    pub table: Option<String>,
    /// Pipeline: how many microbatches pass through. Required.
    pub microbatches: Option<u32>,
    /// Pipeline: the order of each stage's steps.
    pub schedule: Option<PipelineSchedule>,
}

impl ReadOptions {
    /// An option that has no effect shows that the file is not what its user thinks.
    pub(crate) fn refuse_unused(&self, format: Format) -> Result<(), Error> {
        let given = [
            ("--graph", self.graph.is_some(), Format::Tgff),
            ("--table", self.table.is_some(), Format::Tgff),
            ("--microbatches", self.microbatches.is_some(), Format::Pipeline),
            ("--schedule", self.schedule.is_some(), Format::Pipeline),
        ];
        match given.into_iter().find(|&(_, set, owner)| set && owner != format) {
            None => Ok(()),
            Some((flag, _, owner)) => Err(Error::new(format!(
                "{flag} is for {} files, and this one is {}; leave it out",
                owner.name(),
                format.name()
            ))),
        }
    }
}

/// Reads an algorithm's name in any style: `cvx-speed`, `CVX-speed` or `ALGORITHM_CVX_SPEED`.
///
/// # Errors
///
/// If no algorithm has that name.
pub fn parse_algorithm(name: &str) -> Result<Algorithm, Error> {
    let is_named = |algorithm: &Algorithm| {
        let full = algorithm.as_str_name();
        same_key(full, name) || same_key(full.trim_start_matches("ALGORITHM_"), name)
    };
    (0..).map_while(|number| Algorithm::try_from(number).ok()).find(is_named).ok_or_else(|| {
        let names: Vec<_> = slackline_solver::Algorithm::ALL.iter().map(|a| a.name()).collect();
        Error::new(unknown("algorithm", name, &names))
    })
}
