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

mod dax;
mod decode;
mod detect;
mod document;
mod dot;
mod error;
mod graph;
pub mod limits;
mod linux;
mod options;
mod pipeline;
mod plan;
mod platform;
mod quantity;
mod sheet;
mod stg;
mod task_list;
mod tgff;
mod tree;
mod typed;
mod wfformat;
mod words;

pub use document::Document;
pub use error::Error;
pub use linux::linux_platform;
pub use options::{DecimalMark, Format, PipelineSchedule, ReadOptions, parse_algorithm};
pub use plan::{PlanFile, read_plan};
pub use platform::{BUILT_IN_PLATFORMS, built_in_platform, read_platform, top_speed};
pub use quantity::{Quantity, parse_quantity, parse_range};

/// Reads a problem, or the part of one that its format holds.
///
/// # Errors
///
/// The first fault in the file, with its line and its mend.
pub fn read_problem(bytes: &[u8], options: &ReadOptions) -> Result<Document, Error> {
    let (text, assumption) = decode::decode(bytes, options.encoding.as_deref())?;
    let mut document = read_text(&text, options).map_err(|error| match &assumption {
        // A wrong guess may be the cause: Shift JIS, for one, holds the bytes of backslashes.
        Some(guess) => Error { message: format!("{} [{guess}]", error.message), ..error },
        None => error,
    })?;
    options.refuse_unused(document.format)?;
    document.warnings.splice(0..0, assumption);
    document.warn_of_mixed_work();
    Ok(document)
}

fn read_text(text: &str, options: &ReadOptions) -> Result<Document, Error> {
    let format = options.format.map_or_else(|| detect::detect(text), Ok)?;
    match format {
        Format::Dax => dax::read(text),
        Format::Stg => stg::read(text),
        Format::Dot => dot::read(text),
        Format::Tgff => tgff::read(text, options),
        Format::Csv => task_list::read(text, options),
        Format::Pipeline => pipeline::read(text, options),
        Format::WfFormat => wfformat::read(&tree::json(text)?),
        Format::Yaml => typed::read(&tree::yaml(text)?, format),
        Format::Json => {
            let root = tree::json(text)?;
            if options.format.is_none() && root.get("workflow").is_some() {
                wfformat::read(&root)
            } else {
                typed::read(&root, format)
            }
        }
    }
}
