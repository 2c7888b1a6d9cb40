//! What unary calls and streams share: the settings, and one try at one replica.

use crate::replicas::{Lease, Replicas};
use crate::retry::Attempts;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{sleep, timeout};
use tonic::metadata::AsciiMetadataValue;
use tonic::{Request, Status};

/// A replica that is alive may take this long over a health check, if its CPU is throttled.
const SHORTEST_CHECK: Duration = Duration::from_millis(100);
/// Each call that meets a silent replica loses time, so it is passed over for long.
const REST_AFTER_SILENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Debug)]
pub(crate) struct Caller {
    pub replicas: Arc<Replicas>,
    pub connect_timeout: Duration,
    pub timeout: Option<Duration>,
    pub retries: u32,
    pub traceparent: Option<AsciiMetadataValue>,
}

impl Caller {
    pub fn request<T>(&self, message: T) -> Request<T> {
        let mut request = Request::new(message);
        if let Some(traceparent) = &self.traceparent {
            request.metadata_mut().insert("traceparent", traceparent.clone());
        }
        request
    }

    /// Waits for a call, unless its replica is silent for `patience` and there is another to try.
    ///
    /// A long solve is silent too. So halfway through `patience` the replica is sent a health check
    /// on the same connection, and any answer to that shows it to be alive.
    pub async fn unless_silent<T>(
        &self,
        call: impl Future<Output = Result<T, Status>>,
        lease: &Lease,
        attempts: &Attempts,
        patience: Duration,
    ) -> Result<T, Status> {
        let silence = async {
            sleep(patience / 2).await;
            if timeout(SHORTEST_CHECK.max(patience / 2), lease.check()).await.is_ok() {
                std::future::pending::<()>().await;
            }
            lease.rest(REST_AFTER_SILENCE);
            Status::unavailable(format!("cannot reach {}: it does not answer", lease.address()))
        };
        tokio::select! {
            biased;
            ended = call => ended,
            status = silence, if attempts.have_alternative(lease, self.retries) => Err(status),
        }
    }
}
