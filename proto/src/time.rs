//! Durations as messages, and back.

use std::time::Duration;

const NANOS_PER_SECOND: u32 = 1_000_000_000;

/// A duration as a message.
pub fn duration(time: Duration) -> pbjson_types::Duration {
    pbjson_types::Duration {
        seconds: i64::try_from(time.as_secs()).unwrap_or(i64::MAX),
        nanos: time.subsec_nanos() as i32,
    }
}

/// The duration that a message stands for, unless it is negative or malformed.
pub fn std_duration(message: pbjson_types::Duration) -> Option<Duration> {
    let seconds = u64::try_from(message.seconds).ok()?;
    let nanos = u32::try_from(message.nanos).ok().filter(|&nanos| nanos < NANOS_PER_SECOND)?;
    Some(Duration::new(seconds, nanos))
}
