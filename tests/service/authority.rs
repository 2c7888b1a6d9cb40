//! Certificates, made for each test.

use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair, date_time_ymd,
};
use slackline_client::Tls;
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::{ClientConfig, RootCertStore};

/// An authority's `ca.pem`, and the `cert.pem` and `key.pem` that it issued to `scheduler.test`.
pub struct Authority {
    folder: tempfile::TempDir,
    issuer: CertifiedIssuer<'static, KeyPair>,
}

impl Authority {
    pub fn new(name: &str) -> Self {
        let mut parameters = CertificateParams::default();
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        parameters.distinguished_name.push(DnType::CommonName, name);
        let issuer =
            CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap();
        let authority = Self { folder: tempfile::tempdir().unwrap(), issuer };
        fs::write(authority.file("ca"), authority.issuer.pem()).unwrap();
        authority.issue(2000..2100);
        authority
    }

    /// Writes a new key, and a certificate that is valid between the starts of these years.
    pub fn issue(&self, years: Range<i32>) {
        let mut names =
            CertificateParams::new(["scheduler.test".into(), "127.0.0.1".into()]).unwrap();
        names.not_before = date_time_ymd(years.start, 1, 1);
        names.not_after = date_time_ymd(years.end, 1, 1);
        let key = KeyPair::generate().unwrap();
        fs::write(self.file("cert"), names.signed_by(&key, &self.issuer).unwrap().pem()).unwrap();
        fs::write(self.file("key"), key.serialize_pem()).unwrap();
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn file(&self, name: &str) -> String {
        format!("{}/{name}.pem", self.folder().display())
    }

    pub fn flags(&self) -> String {
        format!("--tls-cert {} --tls-key {}", self.file("cert"), self.file("key"))
    }

    pub fn trusted(&self) -> Tls {
        Tls::new().ca_file(self.file("ca"))
    }

    pub fn identify(&self, tls: Tls) -> Tls {
        tls.identity_files(self.file("cert"), self.file("key"))
    }

    /// A connection that has been through TLS, and no further.
    pub async fn connect(&self, address: &str) -> TlsStream<TcpStream> {
        let mut roots = RootCertStore::empty();
        roots.add(self.issuer.der().clone()).unwrap();
        #[allow(deprecated, reason = "the server's provider, which builds with cargo alone")]
        let config = ClientConfig::builder().with_root_certificates(roots).with_no_client_auth();
        let socket = TcpStream::connect(address).await.unwrap();
        let name = "scheduler.test".try_into().unwrap();
        TlsConnector::from(Arc::new(config)).connect(name, socket).await.unwrap()
    }
}
