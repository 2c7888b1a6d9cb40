//! Calls through the client library while its two replicas are restarted and killed.

use crate::support::{Callers, layered, request};
use crate::{Setup, quantile};
use slackline_client::Client;
use slackline_client::v1::Algorithm;
use std::time::Duration;
use tokio::time::sleep;

pub async fn run(setup: &Setup) {
    let mut servers = [setup.serve(""), setup.serve("")];
    let client = Client::builder(servers.iter().map(|server| &server.address)).build().unwrap();
    let request = request(layered(100, 4, 10), Algorithm::Auto, Duration::from_millis(10));
    let callers = Callers::start(&client, &request, 16);

    let pause = Duration::from_secs(3) / setup.shorten;
    for (index, signal) in [(0, "TERM"), (1, "TERM"), (0, "KILL")] {
        sleep(pause).await;
        servers[index].signal(signal);
        assert_eq!(servers[index].exit().await.success(), signal == "TERM");
        sleep(pause / 3).await;
        servers[index] = setup.serve(&format!("--listen {}", servers[index].address));
    }
    sleep(pause).await;
    let mut times = callers.stop().await;
    let [median, worst] = [0.5, 1.0].map(|share| quantile(&mut times, share));
    println!("restarts: {} calls, none lost; median {median:.1?}, worst {worst:.1?}", times.len());
}
