//! How long single calls take.

use crate::support::{Server, layered, request, verify};
use crate::{Setup, quantile};
use slackline_client::v1::{self, Algorithm};
use slackline_proto::convert::std_duration;
use std::time::{Duration, Instant};
use tokio::task::JoinSet;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

pub async fn run(setup: &Setup) {
    let server = setup.serve("");
    for cores in [0, 2] {
        beside_health(&server, cores, 20_000 / setup.shorten).await;
    }
    for (tasks, millis) in [(100, 5), (2000, 10), (2000, 250)] {
        let request =
            request(layered(tasks, 12, 10), Algorithm::Auto, Duration::from_millis(millis));
        print!("budget: {tasks} tasks: ");
        beside_budget(&server, &request, 5000 / millis as u32 / setup.shorten).await;
    }

    let workers = server.metric(r#"slackline_workers{lane="ilp"}"#);
    let mut long = JoinSet::new();
    for _ in 0..workers as u32 {
        let mut ilp = request(layered(1000, 0, 10), Algorithm::IlpDSpeed, Duration::from_secs(30));
        ilp.options.as_mut().unwrap().target_gap = Some(0.0);
        let client = server.client();
        long.spawn(async move { client.solve(ilp).await });
    }
    server.until(|server| server.metric("slackline_busy_workers") == workers).await;
    print!("budget: 100 tasks, every worker on a 30 s ILP: ");
    let short = request(layered(100, 12, 10), Algorithm::Auto, Duration::from_millis(10));
    beside_budget(&server, &short, 500 / setup.shorten).await;
    assert!(long.try_join_next().is_none(), "an ILP ended before the measurement did");
}

/// The two calls take turns on one connection, so that both meet the same conditions.
async fn beside_health(server: &Server, cores: u32, calls: u32) {
    let channel = server.channel().await;
    let mut health = HealthClient::new(channel.clone());
    let mut scheduler = v1::scheduler_service_client::SchedulerServiceClient::new(channel);
    let request = v1::SolveRequest { problem: Some(layered(10, cores, 0)), options: None };
    let [mut checks, mut solves, mut solving]: [Vec<Duration>; 3] = Default::default();
    for _ in 0..calls {
        let began = Instant::now();
        health.check(HealthCheckRequest::default()).await.unwrap();
        checks.push(began.elapsed());
        let (sent, began) = (request.clone(), Instant::now());
        let response = scheduler.solve(sent).await.unwrap().into_inner();
        solves.push(began.elapsed());
        solving.extend(response.solve_time.and_then(std_duration));
        assert!(response.plan.is_some());
    }
    let [check, solve, solving] =
        [checks, solves, solving].map(|mut times| quantile(&mut times, 0.5));
    println!(
        "latency: 10 tasks, cores = {cores}: median Solve {solve:.0?} (solving {solving:.0?}), \
         health check {check:.0?}, ratio {:.2}",
        solve.div_duration_f64(check),
    );
}

async fn beside_budget(server: &Server, request: &v1::SolveRequest, calls: u32) {
    let budget =
        request.options.as_ref().and_then(|options| std_duration(options.budget?)).unwrap();
    let (client, mut times) = (server.client(), Vec::new());
    for _ in 0..calls.max(1) {
        let (sent, began) = (request.clone(), Instant::now());
        let response = client.solve(sent).await.unwrap();
        times.push(began.elapsed());
        verify(request, &response);
    }
    let [median, high, worst] = [0.5, 0.99, 1.0].map(|share| quantile(&mut times, share));
    println!("budget {budget:?}, median {median:.1?}, 99% {high:.1?}, worst {worst:.1?}");
}
