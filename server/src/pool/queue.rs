//! One lane's queue and its workers.
//!
//! Jobs start in the order in which they are due. Two rules make searches give way under pressure,
//! so that the queue fills only when first plans alone are too much work:
//!
//! - A search that starts while `n` jobs wait gets `workers / (workers + n)` of the time it has left.
//! - A job that has waited a quarter of its budget hurries a search that would keep it past half.
//!
//! A job whose caller has been answered or has gone is written off: it no longer counts as a
//! worker, and a spare thread takes its place. There are as many spares as workers, and no more.

use super::job::{Job, Solver};
use super::progress::Progress;
use crate::lane::{Lane, QUICK_BUDGET};
use crate::metrics::Metrics;
use crate::refusal::Refusal;
use crate::sync::lock;
use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

/// As much as a main thread has, which is what HiGHS expects.
const STACK_BYTES: usize = 8 << 20;
const SHORTEST_RETRY: Duration = Duration::from_millis(10);
const LONGEST_RETRY: Duration = Duration::from_secs(1);

/// A job's place in the queue: when it is due, and a number to tell jobs apart.
pub(super) type Key = (Instant, u64);

/// Where a job stands once it is admitted.
pub(super) struct Place {
    pub key: Key,
    /// Whether no worker was free when it came.
    pub had_to_wait: bool,
}

pub(super) struct Queue {
    pub lane: Lane,
    workers: usize,
    capacity: usize,
    solver: Solver,
    pub metrics: Arc<Metrics>,
    state: Mutex<State>,
    wake: Condvar,
}

#[derive(Default)]
struct State {
    waiting: BTreeMap<Key, Waiting>,
    running: Vec<Running>,
    threads: usize,
    submitted: u64,
    closing: Option<Instant>,
    stopped: bool,
}

struct Waiting {
    job: Job,
    since: Instant,
    progress: Arc<Progress>,
}

struct Running {
    key: Key,
    progress: Arc<Progress>,
    is_search: bool,
    began: Instant,
    end: Instant,
    written_off: bool,
}

/// What a lane is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Load {
    pub waiting: usize,
    pub busy: usize,
    pub overrunning: usize,
}

impl State {
    fn busy(&self) -> usize {
        self.running.iter().filter(|running| !running.written_off).count()
    }

    /// How many more jobs may start now.
    fn free(&self, workers: usize) -> usize {
        (workers - self.busy()).min(2 * workers - self.running.len())
    }
}

impl Queue {
    pub fn start(
        lane: Lane,
        workers: usize,
        capacity: usize,
        solver: Solver,
        metrics: Arc<Metrics>,
    ) -> io::Result<Arc<Self>> {
        let state = Mutex::new(State { threads: 1, ..State::default() });
        let wake = Condvar::new();
        let queue = Arc::new(Self { lane, workers, capacity, solver, metrics, state, wake });
        queue.spawn()?;
        Ok(queue)
    }

    /// Admits a job, whose reports and answer will go to `progress`.
    pub fn submit(self: &Arc<Self>, job: Job, progress: Arc<Progress>) -> Result<Place, Refusal> {
        if job.is_tiny
            && self.has_idle_worker()
            && let Some(result) = job.try_here(self.solver, &self.metrics)
        {
            self.metrics.queue_time[self.lane as usize].record(Duration::ZERO);
            progress.finish(result);
            // Queued jobs are numbered from 1.
            return Ok(Place { key: (job.arrived, 0), had_to_wait: false });
        }
        let mut state = lock(&self.state);
        if let Some(refusal) = self.refusal_in(&state) {
            return Err(refusal);
        }
        let free = state.free(self.workers);
        state.submitted += 1;
        // A quick job with a long budget must not lose its turn to every later one.
        let horizon = if self.lane == Lane::Quick { QUICK_BUDGET } else { job.budget };
        let key = (job.arrived + job.budget.min(horizon), state.submitted);
        let had_to_wait = state.waiting.len() >= free;
        state.waiting.insert(key, Waiting { job, since: Instant::now(), progress });
        self.dispatch(state);
        Ok(Place { key, had_to_wait })
    }

    /// What a job would be told now, if the queue is full.
    pub fn refusal(&self) -> Option<Refusal> {
        self.refusal_in(&lock(&self.state))
    }

    fn refusal_in(&self, state: &State) -> Option<Refusal> {
        (state.waiting.len() >= self.capacity + state.free(self.workers)).then(|| {
            let delay = state.waiting.values().next().map(|first| first.since.elapsed());
            let retry_after = delay.unwrap_or(QUICK_BUDGET).clamp(SHORTEST_RETRY, LONGEST_RETRY);
            Refusal::QueueFull { retry_after }
        })
    }

    /// Under load the network threads have enough to do, and no job may jump the queue.
    fn has_idle_worker(&self) -> bool {
        let state = lock(&self.state);
        state.waiting.len() < state.free(self.workers)
    }

    /// Takes a job out of the queue, if it is still there.
    pub fn unqueue(&self, key: Key) -> bool {
        let waiting = lock(&self.state).waiting.remove(&key);
        waiting.is_some()
    }

    /// Stops a job that nobody waits for any more.
    pub fn write_off(self: &Arc<Self>, key: Key) {
        if self.unqueue(key) {
            return;
        }
        let mut state = lock(&self.state);
        if let Some(running) = state.running.iter_mut().find(|running| running.key == key) {
            running.progress.interrupt.raise();
            running.written_off = true;
            self.dispatch(state);
        }
    }

    /// If a job still waits, hurries the oldest search that would run past `by`.
    pub fn make_room(&self, key: Key, by: Instant) {
        let state = lock(&self.state);
        if state.waiting.contains_key(&key) {
            let in_the_way = state.running.iter().filter(|running| {
                running.is_search && running.end > by && !running.progress.interrupt.is_raised()
            });
            if let Some(oldest) = in_the_way.min_by_key(|running| running.began) {
                oldest.progress.hurry();
            }
        }
    }

    pub fn close_at(&self, end: Instant) {
        lock(&self.state).closing = Some(end);
    }

    pub fn is_closing(&self) -> bool {
        lock(&self.state).closing.is_some()
    }

    /// Hurries the searches that would run past the closing time, or else everything.
    pub fn hurry_all(&self, everything: bool) {
        let state = lock(&self.state);
        let late = |running: &Running| running.is_search && Some(running.end) > state.closing;
        for running in state.running.iter().filter(|running| everything || late(running)) {
            running.progress.hurry();
        }
    }

    pub fn stop(&self) {
        lock(&self.state).stopped = true;
        self.wake.notify_all();
    }

    pub fn load(&self) -> Load {
        let state = lock(&self.state);
        let busy = state.busy();
        Load { waiting: state.waiting.len(), busy, overrunning: state.running.len() - busy }
    }

    /// Sees that a thread comes for a job that may start. Threads are made as they are needed.
    fn dispatch(self: &Arc<Self>, mut state: MutexGuard<'_, State>) {
        let ready = state.waiting.len().min(state.free(self.workers));
        if ready > state.threads - state.running.len() {
            match self.spawn() {
                Ok(()) => state.threads += 1,
                Err(error) => tracing::error!(%error, "cannot start another worker"),
            }
        }
        drop(state);
        if ready > 0 {
            self.wake.notify_one();
        }
    }

    fn spawn(self: &Arc<Self>) -> io::Result<()> {
        let queue = self.clone();
        let thread = thread::Builder::new().name(format!("solve-{}", self.lane.name()));
        thread.stack_size(STACK_BYTES).spawn(move || queue.work()).map(drop)
    }

    fn work(&self) {
        if self.lane != Lane::Quick {
            lower_priority();
        }
        while let Some((key, Waiting { job, since, progress }, end)) = self.take() {
            let waited = since.elapsed();
            self.metrics.queue_time[self.lane as usize].record(waited);
            let result = job.run(self.solver, end, waited, &progress, &self.metrics);
            drop(job);
            // Free before answering, so that the caller's next request finds this thread.
            lock(&self.state).running.retain(|running| running.key != key);
            progress.finish(result);
        }
    }

    /// Waits for a job, and decides when it must end.
    fn take(&self) -> Option<(Key, Waiting, Instant)> {
        let idle = |state: &mut State| {
            !state.stopped && (state.waiting.is_empty() || state.free(self.workers) == 0)
        };
        let state = self.wake.wait_while(lock(&self.state), idle);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.stopped {
            return None;
        }
        let behind = state.waiting.len().saturating_sub(state.free(self.workers));
        let (key, waiting) = state.waiting.pop_first()?;
        let (began, is_search) = (Instant::now(), waiting.job.is_search());
        let due = waiting.job.arrived + waiting.job.budget;
        let mut end = due;
        if is_search {
            end = end.min(state.closing.unwrap_or(due));
            if behind > 0 {
                let share = self.workers as f64 / (self.workers + behind) as f64;
                end = end.min(began + end.saturating_duration_since(began).mul_f64(share));
            }
        }
        if end < due {
            waiting.progress.shorten(end);
        }
        let progress = waiting.progress.clone();
        state.running.push(Running { key, progress, is_search, began, end, written_off: false });
        Some((key, waiting, end))
    }
}

/// Leaves the CPU to quick solves and the network first. On Linux a priority is one thread's own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    if let Err(error) = rustix::process::nice(5) {
        tracing::debug!(%error, "cannot lower a worker's priority");
    }
}
