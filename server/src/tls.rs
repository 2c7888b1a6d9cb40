//! Reads the TLS files, so that a fault in one is told with its flag and name.

use crate::{Config, Error};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};
use std::path::Path;
use std::time::Duration;
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig};

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);

/// Adds TLS to a server, if it is configured.
pub(crate) fn apply(server: Server, config: &Config) -> Result<Server, Error> {
    let (Some(cert), Some(key)) = (&config.tls_cert, &config.tls_key) else { return Ok(server) };
    let identity = Identity::from_pem(
        read::<CertificateDer>("--tls-cert", cert, "certificate")?,
        read::<PrivateKeyDer>("--tls-key", key, "unencrypted private key")?,
    );
    let mut tls = ServerTlsConfig::new().identity(identity).timeout(HANDSHAKE_TIMEOUT);
    let mut files = format!("--tls-cert {} with --tls-key {}", cert.display(), key.display());
    if let Some(ca) = &config.tls_client_ca {
        let pem = read::<CertificateDer>("--tls-client-ca", ca, "certificate")?;
        tls = tls.client_ca_root(Certificate::from_pem(pem));
        files += &format!(" and --tls-client-ca {}", ca.display());
    }
    server.tls_config(tls).map_err(|error| {
        let cause = std::error::Error::source(&error).unwrap_or(&error);
        Error::caused(format!("cannot use {files}"), cause)
    })
}

fn read<T: PemObject>(flag: &str, path: &Path, what: &str) -> Result<Vec<u8>, Error> {
    let file = format!("{flag} {}", path.display());
    let pem = std::fs::read(path)
        .map_err(|error| Error::caused(format!("cannot read {file}"), &error))?;
    T::from_pem_slice(&pem).map_err(|_| Error::new(format!("{file} holds no PEM {what}")))?;
    Ok(pem)
}
