//! What a caller may say about a file that the file does not say itself.

use crate::error::Error;
use crate::vocabulary::NOTHING;
use crate::words::{listed, same_key, unknown};
use slackline_proto::v1::{Algorithm, Objective};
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
    /// networkx's node-link data, in JSON or YAML.
    NodeLink,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// A task graph of SAGA or dag-bench, with its network.
    Saga,
    /// A Pegasus 5 workflow in YAML.
    Pegasus,
    /// A synchronous or cyclo-static dataflow graph of SDF3.
    Sdf3,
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
        Self::NodeLink,
        Self::GraphMl,
        Self::Gml,
        Self::Saga,
        Self::Pegasus,
        Self::Sdf3,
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
            Self::NodeLink => "node-link",
            Self::GraphMl => "graphml",
            Self::Gml => "gml",
            Self::Saga => "saga",
            Self::Pegasus => "pegasus",
            Self::Sdf3 => "sdf3",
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
    /// Which of several graphs, by its number or name. Of periodic graphs, `all` or a list such as
    /// `0,2` gives one hyperperiod.
    pub graph: Option<String>,
    /// TGFF: the processor table, as `1` or `PROC:1`; `all` or a list gives a cluster for each.
    /// SDF3: the type of processor.
    pub table: Option<String>,
    /// Pipeline: how many microbatches pass through. Required.
    pub microbatches: Option<u32>,
    /// Pipeline: the order of each stage's steps.
    pub schedule: Option<PipelineSchedule>,
    /// The attribute or column that holds each task's work. In a graph, `none` makes each work 1.
    pub work_from: Option<String>,
    /// The attribute or column that holds each edge's data, or `none`.
    pub data_from: Option<String>,
}

impl ReadOptions {
    /// An option that has no effect shows that the file is not what its user thinks.
    pub(crate) fn refuse_unused(&self, format: Format) -> Result<(), Error> {
        use Format::{Csv, Dax, Dot, Gml, GraphMl, Json, NodeLink, Pegasus, Pipeline, Saga};
        use Format::{Sdf3, Tgff, WfFormat, Yaml};
        let with_data = [Csv, Tgff, Dot, NodeLink, GraphMl, Gml, Saga];
        let with_work = [&with_data[..], &[Dax, WfFormat, Pegasus]].concat();
        let given: [(&str, bool, &[Format]); 6] = [
            ("--graph", self.graph.is_some(), &[Tgff, Dot, GraphMl, Gml, Yaml, Json]),
            ("--table", self.table.is_some(), &[Tgff, Sdf3]),
            ("--microbatches", self.microbatches.is_some(), &[Pipeline]),
            ("--schedule", self.schedule.is_some(), &[Pipeline]),
            ("--work-from", self.work_from.is_some(), &with_work),
            ("--data-from", self.data_from.is_some() && !self.drops_data(), &with_data),
        ];
        match given.into_iter().find(|(_, set, owners)| *set && !owners.contains(&format)) {
            None => Ok(()),
            Some((flag, _, owners)) => Err(Error::new(format!(
                "{flag} is for {} files, and this one is {}; leave it out",
                listed(owners.iter().map(|owner| owner.name().to_owned())),
                format.name()
            ))),
        }
    }

    /// Whether edges are to have no data, whatever the file says.
    pub(crate) fn drops_data(&self) -> bool {
        self.data_from.as_deref() == Some(NOTHING)
    }
}

/// Reads an objective's name in any style: `makespan` or `OBJECTIVE_MAKESPAN`.
///
/// # Errors
///
/// If no objective has that name.
pub fn parse_objective(name: &str) -> Result<Objective, Error> {
    let is_named = |objective: &Objective| names_value(name, objective.as_str_name());
    let found = (0..).map_while(|number| Objective::try_from(number).ok()).find(is_named);
    found.ok_or_else(|| Error::new(unknown("objective", name, &["energy", "makespan"])))
}

/// Whether `name` is that of an enum's value, with or without the enum's own name before it.
fn names_value(name: &str, full: &str) -> bool {
    same_key(full, name) || full.split_once('_').is_some_and(|(_, short)| same_key(short, name))
}

/// Reads an algorithm's name in any style: `cvx-speed`, `CVX-speed` or `ALGORITHM_CVX_SPEED`.
///
/// # Errors
///
/// If no algorithm has that name.
pub fn parse_algorithm(name: &str) -> Result<Algorithm, Error> {
    let is_named = |algorithm: &Algorithm| names_value(name, algorithm.as_str_name());
    (0..).map_while(|number| Algorithm::try_from(number).ok()).find(is_named).ok_or_else(|| {
        let names: Vec<_> = slackline_solver::Algorithm::ALL.iter().map(|a| a.name()).collect();
        Error::new(unknown("algorithm", name, &names))
    })
}
