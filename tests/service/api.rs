//! The calls, as a client sees them.

use crate::serve;
use crate::support::{layered, request, verify};
use slackline_client::v1::{self, Algorithm, Objective, Outcome, StopReason};
use slackline_client::{Code, into_result};
use std::time::Duration;
use tonic_health::pb::{HealthCheckRequest, health_check_response, health_client::HealthClient};

const SECOND: Duration = Duration::from_secs(1);
const SERVICE: &str = "slackline.v1.SchedulerService";

#[tokio::test]
async fn an_answer_is_complete_even_with_no_budget() {
    let server = serve("");
    for budget in [Duration::ZERO, SECOND] {
        let request = request(layered(100, 4, 0), Algorithm::Unspecified, budget);
        let response = server.client().solve(request.clone()).await.unwrap();
        verify(&request, &response);
        assert_eq!(response.algorithm(), Algorithm::Auto);
        assert_ne!(response.stop_reason(), StopReason::Unspecified);
        assert!(response.solve_time.is_some() && response.queue_time.is_some());
        let energy = response.plan.unwrap().energy;
        assert!(
            response.lower_bound <= energy && energy <= response.flat_out_energy * (1.0 + 1e-9)
        );
    }
}

#[tokio::test]
async fn having_no_plan_is_an_answer() {
    let problem = layered(10, 0, 0);
    let workable = problem.deadline / 1.5;
    let request = request(v1::Problem { deadline: 1.0, ..problem }, Algorithm::Auto, SECOND);
    let server = serve("");
    let response = server.client().solve(request).await.unwrap();
    assert_eq!((response.outcome(), &response.plan), (Outcome::Infeasible, &None));
    assert!((response.workable_deadline.unwrap() / workable - 1.0).abs() < 1e-6);
}

#[tokio::test]
async fn each_fault_is_named() {
    fn problem(request: &mut v1::SolveRequest) -> &mut v1::Problem {
        request.problem.as_mut().unwrap()
    }
    fn options(request: &mut v1::SolveRequest) -> &mut v1::Options {
        request.options.as_mut().unwrap()
    }
    fn cluster(request: &mut v1::SolveRequest) -> &mut v1::Cluster {
        &mut problem(request).platform.as_mut().unwrap().clusters[0]
    }
    type Spoil = fn(&mut v1::SolveRequest);
    let faults: [(Spoil, &str); 9] = [
        (|r| r.problem = None, "problem"),
        (|r| problem(r).platform = None, "platform"),
        (|r| problem(r).tasks[0].predecessors = vec![0], "task 0"),
        (|r| problem(r).tasks[7].work = f64::NAN, "work"),
        (|r| cluster(r).levels = vec![v1::Level::default()], "both a range and levels"),
        (|r| cluster(r).cores = u32::MAX, "cores"),
        (|r| options(r).algorithm = 99, "algorithm is 99"),
        (|r| options(r).budget.as_mut().unwrap().seconds = -1, "budget"),
        (|r| options(r).target_gap = Some(2.0), "target_gap"),
    ];
    let server = serve("");
    for (spoil, words) in faults {
        let mut request = request(layered(10, 2, 0), Algorithm::Auto, SECOND);
        spoil(&mut request);
        let status = server.client().solve(request).await.unwrap_err();
        assert_eq!(status.code(), Code::InvalidArgument, "{status}");
        assert!(status.message().contains(words), "{status}");
    }
    let unsuited = request(layered(10, 0, 4), Algorithm::CvxSpeed, SECOND);
    assert_eq!(server.client().solve(unsuited).await.unwrap_err().code(), Code::FailedPrecondition);
}

#[tokio::test]
async fn improvements_are_valid_and_never_worse() {
    let server = serve("");
    for objective in [Objective::Energy, Objective::Makespan] {
        let (requests, mut replies) = server.client().stream().await.unwrap();
        let mut problem = layered(1000, 12, 10);
        problem.set_objective(objective);
        let mut request = request(problem, Algorithm::Auto, 2 * SECOND);
        // A search that ended at once would replace its first reply before that was sent.
        request.options.as_mut().unwrap().target_gap = Some(0.0);
        let sent = v1::StreamRequest {
            id: "a".into(),
            request: Some(request.clone()),
            improvements: true,
        };
        requests.send(sent).await.unwrap();
        drop(requests);
        let mut values = Vec::new();
        while let Some(reply) = replies.next().await.unwrap() {
            assert_eq!(reply.id, "a");
            let (last, response) = (reply.last, into_result(reply).unwrap());
            verify(&request, &response);
            assert_eq!(last, response.stop_reason() != StopReason::Unspecified);
            assert_eq!(response.objective(), objective);
            let plan = response.plan.unwrap();
            values.push(if objective == Objective::Energy { plan.energy } else { plan.makespan });
        }
        assert!(values.len() > 1 && values.is_sorted_by(|a, b| a >= b), "{values:?}");
    }
}

#[tokio::test]
async fn a_plan_to_start_from_is_never_undercut_by_a_lack_of_time() {
    let server = serve("");
    let first = request(layered(200, 6, 10), Algorithm::Auto, SECOND / 5);
    let held = server.client().solve(first.clone()).await.unwrap().plan.unwrap();
    let mut again = request(first.problem.unwrap(), Algorithm::Auto, Duration::ZERO);
    again.options.as_mut().unwrap().start_from = Some(held.clone());
    let response = server.client().solve(again.clone()).await.unwrap();
    verify(&again, &response);
    assert!(response.plan.unwrap().energy <= held.energy * (1.0 + 1e-9));

    again.options.as_mut().unwrap().start_from.as_mut().unwrap().slots.pop();
    let status = server.client().solve(again).await.unwrap_err();
    assert_eq!(status.code(), Code::InvalidArgument);
    assert!(status.message().contains("start_from"), "{status}");
}

#[tokio::test]
async fn health_and_both_versions_of_reflection_are_served() {
    let server = serve("");
    let channel = server.channel().await;
    for service in ["", SERVICE] {
        let check = HealthCheckRequest { service: service.into() };
        let reply = HealthClient::new(channel.clone()).check(check).await.unwrap().into_inner();
        assert_eq!(reply.status(), health_check_response::ServingStatus::Serving);
    }
    macro_rules! describe {
        ($version:ident) => {{
            use tonic_reflection::pb::$version::*;
            let symbol =
                server_reflection_request::MessageRequest::FileContainingSymbol(SERVICE.into());
            let ask =
                ServerReflectionRequest { message_request: Some(symbol), ..Default::default() };
            let mut client = server_reflection_client::ServerReflectionClient::new(channel.clone());
            let replies = client.server_reflection_info(tokio_stream::once(ask)).await.unwrap();
            let reply = replies.into_inner().message().await.unwrap().unwrap().message_response;
            matches!(
                reply,
                Some(server_reflection_response::MessageResponse::FileDescriptorResponse(_))
            )
        }};
    }
    assert!(describe!(v1) && describe!(v1alpha));
}
