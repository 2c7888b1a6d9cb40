//! `/metrics`, `/livez` and `/readyz`, over plain HTTP: Kubernetes' gRPC probes cannot speak TLS.

use crate::listen;
use crate::shared::{Phase, Shared};
use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::routing::get;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;

/// The exporter keeps every sample until it is asked to sort them into buckets.
const UPKEEP: Duration = Duration::from_millis(250);
const TEXT_FORMAT: &str = "text/plain; version=0.0.4; charset=utf-8";

pub(crate) async fn serve(listener: TcpListener, shared: Arc<Shared>) {
    let exporter = shared.metrics.exporter();
    let upkeep = async {
        loop {
            tokio::time::sleep(UPKEEP).await;
            exporter.run_upkeep();
        }
    };
    let metrics = async |State(shared): State<Arc<Shared>>| {
        set_gauges(&shared);
        ([(header::CONTENT_TYPE, TEXT_FORMAT)], shared.metrics.exporter().render())
    };
    let ready = async |State(shared): State<Arc<Shared>>| match shared.phase() {
        Phase::Serving => (StatusCode::OK, "ok\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "shutting down\n"),
    };
    let routes = Router::new()
        .route("/metrics", get(metrics))
        .route("/livez", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .with_state(shared.clone());
    // Without the timeout, silent peers could take all the file descriptors that gRPC needs too.
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(shared.config.handshake_timeout);
    let accept = async {
        loop {
            let (socket, _) = listen::accept(&listener).await;
            let routes = TowerToHyperService::new(routes.clone());
            tokio::spawn(http.serve_connection(TokioIo::new(socket), routes));
        }
    };
    tokio::join!(accept, upkeep);
}

fn set_gauges(shared: &Shared) {
    let Shared { config, metrics, .. } = shared;
    for (lane, load) in shared.pool.loads() {
        let set = |name, help, value: usize| {
            metrics.gauge(name, help, &[("lane", lane.name())]).set(value as f64);
        };
        set("slackline_queue_depth", "Requests waiting for a worker.", load.waiting);
        set("slackline_queue_capacity", "Requests that may wait.", shared.queue);
        set("slackline_busy_workers", "Solves that a caller waits for.", load.busy);
        set("slackline_workers", "Solves that may run at once.", shared.workers);
        set("slackline_overrunning_workers", "Solves that are yet to stop.", load.overrunning);
    }
    let set = |name, help, value: usize| metrics.gauge(name, help, &[]).set(value as f64);
    let streams = config.max_streams as usize - shared.streams.available_permits();
    let connections = config.max_connections as usize - shared.connections.available_permits();
    let ready = shared.phase() == Phase::Serving;
    set("slackline_open_streams", "Stream calls that are open.", streams);
    set("slackline_open_connections", "gRPC connections that are open.", connections);
    set("slackline_memory_reserved_bytes", "Held for requests and replies.", shared.memory.used());
    set("slackline_memory_limit_bytes", "The most that may be held.", config.max_memory);
    set("slackline_ready", "1 while serving, 0 while shutting down.", ready.into());
    if let Some(bytes) = resident_bytes() {
        set("process_resident_memory_bytes", "Resident memory of the process.", bytes);
    }
    let version = [("version", env!("CARGO_PKG_VERSION"))];
    metrics.gauge("slackline_build_info", "Always 1; names the release.", &version).set(1.0);
}

fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.trim().strip_suffix("kB")?.trim().parse::<usize>().ok()? * 1024)
}
