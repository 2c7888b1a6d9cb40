//! The commands as another program calls them.

use crate::{CHAIN, assert_near};
use slackline::unstable::{self, Exit, Host, Place};
use std::cell::RefCell;
use std::ffi::OsString;
use std::path::Path;

/// Holds files in memory, and keeps what it is told.
#[derive(Default)]
struct Caller {
    files: Vec<(&'static str, String)>,
    heard: RefCell<Vec<String>>,
    is_interrupted: bool,
}

impl Host for Caller {
    fn note(&self, message: &str) {
        self.heard.borrow_mut().push(format!("note: {message}"));
    }

    fn warning(&self, message: &str) {
        self.heard.borrow_mut().push(format!("warning: {message}"));
    }

    fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    fn bytes(&self, name: &Path) -> Option<&[u8]> {
        self.files.iter().find(|(own, _)| name == *own).map(|(_, text)| text.as_bytes())
    }
}

fn holding(problem: &str) -> Caller {
    Caller { files: vec![("<tasks>", problem.to_owned())], ..Caller::default() }
}

fn words(line: &str) -> Vec<OsString> {
    line.split(' ').map(OsString::from).collect()
}

#[test]
fn a_plan_is_made_and_checked_in_memory() {
    let mut caller = holding(CHAIN);
    let solved = unstable::solve(&words("<tasks> --deadline 8 --budget 5s"), &caller).unwrap();
    assert!(solved.no_plan.is_none());
    assert_near(solved.task_energy().unwrap()[1], 0.75);
    caller.files.push(("<plan>", solved.json().unwrap()));
    let check = |line| unstable::check(&words(line), &caller).unwrap().verdict;
    assert_near(check("<tasks> <plan> --deadline 8").unwrap().energy, 1.0);
    assert!(check("<tasks> <plan> --deadline 7").unwrap_err()[0].contains("after the deadline"));
}

#[test]
fn notes_go_to_the_caller_and_failures_have_a_kind_and_a_place() {
    let caller = holding(CHAIN);
    let solved = unstable::solve(&words("<tasks> --deadline 1ns --speeds 1GHz..2GHz"), &caller);
    assert_eq!(solved.unwrap().no_plan.unwrap().exit, Exit::Infeasible);
    assert!(caller.heard.take()[0].starts_with("warning: work counts as cycles"));

    let failure = |problem, line| unstable::solve(&words(line), &holding(problem)).err().unwrap();
    let typo = failure("deadline: 1\ntasks:\n  - {wrok: 1}\n", "<tasks>");
    assert_eq!(typo.place, Some(Place { file: "<tasks>".into(), line: Some(3) }));
    let flag = failure(CHAIN, "<tasks> --deadline soon");
    assert_eq!(flag.exit, Exit::BadInput);
    assert!(flag.message.starts_with("invalid value 'soon'") && !flag.message.contains("--help"));
}

#[test]
fn each_point_of_a_sweep_is_a_whole_plan() {
    let swept =
        unstable::sweep(&words("<tasks> --values 4,8 --budget 5s"), &holding(CHAIN)).unwrap();
    let solved = swept.solved(&swept.points[1]);
    assert_eq!(solved.problem().deadline, 8.0);
    assert!(solved.svg().unwrap().contains("deadline 8"));
}

#[test]
fn an_interrupt_ends_a_sweep() {
    let caller = Caller { is_interrupted: true, ..holding(CHAIN) };
    let swept = unstable::sweep(&words("<tasks>"), &caller).unwrap();
    assert_eq!(swept.no_plan.unwrap().exit, Exit::Interrupted);
}
