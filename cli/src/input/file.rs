//! Reads an input file, and the flags that say how.

use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use slackline_formats::limits::MAX_FILE_BYTES;
use slackline_formats::{DecimalMark, Format, PipelineSchedule, ReadOptions};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct FileArgs {
    /// The file's format [default: told from its content]
    #[arg(long, ignore_case = true, value_parser = formats())]
    format: Option<Format>,
    /// The encoding of a file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// CSV: the decimal mark [default: told from the numbers]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// Which of several graphs, by number or name. Of graphs with periods, all or a list such as
    /// 0,2 plans one hyperperiod [default: the first; in YAML, all]
    #[arg(long, value_name = "WHICH", allow_negative_numbers = true)]
    graph: Option<String>,
    /// TGFF: the processor table, as 1 or PROC:1; all or a list makes each a cluster. SDF3: the
    /// type of processor [default: the first]
    #[arg(long, value_name = "WHICH", allow_negative_numbers = true)]
    table: Option<String>,
    /// The attribute or column that holds a task's work; none for work 1 at each node of a graph
    /// [default: told from its name]
    #[arg(long, value_name = "NAME")]
    work_from: Option<String>,
    /// The attribute or column that holds an edge's data, or none [default: told from its name]
    #[arg(long, value_name = "NAME")]
    data_from: Option<String>,
    /// Pipeline profile: how many microbatches make an iteration
    #[arg(long, value_name = "N")]
    microbatches: Option<u32>,
    /// Pipeline profile: the order of each stage's steps [default: 1f1b]
    #[arg(long, ignore_case = true)]
    schedule: Option<Schedule>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Schedule {
    #[value(name = "1f1b")]
    OneForwardOneBackward,
    Gpipe,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl FileArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.decimal = self.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        options.graph.clone_from(&self.graph);
        options.table.clone_from(&self.table);
        options.work_from.clone_from(&self.work_from);
        options.data_from.clone_from(&self.data_from);
        options.microbatches = self.microbatches;
        options.schedule = self.schedule.map(|schedule| match schedule {
            Schedule::OneForwardOneBackward => PipelineSchedule::OneForwardOneBackward,
            Schedule::Gpipe => PipelineSchedule::GPipe,
        });
        options
    }
}

/// A file as messages name it.
pub fn name(path: &Path) -> String {
    if path == Path::new(STANDARD) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// A file's bytes. One that is too large, or never ends, is read no further than the limit.
pub fn read<'h>(path: &Path, host: &'h dyn Host) -> Result<Cow<'h, [u8]>, Failure> {
    if let Some(bytes) = host.bytes(path) {
        return Ok(bytes.into());
    }
    let limit = MAX_FILE_BYTES as u64;
    let too_large = || {
        let size = limit >> 20;
        io::Error::other(format!("it is larger than {size} MiB, which is the limit; split it"))
    };
    let read = || {
        let source: Box<dyn Read> = if path == Path::new(STANDARD) {
            Box::new(io::stdin())
        } else if path.metadata()?.len() > limit {
            return Err(too_large());
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(limit + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes.into()) }
    };
    read().map_err(|error| Failure::bad_input(format_args!("cannot read {}: {error}", name(path))))
}
