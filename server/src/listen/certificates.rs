//! Keeps TLS in step with its files. Connections that are open keep what they began with.
//!
//! The files are read again each second and compared. That costs microseconds, and unlike a watch
//! on them it sees every way of changing them, such as Kubernetes' swap of a symbolic link.

use super::tls::{Files, Paths, Tls};
use crate::config::Config;
use crate::error::Error;
use crate::metrics::Metrics;
use crate::sync::lock;
use std::sync::{Arc, Mutex};
use std::time::{Duration, UNIX_EPOCH};
use tokio_rustls::TlsAcceptor;

const INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct Certificates {
    paths: Paths,
    current: Mutex<Arc<(Files, Tls)>>,
}

impl Certificates {
    /// `None` if TLS is off.
    pub fn load(config: &Config) -> Result<Option<Arc<Self>>, Error> {
        let Some(paths) = Paths::of(config) else { return Ok(None) };
        let files = paths.read()?;
        let tls = files.parse()?;
        Ok(Some(Arc::new(Self { paths, current: Mutex::new(Arc::new((files, tls))) })))
    }

    pub(super) fn acceptor(&self) -> TlsAcceptor {
        lock(&self.current).1.acceptor.clone()
    }

    /// Reports on the certificate now, and from then on takes up changed files.
    pub fn watch(self: &Arc<Self>, metrics: Arc<Metrics>) {
        let mut reported = self.report(&metrics, None, &[]);
        let certificates = self.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(INTERVAL).await;
                let reloading = certificates.clone();
                let Ok(reloaded) = tokio::task::spawn_blocking(move || reloading.reload()).await
                else {
                    continue;
                };
                reported = certificates.report(&metrics, reloaded.err(), &reported);
            }
        });
    }

    fn reload(&self) -> Result<(), Error> {
        let (old_files, old) = &*lock(&self.current).clone();
        let files = self.paths.read()?;
        if files == *old_files {
            return Ok(());
        }
        let new = files.parse()?;
        if let (None, Some(fault)) = (old.date_fault(), new.date_fault()) {
            return Err(fault);
        }
        let expires = humantime::format_rfc3339_seconds(new.not_after);
        *lock(&self.current) = Arc::new((files, new));
        tracing::info!(%expires, "reloaded the TLS files");
        Ok(())
    }

    /// Sets the metrics, and logs each fault that was not `reported` last time. Returns the faults.
    fn report(&self, metrics: &Metrics, reload: Option<Error>, reported: &[String]) -> Vec<String> {
        let (_, tls) = &*lock(&self.current).clone();
        let expiry = tls.not_after.duration_since(UNIX_EPOCH).unwrap_or_default();
        let set = |name, help, value: f64| metrics.gauge(name, help, &[]).set(value);
        set(
            "slackline_tls_expiry_timestamp_seconds",
            "When the first certificate of the served chain expires.",
            expiry.as_secs_f64(),
        );
        set(
            "slackline_tls_reload_failing",
            "1 while the TLS files are unusable and earlier ones are served.",
            reload.is_some().into(),
        );
        let faults = [
            reload.map(|fault| format!("keeping the old TLS files: {fault}")),
            tls.date_fault().map(|fault| format!("clients will refuse this server: {fault}")),
        ];
        let faults: Vec<_> = faults.into_iter().flatten().collect();
        for fault in faults.iter().filter(|fault| !reported.contains(fault)) {
            tracing::error!("{fault}");
        }
        faults
    }
}
