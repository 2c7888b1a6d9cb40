//! Readers of task graph, platform and plan files, as people really save them.
//!
//! ```
//! use slackline_formats::{Format, ReadOptions, read_problem};
//!
//! let sheet = "Name;Work;Predecessors\nread;1,5;\nfilter;4;read\n";
//! let document = read_problem(sheet.as_bytes(), &ReadOptions::default())?;
//! assert_eq!(document.format, Format::Csv);
//! assert_eq!(document.problem.tasks[0].work, 1.5);
//! assert_eq!(document.problem.tasks[1].predecessors, [0]);
//! # Ok::<(), slackline_formats::Error>(())
//! ```

// Bytes, words and numbers.
mod decode;
mod error;
pub mod limits;
mod quantity;
mod vocabulary;
mod words;

// Syntaxes that several formats share.
mod sheet;
mod tree;
mod xml;

// What a problem file holds, and the ways to build that.
mod affinity;
mod document;
mod graph;
mod options;

// The formats.
mod detect;
mod linux;
mod plan;
mod platform;
mod read;
mod readers;
mod zeus;

pub use document::{Document, Step};
pub use error::Error;
pub use graph::{Attribute, AttributedGraph};
pub use linux::linux_platform;
pub use options::{
    DecimalMark, Format, PipelineSchedule, ReadOptions, parse_algorithm, parse_objective,
};
pub use plan::{PlanFile, read_plan};
pub use platform::{
    BUILT_IN_PLATFORMS, built_in_platform, default_cluster, read_platform, top_rate, top_speed,
};
pub use quantity::{Quantity, parse_quantity, parse_range};
pub use read::read_problem;
pub use zeus::zeus_schedule;
