//! Reads the TLS files, so that a fault in one is told with its flag and name.

use crate::config::Config;
use crate::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::crypto::{self, CryptoProvider};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::server::danger::ClientCertVerifier;
use tokio_rustls::rustls::{RootCertStore, ServerConfig};
use x509_cert::Certificate;
use x509_cert::der::Decode;

/// Where the TLS files are.
pub(super) struct Paths {
    cert: PathBuf,
    key: PathBuf,
    client_ca: Option<PathBuf>,
}

/// What the TLS files held when they were read.
#[derive(PartialEq, Eq)]
pub(super) struct Files {
    cert: Pem,
    key: Pem,
    client_ca: Option<Pem>,
}

#[derive(PartialEq, Eq)]
struct Pem {
    /// The flag and the path.
    name: String,
    bytes: Vec<u8>,
}

/// The server's side of TLS.
pub(super) struct Tls {
    pub acceptor: TlsAcceptor,
    /// When every certificate of the chain is valid.
    pub not_before: SystemTime,
    pub not_after: SystemTime,
}

impl Paths {
    /// `None` if TLS is off.
    pub fn of(config: &Config) -> Option<Self> {
        let (cert, key) = (config.tls_cert.clone()?, config.tls_key.clone()?);
        Some(Self { cert, key, client_ca: config.tls_client_ca.clone() })
    }

    pub fn read(&self) -> Result<Files, Error> {
        let client_ca = self.client_ca.as_ref().map(|path| Pem::read("--tls-client-ca", path));
        Ok(Files {
            cert: Pem::read("--tls-cert", &self.cert)?,
            key: Pem::read("--tls-key", &self.key)?,
            client_ca: client_ca.transpose()?,
        })
    }
}

impl Files {
    pub fn parse(&self) -> Result<Tls, Error> {
        let chain = self.cert.items::<CertificateDer>("certificate")?;
        let key = self.key.items::<PrivateKeyDer>("unencrypted private key")?.swap_remove(0);
        let (not_before, not_after) = validity(&chain).ok_or_else(|| {
            Error::new(format!("{} holds no well-formed certificate", self.cert.name))
        })?;
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but builds with cargo alone"
        )]
        let provider = Arc::new(crypto::ring::default_provider());
        let verifier = match &self.client_ca {
            None => WebPkiClientVerifier::no_client_auth(),
            Some(authorities) => verifier(authorities, provider.clone())?,
        };
        let unusable = format!("cannot use {} with {}", self.cert.name, self.key.name);
        let mut config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(|tls| tls.with_client_cert_verifier(verifier).with_single_cert(chain, key))
            .map_err(|error| Error::caused(unusable, &error))?;
        config.alpn_protocols = vec![b"h2".to_vec()];
        Ok(Tls { acceptor: Arc::new(config).into(), not_before, not_after })
    }
}

impl Tls {
    /// Why a client would refuse the chain at this moment, if for its dates.
    pub fn date_fault(&self) -> Option<Error> {
        let (what, time) = match SystemTime::now() {
            now if now > self.not_after => ("expired at", self.not_after),
            now if now < self.not_before => ("is not valid until", self.not_before),
            _ => return None,
        };
        let time = humantime::format_rfc3339_seconds(time);
        Some(Error::new(format!("the certificate in --tls-cert {what} {time}")))
    }
}

impl Pem {
    fn read(flag: &str, path: &Path) -> Result<Self, Error> {
        let name = format!("{flag} {}", path.display());
        match std::fs::read(path) {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(error) => Err(Error::caused(format!("cannot read {name}"), &error)),
        }
    }

    /// The items of one kind: at least one.
    fn items<T: PemObject>(&self, what: &str) -> Result<Vec<T>, Error> {
        let name = &self.name;
        match T::pem_slice_iter(&self.bytes).collect::<Result<Vec<_>, _>>() {
            Ok(items) if items.is_empty() => Err(Error::new(format!("{name} holds no PEM {what}"))),
            items => items.map_err(|error| Error::caused(format!("cannot read {name}"), &error)),
        }
    }
}

fn verifier(
    authorities: &Pem,
    provider: Arc<CryptoProvider>,
) -> Result<Arc<dyn ClientCertVerifier>, Error> {
    let unusable = format!("cannot use {}", authorities.name);
    let mut roots = RootCertStore::empty();
    for root in authorities.items::<CertificateDer>("certificate")? {
        roots.add(root).map_err(|error| Error::caused(&unusable, &error))?;
    }
    let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider);
    verifier.build().map_err(|error| Error::caused(&unusable, &error))
}

/// The latest start and the earliest end in a chain. Clients ignore an entry that they cannot parse
/// or do not need, so such an entry is no reason to refuse the chain.
fn validity(chain: &[CertificateDer]) -> Option<(SystemTime, SystemTime)> {
    let certificates = chain.iter().filter_map(|der| Certificate::from_der(der).ok());
    certificates
        .map(|certificate| *certificate.tbs_certificate().validity())
        .map(|dates| (dates.not_before.to_system_time(), dates.not_after.to_system_time()))
        .reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)))
}
