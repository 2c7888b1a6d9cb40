//! `slackline convert`

use crate::failure::Failure;
use crate::host::{Host, STANDARD};
use crate::input::{ProblemArgs, SearchArgs};
use crate::output::Outputs;
use crate::render::encode;
use slackline_proto::v1::SolveRequest;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  slackline convert montage.dax --cores 16 --slack 2 -o request.json
  slackline convert camera.yaml |
    grpcurl -plaintext -d @ 127.0.0.1:50051 slackline.v1.SchedulerService/Solve";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where to write the request
    #[arg(short, long, value_name = "FILE", default_value = STANDARD)]
    output: PathBuf,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args, host: &dyn Host) -> Result<(), Failure> {
    let outputs = Outputs::new([((), Some(args.output.as_path()))], &args.problem.paths())?;
    let input = args.problem.load(host)?;
    let options = args.search.over(input.options.clone());
    let request = SolveRequest { problem: Some(input.problem), options };
    outputs.write(host, |()| encode::json(&request))
}
