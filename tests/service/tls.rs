//! TLS and mutual TLS, with certificates made for each test.

use crate::support::{Server, layered, request, verify};
use crate::{BINARY, refuses_to_start, serve};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use slackline_client::v1::Algorithm;
use slackline_client::{Client, Code, Status, Tls};
use std::fs;
use std::process::Command;
use std::time::Duration;

/// An authority's `ca.pem`, and the `cert.pem` and `key.pem` that it issued to `scheduler.test`.
struct Authority(tempfile::TempDir);

impl Authority {
    fn new(name: &str) -> Self {
        let authority = Self(tempfile::tempdir().unwrap());
        let mut parameters = CertificateParams::default();
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        parameters.distinguished_name.push(DnType::CommonName, name);
        let issuer =
            CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        let names = CertificateParams::new(["scheduler.test".into(), "127.0.0.1".into()]).unwrap();
        fs::write(authority.file("ca"), issuer.pem()).unwrap();
        fs::write(authority.file("cert"), names.signed_by(&key, &issuer).unwrap().pem()).unwrap();
        fs::write(authority.file("key"), key.serialize_pem()).unwrap();
        authority
    }

    fn file(&self, name: &str) -> String {
        format!("{}/{name}.pem", self.0.path().display())
    }

    fn flags(&self) -> String {
        format!("--tls-cert {} --tls-key {}", self.file("cert"), self.file("key"))
    }

    fn trusted(&self) -> Tls {
        Tls::new().ca_file(self.file("ca"))
    }

    fn identify(&self, tls: Tls) -> Tls {
        tls.identity_files(self.file("cert"), self.file("key"))
    }
}

async fn solve(server: &Server, tls: Tls) -> Result<(), Status> {
    let client =
        Client::builder([&server.address]).tls(tls).connect_timeout(Duration::from_secs(30));
    let request = request(layered(10, 2, 0), Algorithm::Auto, Duration::from_millis(100));
    verify(&request, &client.retries(0).build().unwrap().solve(request.clone()).await?);
    Ok(())
}

#[tokio::test]
async fn a_client_checks_the_servers_authority_and_name() {
    let (ours, theirs) = (Authority::new("ours"), Authority::new("theirs"));
    let server = serve(&ours.flags());
    solve(&server, ours.trusted()).await.unwrap();
    solve(&server, ours.trusted().server_name("scheduler.test")).await.unwrap();
    for tls in [theirs.trusted(), ours.trusted().server_name("other.test")] {
        let status = solve(&server, tls).await.unwrap_err();
        assert!(status.message().contains("certificate"), "{status}");
    }
    assert_eq!(
        server.client().solve(Default::default()).await.unwrap_err().code(),
        Code::Unavailable
    );
    assert!(server.get("/readyz").contains("200 OK"));
}

#[tokio::test]
async fn mutual_tls_admits_only_the_authoritys_clients() {
    let (ours, clients) = (Authority::new("ours"), Authority::new("clients"));
    let server = serve(&format!("{} --tls-client-ca {}", ours.flags(), clients.file("ca")));
    solve(&server, clients.identify(ours.trusted())).await.unwrap();
    for tls in [ours.trusted(), ours.identify(ours.trusted())] {
        assert_eq!(solve(&server, tls).await.unwrap_err().code(), Code::Unavailable);
    }

    let request = request(layered(10, 2, 0), Algorithm::Auto, Duration::from_millis(100));
    fs::write(ours.file("problem"), serde_json::to_string(&request).unwrap()).unwrap();
    let mut command = Command::new(BINARY);
    command.args(["solve", &ours.file("problem"), "--json", "--server", &server.address]);
    command.args(["--tls-ca", &ours.file("ca")]).args(clients.flags().split(' '));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    verify(&request, &serde_json::from_slice(&output.stdout).unwrap());
}

#[test]
fn unusable_files_are_named() {
    let (ours, theirs) = (Authority::new("ours"), Authority::new("theirs"));
    let (cert, key) = (ours.file("cert"), ours.file("key"));
    for (cert, key, words) in [
        (&ours.file("absent"), &key, "cannot read --tls-cert"),
        (&key, &key, "holds no PEM certificate"),
        (&cert, &cert, "holds no PEM unencrypted private key"),
        (&cert, &theirs.file("key"), "cannot use --tls-cert"),
    ] {
        let message = refuses_to_start(&format!("--tls-cert {cert} --tls-key {key}"));
        assert!(message.contains(words), "{message}");
        let tls = ours.trusted().identity_files(cert, key);
        assert!(Client::builder(["127.0.0.1:1"]).tls(tls).build().is_err(), "{words}");
    }
    let message = refuses_to_start(&format!("{} --tls-client-ca {key}", ours.flags()));
    assert!(message.contains("--tls-client-ca"), "{message}");
    assert!(Client::builder(["http://127.0.0.1:1"]).tls(ours.trusted()).build().is_err());
}
