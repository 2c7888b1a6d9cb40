//! The Slackline gRPC server.
