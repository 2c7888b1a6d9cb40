//! What the Python package calls, so that it runs the same code as the command. Any release may
//! change all of it.
//!
//! [`solve`], [`check`] and [`sweep`] take the arguments that follow the command's name. They print
//! nothing, catch no signal and keep no global state: the [`Host`] gets their notes, may hold their
//! inputs in memory, and says when to stop. Files that flags such as `--svg` name are written.

pub use crate::commands::check::{Checked, Totals};
pub use crate::commands::solved::Solved;
pub use crate::commands::sweep::Swept;
pub use crate::failure::{Exit, Failure, Place};
pub use crate::host::{Host, Progress};
pub use crate::program::run;
pub use crate::render::curve::SweptPoint;
pub use crate::units::Units;

use crate::commands;
use std::ffi::OsString;

/// What follows the cause in an error about the flags is for a shell's user only.
const ENDINGS: [&str; 2] = ["\n\nUsage:", "\n\nFor more information"];

/// `slackline solve`. Having no plan is no failure here: see [`Solved::no_plan`].
pub fn solve(arguments: &[OsString], host: &dyn Host) -> Result<Solved, Failure> {
    commands::solve::execute(&parse(arguments)?, host)
}

/// `slackline check`. A plan that breaks rules is no failure here: see [`Checked::verdict`].
pub fn check(arguments: &[OsString], host: &dyn Host) -> Result<Checked, Failure> {
    commands::check::execute(&parse(arguments)?, host)
}

/// `slackline sweep`. Having no plan at any point is no failure here: see [`Swept::no_plan`].
pub fn sweep(arguments: &[OsString], host: &dyn Host) -> Result<Swept, Failure> {
    commands::sweep::execute(&parse(arguments)?, host)
}

/// The whole command line, with a subcommand for each command and all their flags.
pub fn command() -> clap::Command {
    crate::program::command()
}

fn parse<A: clap::Args>(arguments: &[OsString]) -> Result<A, Failure> {
    let command = clap::Command::new("slackline").no_binary_name(true).disable_help_flag(true);
    let matches = A::augment_args(command).try_get_matches_from(arguments);
    matches.and_then(|mut matches| A::from_arg_matches_mut(&mut matches)).map_err(|error| {
        let text = error.to_string();
        let cause =
            ENDINGS.iter().fold(&text[..], |text, end| text.split(end).next().unwrap_or(text));
        let cause: Vec<_> = cause.trim_start_matches("error: ").split_whitespace().collect();
        Failure::bad_input(cause.join(" "))
    })
}
