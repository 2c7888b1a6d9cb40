//! The servers behind a client's endpoints, and the choice among them.
//!
//! Each address of each name is a replica with a connection of its own, so a headless Kubernetes
//! Service is one endpoint. A call goes to the replica with the fewest calls in progress.

use crate::error::root_cause;
use slackline_proto::v1::scheduler_service_client::SchedulerServiceClient;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tonic::Status;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint, Uri};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;

/// How often names are looked up again, and how often while a replica is failing.
const REFRESH: Duration = Duration::from_secs(10);
const REFRESH_AFTER_FAILURE: Duration = Duration::from_secs(1);
/// A replica that could not be reached is passed over for this long, while there are others.
pub(crate) const REST: Duration = Duration::from_secs(1);
/// Pings find a replica that vanished without closing its connection, within twice this time.
const PING: Duration = Duration::from_secs(5);

/// One endpoint, as configured.
#[derive(Debug)]
pub(crate) struct Target {
    pub host: String,
    pub port: u16,
    pub origin: Uri,
    pub tls: Option<ClientTlsConfig>,
}

#[derive(Debug)]
pub(crate) struct Replicas {
    targets: Vec<Target>,
    connect_timeout: Duration,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    replicas: Vec<Arc<Replica>>,
    /// When the last look-up began.
    refreshed: Option<Instant>,
    /// Breaks ties in turn.
    turn: usize,
}

#[derive(Debug)]
struct Replica {
    target: usize,
    address: SocketAddr,
    channel: Channel,
    calls: AtomicUsize,
    resting_until: Mutex<Option<Instant>>,
}

/// One call's use of a replica.
#[derive(Debug)]
pub(crate) struct Lease {
    replica: Arc<Replica>,
    /// How many replicas there were to choose from.
    pub choices: usize,
}

impl Replicas {
    pub fn new(targets: Vec<Target>, connect_timeout: Duration) -> Self {
        Self { targets, connect_timeout, state: Mutex::default() }
    }

    /// Chooses a replica, if possible one that is not among those `tried`, or was least lately.
    pub async fn choose(self: &Arc<Self>, tried: &[SocketAddr]) -> Result<Lease, Status> {
        let mut fault = None;
        if lock(&self.state).replicas.is_empty() {
            fault = self.refresh().await;
        }
        let mut state = lock(&self.state);
        let interval = if tried.is_empty() { REFRESH } else { REFRESH_AFTER_FAILURE };
        if state.refreshed.is_none_or(|time| time.elapsed() >= interval) {
            state.refreshed = Some(Instant::now());
            let replicas = self.clone();
            tokio::spawn(async move { replicas.refresh().await });
        }
        state.turn = state.turn.wrapping_add(1);
        let now = Some(Instant::now());
        let choices = state.replicas.len();
        let in_turn = state.replicas.iter().cycle().skip(state.turn % choices.max(1)).take(choices);
        let best = in_turn.min_by_key(|replica| {
            let resting = *lock(&replica.resting_until) > now;
            let last_tried = tried.iter().rposition(|&address| address == replica.address);
            (last_tried, resting, replica.calls.load(Relaxed))
        });
        let replica =
            best.cloned().ok_or_else(|| Status::unavailable(fault.unwrap_or_default()))?;
        replica.calls.fetch_add(1, Relaxed);
        Ok(Lease { replica, choices })
    }

    /// Looks up every name. One that fails keeps the replicas that it had, and is told.
    async fn refresh(&self) -> Option<String> {
        lock(&self.state).refreshed = Some(Instant::now());
        let mut fault = None;
        for (index, Target { host, port, .. }) in self.targets.iter().enumerate() {
            let updated = match tokio::net::lookup_host((host.as_str(), *port)).await {
                Ok(addresses) => self.update(index, &addresses.collect::<Vec<_>>()),
                Err(error) => Err(error.to_string()),
            };
            fault = fault.or(updated.err().map(|why| format!("cannot reach {host}:{port}: {why}")));
        }
        fault
    }

    fn update(&self, target: usize, addresses: &[SocketAddr]) -> Result<(), String> {
        let replicas = &mut lock(&self.state).replicas;
        replicas.retain(|known| known.target != target || addresses.contains(&known.address));
        for &address in addresses {
            if !replicas.iter().any(|known| known.target == target && known.address == address) {
                let channel = self.channel(target, address).map_err(|error| root_cause(&error))?;
                let (calls, resting_until) = Default::default();
                replicas.push(Arc::new(Replica { target, address, channel, calls, resting_until }));
            }
        }
        Ok(())
    }

    fn channel(
        &self,
        target: usize,
        address: SocketAddr,
    ) -> Result<Channel, tonic::transport::Error> {
        let Target { origin, tls, .. } = &self.targets[target];
        let scheme = origin.scheme_str().unwrap_or("http");
        let mut endpoint = Endpoint::from_shared(format!("{scheme}://{address}"))?
            .origin(origin.clone())
            .connect_timeout(self.connect_timeout)
            .http2_keep_alive_interval(PING)
            .keep_alive_timeout(PING);
        if let Some(tls) = tls {
            endpoint = endpoint.tls_config(tls.clone().timeout(self.connect_timeout))?;
        }
        Ok(endpoint.connect_lazy())
    }
}

impl Lease {
    pub fn stub(&self) -> SchedulerServiceClient<Channel> {
        let channel = self.replica.channel.clone();
        SchedulerServiceClient::new(channel).max_decoding_message_size(usize::MAX)
    }

    /// Ends when a health check does, however it does.
    pub async fn check(&self) {
        let mut health = HealthClient::new(self.replica.channel.clone());
        drop(health.check(HealthCheckRequest::default()).await);
    }

    pub fn address(&self) -> SocketAddr {
        self.replica.address
    }

    /// Has other calls pass over this replica for a while.
    pub fn rest(&self, time: Duration) {
        let mut until = lock(&self.replica.resting_until);
        *until = (*until).max(Some(Instant::now() + time));
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.replica.calls.fetch_sub(1, Relaxed);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
