//! TLS and mutual TLS, with certificates made for each test.

use crate::authority::Authority;
use crate::support::{Callers, Server, layered, request, verify};
use crate::{BINARY, refuses_to_start, serve};
use slackline_client::v1::Algorithm;
use slackline_client::{Client, Code, Status, Tls};
use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;
use std::time::Duration;

const EXPIRY: &str = "slackline_tls_expiry_timestamp_seconds";
const FAILING: &str = "slackline_tls_reload_failing";
const START_OF_2100: f64 = 4_102_444_800.0;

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

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_mounted_secret_is_replaced_without_dropping_a_call() {
    // The kubelet replaces one symbolic link, which the paths of all the files lead through.
    let (old, new, mount) = (Authority::new("old"), Authority::new("new"), tempfile::tempdir());
    let data = mount.as_ref().unwrap().path().join("..data");
    symlink(old.folder(), &data).unwrap();
    let flags = "--tls-cert @/cert.pem --tls-key @/key.pem --tls-client-ca @/ca.pem";
    let server = serve(&flags.replace('@', data.to_str().unwrap()));
    solve(&server, old.identify(old.trusted())).await.unwrap();
    assert_eq!(server.metric(EXPIRY), START_OF_2100);

    let client = Client::builder([&server.address]).tls(old.identify(old.trusted())).retries(0);
    let request = request(layered(10, 2, 0), Algorithm::Auto, Duration::from_millis(5));
    let callers = Callers::start(&client.build().unwrap(), &request, 2);
    let answers = || server.metric("slackline_answers_total");
    server.until(|_| answers() > 10.0).await;
    new.issue(2000..2101);
    symlink(new.folder(), data.with_file_name("..data_tmp")).unwrap();
    fs::rename(data.with_file_name("..data_tmp"), &data).unwrap();
    server.until(|server| server.metric(EXPIRY) == START_OF_2100 + 365.0 * 86_400.0).await;

    solve(&server, new.identify(new.trusted())).await.unwrap();
    solve(&server, old.identify(new.trusted())).await.unwrap_err();
    let before = answers();
    server.until(|_| answers() > before + 10.0).await;
    callers.stop().await;
}

#[tokio::test]
async fn bad_new_files_are_logged_and_the_old_ones_stay() {
    let (ours, theirs) = (Authority::new("ours"), Authority::new("theirs"));
    let server = serve(&ours.flags());
    let spoils: [(&dyn Fn(), &str); 5] = [
        (&|| drop(fs::copy(theirs.file("key"), ours.file("key"))), "cannot use --tls-cert"),
        (&|| fs::write(ours.file("cert"), "oops").unwrap(), "holds no PEM certificate"),
        (&|| fs::remove_file(ours.file("key")).unwrap(), "cannot read --tls-key"),
        (&|| ours.issue(2000..2001), "expired at 2001-01-01"),
        (&|| ours.issue(2099..2100), "not valid until 2099-01-01"),
    ];
    for (spoil, words) in spoils {
        spoil();
        server.until(|server| server.logged(words) > 0).await;
        assert_eq!((server.metric(FAILING), server.metric(EXPIRY)), (1.0, START_OF_2100));
        solve(&server, ours.trusted()).await.unwrap();
    }
    ours.issue(2000..2101);
    server.until(|server| server.metric(FAILING) == 0.0).await;
    assert!(server.metric(EXPIRY) > START_OF_2100);
}

#[tokio::test]
async fn an_expired_certificate_is_reported_at_the_start_and_can_be_renewed() {
    let ours = Authority::new("ours");
    ours.issue(2000..2001);
    let server = serve(&ours.flags());
    server.until(|server| server.logged("expired at 2001-01-01") > 0).await;
    assert!(server.log()[1].contains("ERROR"), "{:?}", server.log());
    solve(&server, ours.trusted()).await.unwrap_err();

    ours.issue(2000..2100);
    server.until(|server| server.metric(EXPIRY) == START_OF_2100).await;
    solve(&server, ours.trusted()).await.unwrap();
    assert_eq!(server.logged("expired at"), 1);
}
