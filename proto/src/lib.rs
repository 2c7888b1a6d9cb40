//! The Slackline gRPC API: generated types, their JSON form, and conversion to and from the
//! solver's model.
//!
//! [`answer`] is the one path from a request to its response, for the server and the command line.

mod answer;
pub mod convert;

pub use answer::{Answer, Control, answer};

/// The messages and the service of `slackline.v1`. Later releases add fields, so build messages
/// with `..Default::default()`.
#[allow(missing_docs, clippy::all)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/slackline.v1.rs"));
    include!(concat!(env!("OUT_DIR"), "/slackline.v1.serde.rs"));
}

/// `google.protobuf.Duration`. [`convert::duration`] makes one.
pub use pbjson_types::Duration;

/// The encoded `FileDescriptorSet` of the API, for server reflection.
pub const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
