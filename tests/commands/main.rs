//! The commands, run as a user runs them.

mod advice;
mod check;
mod convert;
mod explaining;
mod files;
mod inputs;
#[cfg(unix)]
mod interrupt;
mod library;
mod makespan;
mod pictures;
mod remote;
mod shell;
mod solve;
mod stored;
mod svg;
mod tables;
mod usage;
mod waits;

/// Two tasks in a row, of work 1 and 3. With deadline 8 both run at half speed, for energy 1.
const CHAIN: &str = "name,work,predecessors\nfirst,1,\nsecond,3,first\n";

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-3 * expected.abs(), "{found} is not {expected}");
}
