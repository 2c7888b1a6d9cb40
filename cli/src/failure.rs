//! How a command fails. Scripts rely on the exit codes, so they never change.

use slackline_client::{Code, Status};
use slackline_proto::v1::{Outcome, SolveResponse, StopReason};
use std::fmt::Display;

/// What the transport says when something else is listening, and what that means.
const WRONG_PORTS: [(&str, &str); 2] = [
    ("InvalidContentType", "; the server does not seem to use TLS"),
    ("grpc-status header missing", "; is that the port for metrics, and not for gRPC?"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Fault = 1,
    /// Also what the parser of the command line exits with.
    BadInput = 2,
    Infeasible = 3,
    NoPlanFound = 4,
    BrokenPlan = 5,
    Server = 6,
    Interrupted = 130,
}

impl Exit {
    /// The exit for an answer that holds no plan.
    pub fn without_plan(response: &SolveResponse) -> Self {
        match (response.outcome(), response.stop_reason()) {
            (Outcome::Infeasible, _) => Self::Infeasible,
            (_, StopReason::Interrupted) if crate::engine::interrupted() => Self::Interrupted,
            _ => Self::NoPlanFound,
        }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn new(exit: Exit, message: impl Display) -> Self {
        Self { exit, message: message.to_string() }
    }

    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Exit::BadInput, message)
    }

    pub fn in_file(name: &str, error: &slackline_formats::Error) -> Self {
        let line = error.line.map(|line| format!(":{line}")).unwrap_or_default();
        Self::bad_input(format_args!("{name}{line}: {}", error.message))
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let message = status.message();
        match status.code() {
            Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => {
                Self::bad_input(message)
            }
            Code::Internal => Self::new(Exit::Fault, format_args!("internal fault: {message}")),
            Code::Aborted => Self::new(Exit::Interrupted, message),
            code => {
                let hint = WRONG_PORTS.iter().find(|(sign, _)| message.contains(sign));
                let hint = hint.map_or("", |(_, hint)| hint);
                Self::new(Exit::Server, format_args!("no answer ({code:?}): {message}{hint}"))
            }
        }
    }
}
