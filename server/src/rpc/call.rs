//! What a call's headers say.

use crate::shared::Shared;
use crate::survey::Method;
use http::HeaderMap;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tonic::Status;

/// How the messages that are marked as compressed were compressed.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Identity,
    Gzip,
    Unknown,
}

pub(super) struct Call {
    pub shared: Arc<Shared>,
    pub method: Method,
    pub began: Instant,
    pub deadline: Option<Instant>,
    pub encoding: Encoding,
    pub traced: bool,
    pub span: tracing::Span,
}

impl Call {
    pub fn new(shared: Arc<Shared>, method: Method, headers: &HeaderMap) -> Self {
        let began = Instant::now();
        let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
        let deadline = header("grpc-timeout").and_then(timeout).and_then(|t| began.checked_add(t));
        let encoding = match header("grpc-encoding") {
            None | Some("identity") => Encoding::Identity,
            Some("gzip") => Encoding::Gzip,
            Some(_) => Encoding::Unknown,
        };
        let traceparent = header("traceparent").filter(|text| is_traceparent(text));
        // At the highest level, so that every line that is logged carries it.
        let span = tracing::error_span!("call", method = method.name(), traceparent);
        Self { shared, method, began, deadline, encoding, traced: traceparent.is_some(), span }
    }

    /// Fails if the caller's deadline has passed.
    pub fn check_deadline(&self) -> Result<(), Status> {
        match self.deadline {
            Some(deadline) if deadline <= Instant::now() => Err(deadline_passed()),
            _ => Ok(()),
        }
    }

    /// Ends when the caller's deadline passes, if it has one.
    pub async fn expired(&self) -> Status {
        match self.deadline {
            Some(deadline) => tokio::time::sleep_until(deadline.into()).await,
            None => std::future::pending().await,
        }
        deadline_passed()
    }
}

fn deadline_passed() -> Status {
    Status::deadline_exceeded("the call's deadline passed")
}

/// Reads `grpc-timeout`: up to eight digits and a unit.
fn timeout(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}

/// Whether a header has the shape that W3C Trace Context gives it, and so is safe to log.
fn is_traceparent(text: &str) -> bool {
    text.split('-').map(str::len).eq([2, 32, 16, 2])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}
