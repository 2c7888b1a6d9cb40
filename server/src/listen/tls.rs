//! Reads the TLS files, so that a fault in one is told with its flag and name.

use crate::{Config, Error};
use std::path::Path;
use std::sync::Arc;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{RootCertStore, ServerConfig, crypto};

/// The server's side of TLS, if it is configured.
pub(crate) fn acceptor(config: &Config) -> Result<Option<TlsAcceptor>, Error> {
    let (Some(cert), Some(key)) = (&config.tls_cert, &config.tls_key) else { return Ok(None) };
    let chain = read::<CertificateDer>("--tls-cert", cert, "certificate")?;
    let secret = read::<PrivateKeyDer>("--tls-key", key, "unencrypted private key")?.swap_remove(0);
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but builds with cargo alone"
    )]
    let provider = Arc::new(crypto::ring::default_provider());
    let verifier = match &config.tls_client_ca {
        None => WebPkiClientVerifier::no_client_auth(),
        Some(ca) => {
            let unusable = format!("cannot use --tls-client-ca {}", ca.display());
            let mut roots = RootCertStore::empty();
            for root in read::<CertificateDer>("--tls-client-ca", ca, "certificate")? {
                roots.add(root).map_err(|error| Error::caused(&unusable, &error))?;
            }
            let verifier =
                WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
            verifier.build().map_err(|error| Error::caused(&unusable, &error))?
        }
    };
    let files = format!("--tls-cert {} with --tls-key {}", cert.display(), key.display());
    let mut tls = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|tls| tls.with_client_cert_verifier(verifier).with_single_cert(chain, secret))
        .map_err(|error| Error::caused(format!("cannot use {files}"), &error))?;
    tls.alpn_protocols = vec![b"h2".to_vec()];
    Ok(Some(Arc::new(tls).into()))
}

/// The items of one kind in a PEM file: at least one.
fn read<T: PemObject>(flag: &str, path: &Path, what: &str) -> Result<Vec<T>, Error> {
    let file = format!("{flag} {}", path.display());
    let unreadable = format!("cannot read {file}");
    let pem = std::fs::read(path).map_err(|error| Error::caused(&unreadable, &error))?;
    match T::pem_slice_iter(&pem).collect::<Result<Vec<_>, _>>() {
        Ok(items) if items.is_empty() => Err(Error::new(format!("{file} holds no PEM {what}"))),
        items => items.map_err(|error| Error::caused(unreadable, &error)),
    }
}
