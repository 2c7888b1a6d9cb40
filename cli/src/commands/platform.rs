//! `slackline platform`

use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::output::Outputs;
use clap::builder::PossibleValuesParser;
use slackline_formats::{BUILT_IN_PLATFORMS, built_in_platform, linux_platform, read_platform};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  slackline platform show rk3399 > board.yaml
  sudo slackline platform detect -o here.yaml
  slackline solve tasks.csv --platform here.yaml --slack 2";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a built-in platform's file, with the sources of its figures
    #[command(after_help = EXAMPLES)]
    Show {
        /// The platform
        #[arg(ignore_case = true, value_parser = PossibleValuesParser::new(BUILT_IN_PLATFORMS))]
        name: String,
    },
    /// Write a platform file from Linux's cpufreq and energy-model folders
    #[command(after_help = EXAMPLES)]
    Detect {
        /// The folder that holds sys/, such as a copy of another machine's
        #[arg(long, value_name = "FOLDER", default_value = "/")]
        root: PathBuf,
        /// Where to write the file
        #[arg(short, long, value_name = "FILE", default_value = STANDARD)]
        output: PathBuf,
    },
}

pub fn run(args: &Args, host: &dyn Host) -> Result<(), Failure> {
    match &args.action {
        Action::Show { name } => host.print(built_in_platform(name).unwrap_or("").as_bytes()),
        Action::Detect { root, output } => {
            let outputs = Outputs::new([((), Some(output.as_path()))], &[])?;
            let (file, notes) = linux_platform(root).map_err(Failure::bad_input)?;
            read_platform(file.as_bytes()).map_err(|error| {
                Failure::bad_input(format_args!("the kernel's figures disagree: {}", error.message))
            })?;
            notes.iter().for_each(|note| host.note(note));
            outputs.write(host, |()| Ok(file.clone()))
        }
    }
}
