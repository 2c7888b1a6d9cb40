//! A client's TLS settings.

use crate::error::ConfigError;
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};
use std::path::{Path, PathBuf};
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

/// Whom to trust, and who to say we are. The files are read by [`Builder::build`](crate::Builder::build).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tls {
    ca: Option<PathBuf>,
    identity: Option<(PathBuf, PathBuf)>,
    server_name: Option<String>,
}

impl Tls {
    /// Trusts the system's roots, and shows no certificate.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trusts the authorities in this PEM file, and not the system's.
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        Self { ca: Some(path.into()), ..self }
    }

    /// Shows this PEM certificate chain to a server that asks for one (mutual TLS).
    pub fn identity_files(self, certificate: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        Self { identity: Some((certificate.into(), key.into())), ..self }
    }

    /// Expects this name in the server's certificate, and not the endpoint's host.
    pub fn server_name(self, name: impl Into<String>) -> Self {
        Self { server_name: Some(name.into()), ..self }
    }

    pub(crate) fn config(&self, host: &str) -> Result<ClientTlsConfig, ConfigError> {
        let certificates = |path| read::<CertificateDer>(path, "certificate");
        let config =
            ClientTlsConfig::new().domain_name(self.server_name.as_deref().unwrap_or(host));
        let config = match &self.ca {
            Some(ca) => config.ca_certificate(Certificate::from_pem(certificates(ca)?)),
            None => config.with_native_roots(),
        };
        let Some((certificate, key)) = &self.identity else { return Ok(config) };
        let certificate = certificates(certificate)?;
        let key = read::<PrivateKeyDer>(key, "unencrypted private key")?;
        Ok(config.identity(Identity::from_pem(certificate, key)))
    }
}

fn read<T: PemObject>(path: &Path, what: &str) -> Result<Vec<u8>, ConfigError> {
    let file = path.display();
    let pem =
        std::fs::read(path).map_err(|why| ConfigError(format!("cannot read {file}: {why}")))?;
    T::from_pem_slice(&pem).map_err(|_| ConfigError(format!("{file} holds no PEM {what}")))?;
    Ok(pem)
}
