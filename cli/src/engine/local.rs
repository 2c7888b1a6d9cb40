//! Solves in this process, on a thread that can be left behind if HiGHS does not stop.

use super::interrupted;
use super::watch::{TICK, Watch};
use slackline_client::Status;
use slackline_proto::v1::{SolveRequest, SolveResponse, StopReason};
use slackline_proto::{Control, answer};
use slackline_solver::Interrupt;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// How long a solver that should have stopped is waited for.
const GRACE: Duration = Duration::from_millis(500);
/// As much as a main thread has, since HiGHS recurses.
const STACK_BYTES: usize = 8 << 20;

enum Event {
    Improved(SolveResponse),
    Ended(Result<SolveResponse, Status>),
}

pub fn solve(request: SolveRequest, mut watch: Watch) -> Result<SolveResponse, Status> {
    let (sender, events) = mpsc::channel();
    let interrupt = Interrupt::default();
    let shared = interrupt.clone();
    let work = move || {
        // A send fails only once the solve has been given up on.
        let mut report = |response| drop(sender.send(Event::Improved(response)));
        let mut control = Control::default();
        control.interrupt = shared;
        control.on_improvement = Some(&mut report);
        let result = answer(request, control).map(|answer| answer.response);
        drop(sender.send(Event::Ended(result)));
    };
    (thread::Builder::new().stack_size(STACK_BYTES).spawn(work))
        .map_err(|error| Status::internal(format!("cannot start the solver: {error}")))?;

    let mut interrupted_at = None;
    loop {
        match events.recv_timeout(TICK) {
            Ok(Event::Ended(result)) => return result,
            Ok(Event::Improved(response)) => watch.report(response),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Status::internal("the solver panicked"));
            }
            Err(RecvTimeoutError::Timeout) => {
                if interrupted_at.is_some_and(|at| watch.elapsed() > at + GRACE) {
                    return watch.settle(StopReason::Interrupted);
                }
                if watch.has_report() && watch.elapsed() > watch.budget.saturating_add(GRACE) {
                    interrupt.raise();
                    return watch.settle(StopReason::Budget);
                }
            }
        }
        if interrupted() && interrupted_at.is_none() {
            interrupt.raise();
            interrupted_at = Some(watch.elapsed());
        }
        watch.tick();
    }
}
