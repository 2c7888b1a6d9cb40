//! The Rust client of the Slackline scheduling service. It balances over replicas, and tries another
//! when one is down, busy or shutting down.
//!
//! ```no_run
//! use slackline_client::{Client, v1};
//!
//! # async fn plan(problem: v1::Problem) -> Result<(), Box<dyn std::error::Error>> {
//! let client = Client::builder(["10.0.0.1:50051", "10.0.0.2:50051"]).build()?;
//! let request = v1::SolveRequest { problem: Some(problem), ..Default::default() };
//! let response = client.solve(request).await?;
//! println!("{:?}", response.plan);
//! # Ok(())
//! # }
//! ```

mod builder;
mod caller;
mod client;
mod error;
mod replicas;
mod retry;
mod stream;
mod tls;
mod unary;

pub use builder::Builder;
pub use client::Client;
pub use error::ConfigError;
pub use slackline_proto::{duration, std_duration, v1};
pub use stream::{Replies, Requests, into_result};
pub use tls::Tls;
pub use tonic::{Code, Status};
