//! Solves in this process, on a thread that is left behind if HiGHS does not stop in time. The
//! answer is then the solver's latest report, as on the server.

use super::watch::{TICK, Watch};
use crate::host::Host;
use crate::text::counted;
use slackline_client::Status;
use slackline_proto::v1::{SolveRequest, SolveResponse, StopReason};
use slackline_proto::{Answer, Control, answer};
use slackline_solver::{Algorithm, Interrupt};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Up to this budget, only the ILPs call HiGHS, and the others are spared the cost of reporting.
const SHORT_BUDGET: Duration = Duration::from_millis(200);
/// A solver may end late by this share of its budget, or by `LEAST_LEEWAY` if that is more.
const BUDGETS_PER_LEEWAY: u32 = 20;
const LEAST_LEEWAY: Duration = Duration::from_millis(10);
/// However small its budget, one of the paper's algorithms has this long to report something.
const LEAST_WAIT: Duration = Duration::from_secs(1);
/// How long a solver that has been interrupted is waited for.
const GRACE: Duration = Duration::from_millis(500);
/// As much as a main thread has, since HiGHS recurses.
const STACK_BYTES: usize = 8 << 20;

enum Event {
    Improved(SolveResponse),
    Ended(Result<Answer, Status>),
}

pub fn solve(request: SolveRequest, mut watch: Watch) -> Result<SolveResponse, Status> {
    let is_ilp = matches!(watch.algorithm, Algorithm::IlpDSpeed | Algorithm::IlpDSched);
    let reports = is_ilp || watch.budget > SHORT_BUDGET;
    let interrupt = Interrupt::default();
    let (solver, events) = spawn(request, interrupt.clone(), reports)?;

    let leeway = LEAST_LEEWAY.max(watch.budget / BUDGETS_PER_LEEWAY);
    let due = watch.budget.saturating_add(leeway);
    // AUTO is waited for until its first plan, which it makes however small the budget.
    let mut cutoff = (reports && watch.algorithm != Algorithm::Auto).then(|| due.max(LEAST_WAIT));
    let mut has_reported = false;
    let mut end_of_grace = None;
    let reason = loop {
        let wait = cutoff.map_or(TICK, |time| time.saturating_sub(watch.elapsed()).min(TICK));
        match events.recv_timeout(wait) {
            Ok(Event::Ended(result)) => return result.map(|answer| owning_up(answer, watch.host)),
            Ok(Event::Improved(response)) => {
                if !std::mem::replace(&mut has_reported, true) {
                    cutoff = Some(due.max(watch.elapsed() + leeway));
                }
                watch.report(response);
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Status::internal("the solver panicked"));
            }
            Err(RecvTimeoutError::Timeout) => {
                let has_passed =
                    |time: Option<Duration>| time.is_some_and(|t| watch.elapsed() >= t);
                if has_passed(end_of_grace) {
                    break StopReason::Interrupted;
                }
                if has_passed(cutoff) {
                    break StopReason::Budget;
                }
            }
        }
        if end_of_grace.is_none() && watch.host.is_interrupted() {
            interrupt.raise();
            end_of_grace = Some(watch.elapsed() + GRACE);
        }
        watch.tick();
    };
    interrupt.raise();
    watch.host.left_behind(solver);
    watch.settle(reason)
}

/// The response, after a warning if the solver has caught itself in a fault.
fn owning_up(answer: Answer, host: &dyn Host) -> SolveResponse {
    if answer.false_bounds > 0 {
        host.warning(&format!(
            "a valid plan beat {} that the solver took for proved, which is a bug in Slackline; \
             the plan has passed the checker, and the bound that is given still holds",
            counted(answer.false_bounds as usize, "bound")
        ));
    }
    answer.response
}

fn spawn(
    request: SolveRequest,
    interrupt: Interrupt,
    reports: bool,
) -> Result<(JoinHandle<()>, Receiver<Event>), Status> {
    let (sender, events) = mpsc::channel();
    let work = move || {
        // A send fails only once the solve has been given up on.
        let mut report = |response| drop(sender.send(Event::Improved(response)));
        let mut control = Control::default();
        control.interrupt = interrupt;
        if reports {
            control.on_improvement = Some(&mut report);
        }
        let result = answer(request, control);
        drop(sender.send(Event::Ended(result)));
    };
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(solver) => Ok((solver, events)),
        Err(error) => Err(Status::internal(format!("cannot start the solver: {error}"))),
    }
}
