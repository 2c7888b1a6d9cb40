//! Servers and requests, for the end-to-end tests and for the `load` example.

mod callers;
mod requests;
mod server;

pub use callers::Callers;
pub use requests::{layered, request, verify};
pub use server::{ANY_PORTS, Server};
