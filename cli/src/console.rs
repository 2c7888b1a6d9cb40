//! Results go to standard output, and all else to standard error. Colour follows `NO_COLOR`.

use crate::failure::{Exit, Failure};
use crate::render::text::printable;
use anstyle::{AnsiColor, Style};
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_WIDTH: usize = 80;

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// The columns that a chart or a line of progress may take.
pub fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let found = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
    asked.or_else(found).unwrap_or(DEFAULT_WIDTH).clamp(40, 160)
}

/// Says what may not be as the user meant it.
pub fn warning(message: &str) {
    if !is_quiet() {
        say(AnsiColor::Yellow.on_default(), "warning", message);
    }
}

/// Says what was assumed or left out.
pub fn note(message: &str) {
    if !is_quiet() {
        say(AnsiColor::Cyan.on_default(), "note", message);
    }
}

pub fn failure(failure: &Failure) {
    let label = match failure.exit {
        Exit::Infeasible | Exit::NoPlanFound | Exit::Interrupted => "no plan",
        _ => "error",
    };
    say(AnsiColor::Red.on_default(), label, &failure.message);
}

fn say(style: Style, label: &str, message: &str) {
    let style = style.bold();
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", printable(message));
}

/// Prints a result for people, with its colours where they are wanted.
pub fn styled(text: &str) -> Result<(), Failure> {
    write(anstream::stdout(), text.as_bytes())
}

/// Prints a result for programs, byte for byte.
pub fn data(bytes: &[u8]) -> Result<(), Failure> {
    write(io::stdout(), bytes)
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
