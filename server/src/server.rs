//! The server's life: check the settings, bind, serve, drain.

use crate::config::Config;
use crate::error::Error;
use crate::listen::Certificates;
use crate::shared::{Phase, Shared};
use crate::{admin, listen, logging, rpc};
use slackline_proto::v1::scheduler_service_server::SERVICE_NAME;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::net::TcpListener;
use tokio::time::sleep;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

/// Calls that were sent before their client heard of the shutdown are admitted for this long.
const IN_TRANSIT: Duration = Duration::from_millis(50);
/// How long clients have to hang up once everything is answered.
const LINGER: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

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
    let tls = Certificates::load(&config)?;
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
        if let Some(certificates) = &tls {
            certificates.watch(shared.metrics.clone());
        }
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

/// Serves gRPC until `stop`, and then drains.
pub(crate) async fn serve(
    listener: TcpListener,
    tls: Option<Arc<Certificates>>,
    shared: Arc<Shared>,
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let health = HealthReporter::new();
    health.set_service_status(SERVICE_NAME, ServingStatus::Serving).await;
    let router = rpc::Router::new(shared.clone(), health.clone())?;
    let drained = async {
        stop.await;
        drain(&shared, health).await;
    };
    tokio::select! {
        () = listen::serve(listener, tls, router, shared.clone()) => {}
        () = drained => {}
    }
    Ok(())
}

/// Searches run on for a quarter of the grace period, those still queued share the second quarter,
/// and the rest is for solvers to stop and replies to be read.
async fn drain(shared: &Shared, mut health: HealthReporter) {
    let Config { shutdown_delay: delay, shutdown_grace: grace, .. } = shared.config;
    tracing::info!(?delay, ?grace, "shutting down");
    shared.enter(Phase::NotReady);
    for service in ["", SERVICE_NAME] {
        health.set_service_status(service, ServingStatus::NotServing).await;
    }
    sleep(delay).await;

    let began = Instant::now();
    let until = |share: f64| tokio::time::sleep_until((began + grace.mul_f64(share)).into());
    shared.pool.close_at(began + grace / 2);
    shared.enter(Phase::Leaving);
    sleep(IN_TRANSIT.min(grace / 8)).await;
    shared.enter(Phase::Draining);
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
