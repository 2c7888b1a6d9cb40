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

/// [`answer`], or in tests one that misbehaves.
type Solver = fn(SolveRequest, Control<'_>) -> Result<Answer, Status>;

pub fn solve(request: SolveRequest, watch: Watch) -> Result<SolveResponse, Status> {
    solve_by(answer, request, watch)
}

fn solve_by(
    solver: Solver,
    request: SolveRequest,
    mut watch: Watch,
) -> Result<SolveResponse, Status> {
    let is_ilp = matches!(watch.algorithm, Algorithm::IlpDSpeed | Algorithm::IlpDSched);
    let reports = is_ilp || watch.budget > SHORT_BUDGET;
    let interrupt = Interrupt::default();
    let (thread, events) = spawn(solver, request, interrupt.clone(), reports)?;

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
    watch.host.left_behind(thread);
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
    solver: Solver,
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
        let result = solver(request, control);
        drop(sender.send(Event::Ended(result)));
    };
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(thread) => Ok((thread, events)),
        Err(error) => Err(Status::internal(format!("cannot start the solver: {error}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Units;
    use slackline_proto::convert;
    use slackline_proto::v1::{self, Options, Outcome};
    use std::cell::RefCell;

    #[derive(Default)]
    struct Listener {
        warnings: RefCell<Vec<String>>,
        left_behind: RefCell<Vec<JoinHandle<()>>>,
    }

    impl Host for Listener {
        fn note(&self, _: &str) {}

        fn warning(&self, message: &str) {
            self.warnings.borrow_mut().push(message.to_owned());
        }

        fn is_interrupted(&self) -> bool {
            false
        }

        fn left_behind(&self, solver: JoinHandle<()>) {
            self.left_behind.borrow_mut().push(solver);
        }
    }

    fn run(
        solver: Solver,
        algorithm: v1::Algorithm,
        budget: Duration,
    ) -> (SolveResponse, Listener) {
        let problem = r#"{"tasks": [{"work": 1}], "deadline": 2,
            "platform": {"clusters": [{"levels": [{"speed": 0.5}]}]}}"#;
        let problem = Some(serde_json::from_str(problem).unwrap());
        let budget = Some(convert::duration(budget));
        let options = Options { algorithm: algorithm.into(), budget, ..Options::default() };
        let (host, units) =
            (Listener::default(), Units { hertz: false, seconds: false, joules: false });
        let watch = Watch::new(&options, "test", units, &host);
        let response = solve_by(solver, SolveRequest { problem, options: None }, watch).unwrap();
        (response, host)
    }

    /// Heeds no budget, and ends only once it has been given up on.
    fn stall(control: &Control) -> Result<Answer, Status> {
        while !control.interrupt.is_raised() {
            thread::sleep(TICK);
        }
        Err(Status::internal("nobody reads this"))
    }

    #[test]
    fn a_solver_that_overruns_is_answered_for_with_its_latest_report() {
        let solver: Solver = |request, mut control| {
            let response = answer(request, Control::default())?.response;
            control.on_improvement.as_mut().unwrap()(response);
            stall(&control)
        };
        let (response, host) = run(solver, v1::Algorithm::Auto, SHORT_BUDGET + TICK);
        assert_eq!(response.stop_reason(), StopReason::Budget);
        assert_eq!(response.plan.unwrap().energy, 0.25);
        host.left_behind.take().pop().unwrap().join().unwrap();
    }

    #[test]
    fn an_ilp_that_stays_silent_has_found_no_plan() {
        let (response, _) = run(|_, control| stall(&control), v1::Algorithm::IlpDSched, TICK);
        assert_eq!(response.outcome(), Outcome::NoPlanFound);
        assert_eq!(response.stop_reason(), StopReason::Budget);
    }

    #[test]
    fn a_false_bound_gets_a_warning_and_the_plan_stands() {
        let solver: Solver = |request, control| {
            let mut answer = answer(request, control)?;
            answer.false_bounds = 2;
            Ok(answer)
        };
        let (response, host) = run(solver, v1::Algorithm::Auto, TICK);
        assert!(response.plan.is_some());
        assert!(host.warnings.take()[0].starts_with("a valid plan beat 2 bounds"));
        assert_eq!(run(answer, v1::Algorithm::Auto, TICK).1.warnings.take(), [""; 0]);
    }
}
