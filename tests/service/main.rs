//! End-to-end tests of `slackline serve` and the client library, on loopback.
#![cfg(target_os = "linux")]

mod api;
mod authority;
mod lifecycle;
mod limits;
mod observing;
mod replicas;
mod silence;
mod support;
mod tls;

use support::Server;

const BINARY: &str = env!("CARGO_BIN_EXE_slackline");

fn serve(flags: &str) -> Server {
    Server::start(std::process::Command::new(BINARY), flags)
}

/// What a server that must not start says.
fn refuses_to_start(flags: &str) -> String {
    let mut command = std::process::Command::new("timeout");
    command.args(["60", BINARY, "serve"]).args(flags.split_whitespace());
    let output = command.envs(support::ANY_PORTS).output().unwrap();
    assert!(matches!(output.status.code(), Some(1..100)), "{flags}: {}", output.status);
    String::from_utf8(output.stderr).unwrap()
}
