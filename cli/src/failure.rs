//! How a command fails. Scripts rely on the exit codes, so they never change.

use slackline_client::{Code, Status};
use std::fmt::{self, Display};

/// What the transport says when something else is listening, and what that means.
const WRONG_PORTS: [(&str, &str); 2] = [
    ("InvalidContentType", "; the server does not seem to use TLS"),
    ("grpc-status header missing", "; is that the port for metrics, and not for gRPC?"),
];

/// The kind of a failure, as its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// An output could not be written, the server could not start, or there is a bug.
    Fault = 1,
    /// A flag or a file is wrong. Also what the parser of the command line exits with.
    BadInput = 2,
    /// It is proved that no plan exists.
    Infeasible = 3,
    /// No plan was found, though one may exist.
    NoPlanFound = 4,
    /// The plan given to `check` breaks a rule.
    BrokenPlan = 5,
    /// The server could not be reached, refused the work, or sent a plan that does not fit.
    Server = 6,
    /// Interrupted before there was a plan.
    Interrupted = 130,
}

/// Why a command failed. It displays as its place and its message.
#[derive(Clone, Debug)]
pub struct Failure {
    /// Its kind.
    pub exit: Exit,
    /// The cause and the mend.
    pub message: String,
    /// Where the cause is, if in an input.
    pub place: Option<Place>,
}

/// A place in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The input's name.
    pub file: String,
    /// From 1, unless the cause is the whole input.
    pub line: Option<usize>,
}

impl Failure {
    /// A failure that is no input's.
    pub fn new(exit: Exit, message: impl Display) -> Self {
        Self { exit, message: message.to_string(), place: None }
    }

    /// A failure of the kind [`Exit::BadInput`].
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Exit::BadInput, message)
    }

    /// A fault that a reader found.
    pub fn in_file(name: &str, error: &slackline_formats::Error) -> Self {
        Self::bad_input(&error.message).at(name, error.line)
    }

    /// The same failure, at a place in an input.
    pub fn at(self, file: &str, line: Option<usize>) -> Self {
        Self { place: Some(Place { file: file.to_owned(), line }), ..self }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(Place { file, line: Some(line) }) => write!(f, "{file}:{line}: {}", self.message),
            Some(Place { file, line: None }) => write!(f, "{file}: {}", self.message),
            None => f.write_str(&self.message),
        }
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
            Code::DataLoss => Self::new(Exit::Server, message),
            code => {
                let hint = WRONG_PORTS.iter().find(|(sign, _)| message.contains(sign));
                let hint = hint.map_or("", |(_, hint)| hint);
                Self::new(Exit::Server, format_args!("no answer ({code:?}): {message}{hint}"))
            }
        }
    }
}
