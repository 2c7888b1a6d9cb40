//! The Slackline gRPC API: generated types, their JSON form, and conversion to and from the
//! solver's model.
//!
//! `answer` is the one path from a request to its response, for the server and the command line.
//! It and `convert` need the default feature `solver`. A client does without, and builds no solver.

#[cfg(feature = "solver")]
mod answer;
#[cfg(feature = "solver")]
pub mod convert;
mod time;

#[cfg(feature = "solver")]
pub use answer::{Answer, Control, answer};
pub use time::{duration, std_duration};

/// The messages and the service of `slackline.v1`. Later releases add fields, so build messages
/// with `..Default::default()`.
#[allow(missing_docs, clippy::all)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/slackline.v1.rs"));
    include!(concat!(env!("OUT_DIR"), "/slackline.v1.serde.rs"));
}

/// `google.protobuf.Duration`. [`duration`] makes one.
pub use pbjson_types::Duration;

/// The encoded `FileDescriptorSet` of the API, for server reflection.
pub const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
