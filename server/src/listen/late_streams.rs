//! Keeps a graceful GOAWAY from killing the calls in progress on its connection.
//!
//! To retire a connection, `h2` sends GOAWAY and a ping, and ignores every stream that is opened
//! after the ping's answer. gRPC's C core (Python, C++, Ruby) puts that answer ahead of calls that
//! it has already queued, and opens each call with a WINDOW_UPDATE. `h2` 0.4 takes such an update
//! for a protocol error and drops the whole connection, where RFC 9113, section 6.8, lets it ignore
//! the frame. So those frames are given a type that means nothing, which `h2` does ignore. The
//! client then sends the late calls again by itself.

const PREFACE_BYTES: usize = 24;
const HEADER_BYTES: usize = 9;
const TYPE_OFFSET: usize = 3;
const HEADERS: u8 = 1;
const PING: u8 = 6;
const WINDOW_UPDATE: u8 = 8;
const UNKNOWN: u8 = 0xff;
/// What `h2` puts in the ping that follows its GOAWAY.
const SHUTDOWN_PING: [u8; 8] = [0x0b, 0x7b, 0xa2, 0xf0, 0x8b, 0x9b, 0xfe, 0x54];

/// Follows the frames that a client sends.
pub(super) struct LateStreams {
    /// Bytes until the next frame.
    skip: usize,
    /// The present frame's header, and its payload if it is a ping.
    head: Vec<u8>,
    last_stream: u32,
    retired: bool,
}

impl Default for LateStreams {
    fn default() -> Self {
        Self { skip: PREFACE_BYTES, head: Vec::new(), last_stream: 0, retired: false }
    }
}

impl LateStreams {
    /// Takes the next bytes from the client. A frame whose type went by in earlier bytes stays as it is.
    pub fn filter(&mut self, bytes: &mut [u8]) {
        let mut at = 0;
        loop {
            let skipped = self.skip.min(bytes.len() - at);
            (self.skip, at) = (self.skip - skipped, at + skipped);
            let Some(&byte) = bytes.get(at) else { return };
            self.head.push(byte);
            at += 1;
            let Some((header, payload)) = self.head.split_first_chunk::<HEADER_BYTES>() else {
                continue;
            };
            let [l0, l1, l2, kind, _flags, id @ ..] = *header;
            let length = u32::from_be_bytes([0, l0, l1, l2]) as usize;
            let stream = u32::from_be_bytes(id) & (u32::MAX >> 1);
            match kind {
                PING if payload.len() < length.min(SHUTDOWN_PING.len()) => continue,
                PING => self.retired |= payload == SHUTDOWN_PING,
                HEADERS if !self.retired => self.last_stream = self.last_stream.max(stream),
                WINDOW_UPDATE if self.retired && stream > self.last_stream => {
                    if let Some(offset) = (at + TYPE_OFFSET).checked_sub(HEADER_BYTES) {
                        bytes[offset] = UNKNOWN;
                    }
                }
                _ => {}
            }
            self.skip = length - payload.len();
            self.head.clear();
        }
    }
}
