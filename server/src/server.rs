//! The server's life: check the settings, bind, serve, drain.

use crate::memory::Memory;
use crate::metrics::Metrics;
use crate::pool::{Pool, Solver};
use crate::{Config, Error, admin, listen, logging, rpc};
use slackline_proto::v1::scheduler_service_server::SERVICE_NAME;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, watch};
use tokio::time::sleep;
use tokio_rustls::TlsAcceptor;
use tonic::service::Routes;
use tonic::transport;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

/// What a stream that is being held back may have in transit. The connection's window is far
/// larger, so that such a stream does not hold back its neighbours.
const STREAM_WINDOW: u32 = 256 << 10;
const CONNECTION_WINDOW: u32 = 16 << 20;
/// High, so that overload shows as refusals and not as a hidden queue in the client.
const CALLS_PER_CONNECTION: u32 = 2048;
/// Pings find peers that vanished without closing, whose solves would otherwise run on.
const PING_INTERVAL: Duration = Duration::from_secs(30);
/// Calls that were sent before their client heard of the shutdown are admitted for this long.
const IN_TRANSIT: Duration = Duration::from_millis(50);
/// How long clients have to hang up once everything is answered.
const LINGER: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Serving,
    /// Probes fail, but requests are still admitted.
    NotReady,
    /// The port is closed, and clients have been told to go away.
    Leaving,
    /// Nothing more is admitted.
    Draining,
}

/// What every call needs.
pub(crate) struct Shared {
    pub config: Config,
    pub workers: usize,
    pub queue: usize,
    pub pool: Pool,
    pub memory: Arc<Memory>,
    pub metrics: Arc<Metrics>,
    pub streams: Arc<Semaphore>,
    pub connections: Arc<Semaphore>,
    phase: watch::Sender<Phase>,
}

impl Shared {
    pub fn new(config: Config, solver: Solver) -> Result<Arc<Self>, Error> {
        let (workers, queue) = (config.workers(), config.queue());
        let metrics = Arc::new(Metrics::new().map_err(Error::new)?);
        let pool = Pool::start(workers, queue, solver, &metrics)
            .map_err(|error| Error::caused("cannot start the workers", &error))?;
        Ok(Arc::new(Self {
            memory: Memory::new(config.max_memory),
            streams: Arc::new(Semaphore::new(config.max_streams as usize)),
            connections: Arc::new(Semaphore::new(config.max_connections as usize)),
            phase: watch::Sender::new(Phase::Serving),
            config,
            workers,
            queue,
            pool,
            metrics,
        }))
    }

    pub fn phase(&self) -> Phase {
        *self.phase.borrow()
    }

    pub async fn reached(&self, phase: Phase) {
        drop(self.phase.subscribe().wait_for(|&now| now >= phase).await);
    }
}

/// Serves until SIGTERM or SIGINT, answers what it has admitted, and returns.
///
/// It takes over the process: it starts its own runtime, log and signal handlers. If HiGHS is still
/// running once everything is answered, it ends the process with status 0 instead of returning,
/// since a normal exit would destroy C++ statics that are in use.
///
/// # Errors
///
/// If a TLS file is unusable, or an address cannot be bound.
pub fn run(config: Config) -> Result<(), Error> {
    let tls = listen::tls::acceptor(&config)?;
    let log = logging::start(&config);
    keep_freed_pages();
    let shared = Shared::new(config, slackline_proto::answer)?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(shared.workers.div_ceil(2))
        .max_blocking_threads(shared.workers + 1)
        .thread_name("network")
        .enable_all()
        .build()
        .map_err(|error| Error::caused("cannot start the runtime", &error))?;
    let served = runtime.block_on(async {
        let stop = stop_signal().map_err(|error| Error::caused("cannot catch signals", &error))?;
        let grpc = listen::bind("--listen", &shared.config.listen).await?;
        let admin = listen::bind("--metrics-listen", &shared.config.metrics_listen).await?;
        tracing::info!(
            grpc = %grpc.local_addr().map_err(Error::new)?,
            metrics = %admin.local_addr().map_err(Error::new)?,
            tls = shared.config.tls_cert.is_some(),
            workers = shared.workers,
            version = env!("CARGO_PKG_VERSION"),
            "listening",
        );
        tokio::spawn(admin::serve(admin, shared.clone()));
        serve(grpc, tls, shared.clone(), stop).await
    });
    runtime.shutdown_timeout(POLL);
    served?;
    tracing::info!("stopped");
    drop(log);
    if shared.pool.loads().any(|(_, load)| load.busy + load.overrunning > 0) {
        signal_hook::low_level::exit(0);
    }
    Ok(())
}

/// glibc returns freed memory to the kernel beyond twice the largest block freed so far, counting
/// blocks of up to 32 MiB. Freeing one such block spares large solves their page faults.
fn keep_freed_pages() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn transport(config: &Config) -> transport::Server {
    let mut server = transport::Server::builder()
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_concurrent_streams(CALLS_PER_CONNECTION)
        // Callers who give up together must not be taken for an attack and lose their connection.
        .http2_max_pending_accept_reset_streams(Some(CALLS_PER_CONNECTION as usize))
        .http2_keepalive_interval(Some(PING_INTERVAL));
    if !config.max_connection_age.is_zero() {
        server = server.max_connection_age(config.max_connection_age);
    }
    server
}

/// Serves gRPC until `stop`, and then drains.
pub(crate) async fn serve(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    shared: Arc<Shared>,
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let (health, health_service) = tonic_health::server::health_reporter();
    health.set_service_status(SERVICE_NAME, ServingStatus::Serving).await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(slackline_proto::FILE_DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_reflection::pb::v1::FILE_DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(
                tonic_reflection::pb::v1alpha::FILE_DESCRIPTOR_SET,
            )
            .include_reflection_service(false)
    };
    let routes = Routes::new(rpc::Scheduler(shared.clone()))
        .add_service(health_service)
        .add_service(reflection().build_v1().map_err(Error::new)?)
        .add_service(reflection().build_v1alpha().map_err(Error::new)?)
        .prepare();
    let connections = listen::connections(listener, tls, shared.clone());
    let leaving = shared.reached(Phase::Leaving);
    let transport = transport(&shared.config);
    let mut serving = pin!(transport.serve_with_incoming_shutdown(routes, connections, leaving));
    let drained = async {
        stop.await;
        drain(&shared, health).await;
    };
    tokio::select! {
        ended = &mut serving => ended.map_err(|error| Error::caused("cannot serve", &error)),
        () = drained => Ok(()),
    }
}

/// Searches run on for a quarter of the grace period, those still queued share the second quarter,
/// and the rest is for solvers to stop and replies to be read.
async fn drain(shared: &Shared, mut health: HealthReporter) {
    let Config { shutdown_delay: delay, shutdown_grace: grace, .. } = shared.config;
    tracing::info!(?delay, ?grace, "shutting down");
    shared.phase.send_replace(Phase::NotReady);
    for service in ["", SERVICE_NAME] {
        health.set_service_status(service, ServingStatus::NotServing).await;
    }
    sleep(delay).await;

    let began = Instant::now();
    let until = |share: f64| tokio::time::sleep_until((began + grace.mul_f64(share)).into());
    shared.pool.close_at(began + grace / 2);
    shared.phase.send_replace(Phase::Leaving);
    sleep(IN_TRANSIT.min(grace / 8)).await;
    shared.phase.send_replace(Phase::Draining);
    // This ends health watches, which would keep their connections open.
    for service in ["", SERVICE_NAME] {
        health.clear_service_status(service).await;
    }
    let hurry = async {
        until(0.25).await;
        shared.pool.hurry_searches();
        until(0.75).await;
        shared.pool.hurry_all();
        until(1.0).await;
    };
    let answered = async {
        while shared.memory.used() > 0 {
            sleep(POLL).await;
        }
        sleep(LINGER).await;
    };
    tokio::select! {
        () = hurry => tracing::warn!("the grace period ended with calls still open"),
        () = answered => {}
    }
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
