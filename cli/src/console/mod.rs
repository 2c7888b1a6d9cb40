//! The terminal as a command's host. Results go to standard output, and all else to standard
//! error. Colour follows `NO_COLOR`.

mod progress;

use crate::failure::{Exit, Failure};
use crate::host::{Host, Progress};
use crate::text::printable;
use anstyle::{AnsiColor, Style};
use progress::ProgressLine;
use std::cell::RefCell;
use std::io::{self, ErrorKind, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_WIDTH: usize = 80;
const WIDTHS: RangeInclusive<usize> = 40..=160;

pub struct Console {
    /// Whether standard error gets errors only.
    is_quiet: bool,
    interrupted: Arc<AtomicBool>,
    progress: RefCell<ProgressLine>,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        Self { is_quiet, interrupted: Arc::default(), progress: RefCell::default() }
    }

    /// The columns that a chart or a line of progress may take.
    pub fn width(&self) -> usize {
        let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let found = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
        asked.or_else(found).unwrap_or(DEFAULT_WIDTH).clamp(*WIDTHS.start(), *WIDTHS.end())
    }

    /// Prints a result for people, with its colours where they are wanted.
    pub fn styled(&self, text: &str) -> Result<(), Failure> {
        write(anstream::stdout(), text.as_bytes())
    }

    pub fn failure(&self, failure: &Failure) {
        let label = match failure.exit {
            Exit::Infeasible | Exit::NoPlanFound | Exit::Interrupted => "no plan",
            _ => "error",
        };
        say(AnsiColor::Red.on_default(), label, &failure.to_string());
    }
}

impl Host for Console {
    fn note(&self, message: &str) {
        if !self.is_quiet {
            say(AnsiColor::Cyan.on_default(), "note", message);
        }
    }

    fn warning(&self, message: &str) {
        if !self.is_quiet {
            say(AnsiColor::Yellow.on_default(), "warning", message);
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    fn begin_search(&self) -> Result<(), Failure> {
        let flag = Arc::clone(&self.interrupted);
        signal_hook::flag::register(signal_hook::consts::SIGINT, flag).map(drop).map_err(|error| {
            Failure::new(Exit::Fault, format_args!("cannot catch Ctrl-C: {error}"))
        })
    }

    fn progress(&self, progress: Option<&Progress>) {
        let mut line = self.progress.borrow_mut();
        match progress {
            Some(progress) if !self.is_quiet => line.show(progress, || self.width()),
            _ => line.clear(|| self.width()),
        }
    }

    fn print(&self, output: &[u8]) -> Result<(), Failure> {
        write(io::stdout(), output)
    }
}

fn say(style: Style, label: &str, message: &str) {
    let style = style.bold();
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", printable(message));
}

fn write(mut stream: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(Exit::Fault, format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
