//! Graphs that repeat at their own rates.

use crate::{
    assert_noted, assert_refused, assert_refused_with, options, outline, read, read_with, transfers,
};
use slackline_formats::{Document, ReadOptions};

pub const YAML: &str = "graphs:
  video:
    period: 30ms
    deadline: 25ms
    tasks:
      grab: {runtime: 2ms, release: 1ms}
      show: {runtime: 3ms, predecessors: {grab: 1kB}}
  audio:
    period: 20ms
    tasks: {mix: {work: 1Mcycles}}
";
pub const TGFF: &str = "@HYPERPERIOD 0.001
@TASK_GRAPH 0 {
PERIOD 0.001
TASK src TYPE 0
}
@TASK_GRAPH 1 {
PERIOD 0.000333333
TASK src TYPE 0
HARD_DEADLINE d ON src AT 0.0005
}
@PROC 0 {
# type task_time task_power
0 1e-5 2
}
@PROC 1 {
# type task_time task_power
0 4e-5 0.25
}
";

fn graph(wish: &str) -> ReadOptions {
    options(|o| o.graph = Some(wish.into()))
}

/// Each task's release and deadline, in microseconds.
fn windows(document: &Document) -> Vec<(f64, Option<f64>)> {
    let micro = |time: f64| (time * 1e6).round();
    document
        .problem
        .tasks
        .iter()
        .map(|task| (micro(task.release), task.deadline.map(micro)))
        .collect()
}

#[test]
fn each_graph_has_a_copy_for_each_period() {
    let mut document = read(YAML);
    assert_eq!(document.problem.deadline, 0.06);
    assert_eq!(
        transfers(&document),
        "video/grab#0>video/show#0=1000 video/grab#1>video/show#1=1000"
    );
    let video = [(1e3, None), (0.0, Some(25e3)), (31e3, None), (30e3, Some(55e3))];
    let audio = [(0.0, Some(20e3)), (20e3, Some(40e3)), (40e3, Some(60e3))];
    assert_eq!(windows(&document), [&video[..], &audio].concat());
    assert_eq!(
        (&*document.applications[3], &*document.applications[4], &*document.labels[6]),
        ("video", "audio", "mix#2")
    );
    document.convert_run_times(1e3);
    assert_eq!((document.problem.tasks[3].work, document.problem.tasks[4].work), (3.0, 1e6));
    assert_eq!(outline(&read_with(YAML, &graph("audio"))), "audio/mix#0=1000000");
}

#[test]
fn rounded_periods_fit_the_stated_hyperperiod_and_no_deadline_passes_it() {
    for wish in ["all", "0,1"] {
        let document = read_with(TGFF, &graph(wish));
        assert_eq!(outline(&document).replace("=0.00001", ""), "0/src#0 1/src#0 1/src#1 1/src#2");
        assert_eq!(
            windows(&document),
            [(0.0, Some(1e3)), (0.0, Some(500.0)), (333.0, Some(833.0)), (667.0, Some(1e3))]
        );
        assert_noted(&document, "1 deadline past the hyperperiod");
    }
}

#[test]
fn a_wrong_hyperperiod_is_worked_out_afresh() {
    let document = read_with(TGFF.replace("0.000333333", "0.0004"), &graph("all"));
    assert_eq!((document.problem.deadline, document.problem.tasks.len()), (0.002, 7));
    assert_noted(&document, "the stated hyperperiod 0.001 is no multiple");
}

#[test]
fn each_copy_keeps_its_work_on_each_table() {
    let document = read_with(
        TGFF,
        &options(|o| (o.graph, o.table) = (Some("all".into()), Some("1,0".into()))),
    );
    assert!(document.problem.tasks.iter().all(|task| task.work_by_cluster == [4e-5, 1e-5]));
    let clusters = document.problem.platform.unwrap().clusters;
    assert_eq!(
        clusters.iter().map(|cluster| cluster.coefficient.unwrap()).collect::<Vec<_>>(),
        [0.25, 2.0]
    );
}

#[test]
fn a_hyperperiod_of_too_many_tasks_is_refused_by_its_periods() {
    for period in ["20.00001ms", "1ns", "0.1us", "1e300"] {
        assert_refused(
            YAML.replace("20ms", period).replace("30ms", "60ms"),
            "(\"audio\", line 9) holds more than 500000 tasks",
        );
    }
    let unstated = TGFF.replace("@HYPERPERIOD 0.001", "");
    assert_refused_with(unstated, &graph("all"), "0.000333333 (\"TASK_GRAPH 1\", line 6)");
}

#[test]
fn faults_have_lines() {
    for (old, new, expected) in [
        ("    period: 20ms\n", "", "line 9: graph \"audio\": period is missing"),
        ("period: 20ms", "period: 0", "expected a number above 0"),
        ("graphs:", "deadline: 1\ngraphs:", "line 1: give graphs or deadline, not both"),
        (
            "{grab: 1kB}",
            "mix",
            "line 7: graph \"video\": task \"show\": predecessors: there is no task \"mix\"",
        ),
        ("release: 1ms", "execution: {core: 0}", "line 6: graph \"video\": a task that repeats"),
    ] {
        assert_refused(YAML.replace(old, new), expected);
    }
    assert_refused_with(YAML, &graph("radio"), "choose from video:0, audio:1");
    assert_refused_with("tasks: [{work: 1}]", &graph("0"), "--graph is for a file with graphs");
}
