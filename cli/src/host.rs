//! What a command runs in: a terminal, or a program that calls it.

use crate::failure::Failure;
use crate::units::Units;
use slackline_formats::{Document, ReadOptions};
use slackline_proto::v1::SolveResponse;
use std::path::Path;
use std::thread::JoinHandle;
use std::time::Duration;

/// The name that stands for standard input or output.
pub const STANDARD: &str = "-";

/// All that a command asks of its surroundings, but for files. It is called on the command's thread.
pub trait Host {
    /// Is told what was assumed or left out.
    fn note(&self, message: &str);

    /// Is told what may not be as the user meant it.
    fn warning(&self, message: &str);

    /// Whether to stop and answer with the best so far. Asked every 25 ms during a search. Once
    /// true, it stays true.
    fn is_interrupted(&self) -> bool;

    /// Is told that the input has been read, and that an interrupt should now end the search only.
    fn begin_search(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// Is told every 25 ms where a solve stands, and `None` when it has ended.
    fn progress(&self, _progress: Option<&Progress>) {}

    /// Is handed a solver's thread that has overrun and been told to stop. HiGHS may crash a
    /// process that runs its exit handlers before that thread has ended.
    fn left_behind(&self, _solver: JoinHandle<()>) {}

    /// The content of an input that is in memory, and is read in place of the file of this name.
    fn bytes(&self, _name: &Path) -> Option<&[u8]> {
        None
    }

    /// A problem that needs no parsing, and stands in place of the file of this name.
    fn document(
        &self,
        _name: &Path,
        _options: &ReadOptions,
    ) -> Option<Result<Document, slackline_formats::Error>> {
        None
    }

    /// Is given the output whose name is `-`.
    fn print(&self, _output: &[u8]) -> Result<(), Failure> {
        Err(Failure::bad_input("there is no standard output here; name a file"))
    }
}

/// Where a running solve stands.
pub struct Progress<'a> {
    /// Which solve it is, such as `point 2 of 11`.
    pub label: &'a str,
    /// How long it has run.
    pub elapsed: Duration,
    /// How long it may run.
    pub budget: Duration,
    /// Its latest report. A solve with a short budget makes none.
    pub latest: Option<&'a SolveResponse>,
    /// How to show its figures.
    pub units: Units,
}
