//! The command line as a whole: its commands, and its exit code.

use crate::commands::{check, compare, convert, platform, solve, sweep};
use crate::console::Console;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  slackline solve workflow.dax --cores 16 --slack 2 --svg plan.svg
  slackline sweep tasks.csv --platform rk3399
  slackline serve --listen 127.0.0.1:50051

Exit codes:
  0    done
  1    an output could not be written, the server could not start, or an internal fault
  2    bad input: a flag, a file, or an algorithm that does not fit the problem
  3    no plan: it is proved that none exists
  4    no plan: none was found, though one may exist
  5    the plan given to check breaks a rule
  6    the server could not be reached, refused the work, or sent a plan that does not fit
  130  interrupted before there was a plan";

const SERVE_EXAMPLES: &str = "\
Examples:
  slackline serve
  slackline serve --listen 0.0.0.0:50051 --metrics-listen 0.0.0.0:9464";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  slackline completions bash > ~/.local/share/bash-completion/completions/slackline
  slackline completions zsh > ~/.zfunc/_slackline
  slackline completions fish > ~/.config/fish/completions/slackline.fish";

/// Finds the core, start time and speed of each task that meet a deadline on the least energy,
/// or that finish soonest.
#[derive(Parser)]
#[command(name = "slackline", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no notes or progress on standard error, only errors
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Plan a problem, and show or save the plan
    Solve(solve::Args),
    /// Print a problem as a SolveRequest in JSON, ready for grpcurl or ghz
    Convert(convert::Args),
    /// Verify anyone's plan, and list what it breaks
    Check(check::Args),
    /// Show what more time, more energy or more cores save
    Sweep(sweep::Args),
    /// Run every algorithm that applies, side by side with HEFT
    Compare(compare::Args),
    /// Print a built-in platform's file, or write one for a Linux machine
    Platform(platform::Args),
    /// Run the gRPC service
    #[command(after_help = SERVE_EXAMPLES)]
    Serve(slackline_server::Config),
    /// Print a shell's completion script
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

pub fn command() -> clap::Command {
    Cli::command()
}

/// Runs a command line, whose first argument is the program's name, and gives its exit code.
///
/// All output has been flushed by then. End the process with `_exit`, since HiGHS may still be
/// running on a thread that was given up on.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> i32 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            // If the stream is closed, there is nowhere left to complain.
            let _ = error.print();
            return error.exit_code();
        }
    };
    let console = Console::new(cli.quiet);
    match dispatch(cli.command, &console) {
        Ok(()) => 0,
        Err(failure) => {
            console.failure(&failure);
            failure.exit as i32
        }
    }
}

fn dispatch(chosen: Command, console: &Console) -> Result<(), Failure> {
    match chosen {
        Command::Solve(args) => solve::run(&args, console),
        Command::Convert(args) => convert::run(&args, console),
        Command::Check(args) => check::run(&args, console),
        Command::Sweep(args) => sweep::run(&args, console),
        Command::Compare(args) => compare::run(&args, console),
        Command::Platform(args) => platform::run(&args, console),
        Command::Serve(config) => {
            slackline_server::run(config).map_err(|error| Failure::new(Exit::Fault, error))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "slackline", &mut script);
            console.print(&script)
        }
    }
}
