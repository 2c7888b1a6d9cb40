//! Solves on a server.

use super::watch::{TICK, Watch};
use crate::failure::{Exit, Failure};
use crate::objective::Objective;
use slackline_client::{Client, Status, Tls, into_result};
use slackline_proto::convert;
use slackline_proto::v1::{Problem, SolveRequest, SolveResponse, StopReason, StreamRequest};
use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;
use tokio::runtime::{self, Runtime};

/// A server's figure for a plan's energy may differ from ours by this share, for rounding.
const ENERGY_TOLERANCE: f64 = 1e-6;
/// A solve with a budget above this is followed over a stream.
const LONG: Duration = Duration::from_millis(500);
/// How long past its budget an answer is waited for: time to connect, and to carry a large graph.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct ServerArgs {
    /// Solve on this server and not in-process: HOST:PORT, or https://HOST:PORT for TLS. With
    /// several, separated by commas, it fails over
    #[arg(long, value_name = "ADDRESS", value_delimiter = ',')]
    server: Vec<String>,
    /// Use TLS, and trust the authorities in this PEM file
    #[arg(long, value_name = "FILE", env = "SLACKLINE_CLIENT_TLS_CA")]
    tls_ca: Option<PathBuf>,
    /// For mutual TLS: this client's certificate, in PEM
    #[arg(long, value_name = "FILE", env = "SLACKLINE_CLIENT_TLS_CERT", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// For mutual TLS: this client's private key, in PEM
    #[arg(long, value_name = "FILE", env = "SLACKLINE_CLIENT_TLS_KEY", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// The name in the server's certificate, if it is not the address's host
    #[arg(long, value_name = "NAME", env = "SLACKLINE_CLIENT_TLS_SERVER_NAME")]
    tls_server_name: Option<String>,
}

pub struct Remote {
    client: Client,
    runtime: Runtime,
}

impl ServerArgs {
    pub fn is_given(&self) -> bool {
        !self.server.is_empty()
    }

    pub(super) fn connect(&self) -> Result<Option<Remote>, Failure> {
        if self.server.is_empty() {
            return Ok(None);
        }
        let runtime = (runtime::Builder::new_current_thread().enable_all().build())
            .map_err(|error| Failure::new(Exit::Fault, error))?;
        let mut builder = Client::builder(self.server.iter().map(String::as_str));
        if let Some(tls) = self.tls() {
            builder = builder.tls(tls);
        }
        let client = runtime.block_on(async { builder.build() }).map_err(Failure::bad_input)?;
        Ok(Some(Remote { client, runtime }))
    }

    fn tls(&self) -> Option<Tls> {
        let mut tls = None;
        if let Some(authorities) = &self.tls_ca {
            tls = Some(Tls::new().ca_file(authorities));
        }
        if let (Some(certificate), Some(key)) = (&self.tls_cert, &self.tls_key) {
            tls = Some(tls.unwrap_or_default().identity_files(certificate, key));
        }
        if let Some(name) = &self.tls_server_name {
            tls = Some(tls.unwrap_or_default().server_name(name));
        }
        tls
    }
}

impl Remote {
    pub fn solve(&self, request: SolveRequest, watch: Watch) -> Result<SolveResponse, Status> {
        let (budget, host) = (watch.budget, watch.host);
        let watch = RefCell::new(watch);
        let answered = self.runtime.block_on(async {
            // A short solve has no progress to show, and a unary call can be retried.
            let call = async {
                if budget > LONG {
                    self.follow(request, &watch).await
                } else {
                    self.client.solve(request).await
                }
            };
            let wait = async {
                while !host.is_interrupted() {
                    tokio::time::sleep(TICK).await;
                    watch.borrow().tick();
                }
            };
            tokio::select! {
                answer = tokio::time::timeout(budget.saturating_add(PATIENCE), call) => Some(answer),
                () = wait => None,
            }
        });
        match answered {
            Some(Ok(answer)) => answer,
            Some(Err(_)) => Err(Status::deadline_exceeded("the server did not answer in time")),
            None => watch.into_inner().settle(StopReason::Interrupted),
        }
    }

    /// Solves over a stream, which brings each better plan as it is found.
    async fn follow(
        &self,
        request: SolveRequest,
        watch: &RefCell<Watch<'_>>,
    ) -> Result<SolveResponse, Status> {
        let (requests, mut replies) = self.client.stream().await?;
        let request =
            StreamRequest { request: Some(request), improvements: true, id: String::new() };
        requests.send(request).await?;
        drop(requests);
        while let Some(reply) = replies.next().await? {
            if reply.last {
                return into_result(reply);
            }
            watch.borrow_mut().report(into_result(reply)?);
        }
        Err(Status::unavailable("the server ended the call before its answer"))
    }
}

/// A server's answer, unless it is to another problem. An older server passes over the fields that
/// it does not know, and would plan as if there were no transfers, pins or switch times.
pub fn verified(response: SolveResponse, problem: &Problem) -> Result<SolveResponse, Status> {
    let Some(plan) = &response.plan else { return Ok(response) };
    let stated = convert::problem(problem.clone()).map_err(convert::status)?;
    let fault = match slackline_solver::check(&stated, &convert::slots(plan)) {
        Err(broken) => broken.into_iter().next().map(|rule| rule.message).unwrap_or_default(),
        Ok(_) if Objective::from(response.objective()) != problem.objective().into() => {
            "it is for another objective".to_owned()
        }
        Ok(energy) if (energy - plan.energy).abs() > ENERGY_TOLERANCE * energy => {
            format!("it gives its energy as {}, but that is {energy}", plan.energy)
        }
        Ok(_) => return Ok(response),
    };
    Err(Status::data_loss(format!(
        "the server's plan does not fit the problem: {fault}; is the server an older release?"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, from_value, json};

    /// Holds an answer that knows no link or objective to a problem with these.
    fn refusal(link: Value, objective: &str) -> Option<String> {
        let problem = json!({
            "tasks": [{"work": 1}, {"work": 1, "predecessors": [0], "data": [4]}],
            "platform": {"clusters": [{"cores": 2, "range": {"min": 1, "max": 1}}], "link": link},
            "deadline": 9, "objective": objective,
        });
        let slots =
            json!([{"finish": 1, "speed": 1}, {"core": 1, "start": 1, "finish": 2, "speed": 1}]);
        let response = from_value(json!({"plan": {"energy": 2, "makespan": 2, "slots": slots}}));
        let refused = verified(response.unwrap(), &from_value(problem).unwrap()).err();
        refused.map(|status| status.message().to_owned())
    }

    #[test]
    fn a_plan_that_passes_over_part_of_the_problem_is_refused() {
        let energy = "OBJECTIVE_ENERGY";
        assert_eq!(refusal(json!({}), energy), None);
        assert!(refusal(json!({"latency": 1}), energy).unwrap().contains("before the transfer"));
        assert!(refusal(json!({"energyPerData": 1}), energy).unwrap().contains("but that is 6"));
        assert!(refusal(json!({}), "OBJECTIVE_MAKESPAN").unwrap().contains("another objective"));
    }
}
