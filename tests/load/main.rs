//! Measures the service under load, against servers that it starts on loopback. It fails if a call
//! is lost or a plan is invalid; the figures are only reported. See docs/operating.md.

mod latency;
mod memory;
mod overload;
mod raw;
mod restarts;
#[allow(dead_code, unused_imports)]
#[path = "../service/support/mod.rs"]
mod support;

use clap::{Parser, ValueEnum};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use support::Server;

#[derive(Clone, Copy, ValueEnum)]
enum Experiment {
    /// A 10-task Solve beside a health check; answers beside their budgets and beside long ILPs
    Latency,
    /// The rate of plans at ten times the server's capacity
    Overload,
    /// Resident memory over a million requests
    Memory,
    /// Calls lost while two replicas are restarted and killed
    Restarts,
}

/// Measures the service under load.
#[derive(Parser)]
struct Setup {
    /// The experiments to run [default: all]
    experiments: Vec<Experiment>,
    /// The binary to measure
    #[arg(long, default_value = "target/release/slackline")]
    binary: PathBuf,
    /// Pin the servers to these CPUs, as taskset lists them
    #[arg(long)]
    server_cpus: Option<String>,
    /// Make every experiment this many times shorter
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100))]
    shorten: u32,
}

impl Setup {
    fn serve(&self, flags: &str) -> Server {
        let Some(cpus) = &self.server_cpus else {
            return Server::start(Command::new(&self.binary), flags);
        };
        let mut command = Command::new("taskset");
        command.args(["--cpu-list", cpus]).arg(&self.binary);
        Server::start(command, flags)
    }
}

fn quantile(times: &mut [Duration], share: f64) -> Duration {
    times.sort();
    times[((times.len() - 1) as f64 * share).round() as usize]
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let setup = Setup::parse();
    let chosen = &setup.experiments[..];
    for experiment in if chosen.is_empty() { Experiment::value_variants() } else { chosen } {
        match experiment {
            Experiment::Latency => latency::run(&setup).await,
            Experiment::Overload => overload::run(&setup).await,
            Experiment::Memory => memory::run(&setup).await,
            Experiment::Restarts => restarts::run(&setup).await,
        }
    }
}
