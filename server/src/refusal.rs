//! Every way in which the server turns a request away, and the status for each.

use bytesize::ByteSize;
use std::time::Duration;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

/// The hint where nothing better is known: one default budget.
const RETRY_AFTER: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub(crate) enum Refusal {
    QueueFull {
        retry_after: Duration,
    },
    MemoryFull,
    TooManyStreams,
    /// Other requests left this one too little of its budget to find any plan.
    NoTime,
    ShuttingDown,
    /// Too large ever to be admitted.
    OverLimit(String),
}

impl Refusal {
    /// The values of the `reason` label. A refused connection has no status to go with it.
    pub const REASONS: [&str; 8] =
        ["queue", "memory", "streams", "no_time", "shutdown", "limit", "connections", "handshake"];

    pub fn over_size(what: &str, bytes: usize, limit: usize, flag: &str) -> Self {
        let (bytes, limit) = (ByteSize(bytes as u64), ByteSize(limit as u64));
        Self::OverLimit(format!(
            "the request is too large: {what} {bytes}, and this server's limit is {limit} ({flag})"
        ))
    }

    pub fn reason(&self) -> &'static str {
        match self {
            Self::QueueFull { .. } => "queue",
            Self::MemoryFull => "memory",
            Self::TooManyStreams => "streams",
            Self::NoTime => "no_time",
            Self::ShuttingDown => "shutdown",
            Self::OverLimit(_) => "limit",
        }
    }

    pub fn status(self) -> Status {
        match self {
            Self::QueueFull { retry_after } => busy("its queue is full", retry_after),
            Self::MemoryFull => busy("its memory for requests is taken", RETRY_AFTER),
            Self::TooManyStreams => busy("it has as many open streams as it allows", RETRY_AFTER),
            Self::NoTime => busy("other requests left too little of the budget", RETRY_AFTER),
            Self::ShuttingDown => Status::unavailable("the server is shutting down: try another"),
            Self::OverLimit(message) => Status::invalid_argument(message),
        }
    }
}

/// Gives the hint three times: for people, for programs, and for gRPC's own retry policies.
fn busy(why: &str, retry_after: Duration) -> Status {
    let millis = retry_after.as_millis() as u64;
    let mut status = Status::with_error_details(
        Code::ResourceExhausted,
        format!("the server is busy, as {why}: retry in {millis} ms, or on another server"),
        ErrorDetails::with_retry_info(Some(Duration::from_millis(millis))),
    );
    status.metadata_mut().insert("grpc-retry-pushback-ms", millis.into());
    status
}

/// Why a request got no answer.
#[derive(Debug)]
pub(crate) enum Failure {
    Refused(Refusal),
    Failed(Status),
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self::Failed(status)
    }
}

impl Failure {
    pub fn status(self) -> Status {
        match self {
            Self::Refused(refusal) => refusal.status(),
            Self::Failed(status) => status,
        }
    }

    pub fn malformed(cause: impl std::fmt::Display) -> Self {
        Status::invalid_argument(format!("the request is not a valid message: {cause}")).into()
    }
}
