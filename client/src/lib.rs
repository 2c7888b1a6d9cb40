//! Rust client for the Slackline scheduling service.
