//! Tells a listener of better plans, without letting that slow the search.

use crate::model::Solution;
use std::time::{Duration, Instant};

/// Reports after the first wait until the search has had this many times what the last one took,
/// and at least this long.
const WORK_PER_REPORT: u32 = 10;
const LEAST_PAUSE: Duration = Duration::from_micros(100);

pub(crate) struct Reporter<'a> {
    listener: Option<&'a mut dyn FnMut(Solution)>,
    next_report: Option<Instant>,
    /// The incumbent's revision at the last report.
    reported: u64,
}

impl<'a> Reporter<'a> {
    pub fn new(listener: Option<&'a mut dyn FnMut(Solution)>) -> Self {
        Self { listener, next_report: None, reported: 0 }
    }

    pub(super) fn is_due(&self, revision: u64) -> bool {
        self.listener.is_some()
            && revision != self.reported
            && self.next_report.is_none_or(|next| Instant::now() >= next)
    }

    pub(super) fn report(&mut self, revision: u64, solution: impl FnOnce() -> Option<Solution>) {
        let Some(listener) = &mut self.listener else { return };
        let began = Instant::now();
        solution().into_iter().for_each(listener);
        let pause = (began.elapsed() * WORK_PER_REPORT).max(LEAST_PAUSE);
        (self.next_report, self.reported) = (Some(began + pause), revision);
    }
}
