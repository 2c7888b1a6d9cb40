//! A client's settings.

use crate::caller::Caller;
use crate::client::Client;
use crate::error::{ConfigError, root_cause};
use crate::replicas::{Replicas, Target};
use crate::tls::Tls;
use std::sync::Arc;
use std::time::Duration;
use tonic::transport::{Endpoint, Uri};

const DEFAULT_PORT: u16 = 50051;
const DEFAULT_CONNECT_TIMEOUT: Duration = Duration::from_secs(2);
const DEFAULT_RETRIES: u32 = 4;

/// Makes a [`Client`]. Start from [`Client::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    endpoints: Vec<String>,
    tls: Option<Tls>,
    connect_timeout: Duration,
    timeout: Option<Duration>,
    retries: u32,
}

impl Client {
    /// Starts a client of these endpoints: `HOST:PORT`, `http://HOST:PORT` or `https://HOST:PORT`.
    /// Every address of a host counts as a replica, and names are looked up again every 10 s.
    pub fn builder(endpoints: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        Builder {
            endpoints: endpoints.into_iter().map(Into::into).collect(),
            tls: None,
            connect_timeout: DEFAULT_CONNECT_TIMEOUT,
            timeout: None,
            retries: DEFAULT_RETRIES,
        }
    }
}

impl Builder {
    /// Uses TLS for every endpoint. Without this, only `https://` ones do, with the system's roots.
    pub fn tls(self, tls: Tls) -> Self {
        Self { tls: Some(tls), ..self }
    }

    /// How long a replica may show no sign of life before another is tried. The default is 2 s.
    /// Under a [`timeout`](Self::timeout), it is at most half of the time that is left.
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    /// The gRPC deadline of each [`Client::solve`], retries included. The default is none.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// How often a request that was refused or lost is sent again. The default is 4.
    pub fn retries(self, retries: u32) -> Self {
        Self { retries, ..self }
    }

    /// Checks the settings. Connections are made when they are first needed.
    ///
    /// # Errors
    ///
    /// If there is no endpoint, one is malformed, or a TLS file is unusable.
    pub fn build(self) -> Result<Client, ConfigError> {
        if self.endpoints.is_empty() {
            return Err(ConfigError(
                "no server is named: give one, such as localhost:50051".into(),
            ));
        }
        let targets = self.endpoints.iter().map(|endpoint| self.target(endpoint.trim()));
        let replicas = Replicas::new(targets.collect::<Result<_, _>>()?, self.connect_timeout);
        let Self { connect_timeout, timeout, retries, .. } = self;
        let replicas = Arc::new(replicas);
        Ok(Client(Caller { replicas, connect_timeout, timeout, retries, traceparent: None }))
    }

    fn target(&self, endpoint: &str) -> Result<Target, ConfigError> {
        let fault = |why: &str| ConfigError(format!("cannot use the server {endpoint:?}: {why}"));
        let malformed = || fault("give HOST:PORT, http://HOST:PORT or https://HOST:PORT");
        let (scheme, authority) = endpoint.split_once("://").unwrap_or(("", endpoint));
        let tls = match (scheme, &self.tls) {
            ("http", Some(_)) => return Err(fault("it says http://, but TLS is configured")),
            ("" | "http", None) => None,
            ("" | "https", tls) => Some(tls.clone().unwrap_or_default()),
            _ => return Err(malformed()),
        };
        let authority = authority.strip_suffix('/').unwrap_or(authority);
        let secure = if tls.is_some() { "https" } else { "http" };
        let origin: Uri = format!("{secure}://{authority}").parse().map_err(|_| malformed())?;
        let host = origin.host().filter(|host| !host.is_empty()).ok_or_else(malformed)?;
        let port = match authority.strip_prefix(host).ok_or_else(malformed)? {
            "" if scheme == "https" => 443,
            "" => DEFAULT_PORT,
            rest => rest.strip_prefix(':').and_then(|p| p.parse().ok()).ok_or_else(malformed)?,
        };
        let host = host.trim_matches(['[', ']']).to_owned();
        let tls = tls.map(|tls| tls.config(&host)).transpose()?;
        if let Some(tls) = &tls {
            let tried = Endpoint::from(origin.clone()).tls_config(tls.clone());
            tried.map_err(|error| fault(&format!("TLS: {}", root_cause(&error))))?;
        }
        Ok(Target { host, port, origin, tls })
    }
}
