//! Each reader on clean files, on files as people save them, and on broken ones.

mod attributes;
mod dataflow;
mod dot;
mod encodings;
mod exports;
mod fuzz;
mod graph_files;
mod limits;
mod linux;
mod periodic;
mod pipeline;
mod plans;
mod platforms;
mod saga;
mod sheets;
mod stg;
mod tgff;
mod transfers;
mod typed;
mod workflows;

use slackline_formats::{Document, ReadOptions, read_problem};

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Document {
    read_with(text, &ReadOptions::default())
}

#[track_caller]
fn read_with(text: impl AsRef<[u8]>, options: &ReadOptions) -> Document {
    read_problem(text.as_ref(), options).unwrap()
}

/// A graph in one line: `a=1 b=2<a c=3<a,b`.
fn outline(document: &Document) -> String {
    let tasks = &document.problem.tasks;
    let words = tasks.iter().map(|task| {
        let before: Vec<_> = task.predecessors.iter().map(|&p| &*tasks[p as usize].name).collect();
        let arrow = if before.is_empty() { "" } else { "<" };
        format!("{}={}{arrow}{}", task.name, task.work, before.join(","))
    });
    words.collect::<Vec<_>>().join(" ")
}

/// The edges that carry data, in one line: `a>b=4 a>c=2`.
fn transfers(document: &Document) -> String {
    let tasks = &document.problem.tasks;
    let edges = tasks.iter().flat_map(|task| {
        let sent = task.predecessors.iter().zip(&task.data).filter(|(_, data)| **data > 0.0);
        sent.map(|(&p, data)| format!("{}>{}={data}", tasks[p as usize].name, task.name))
    });
    edges.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, expected: &str) {
    assert_refused_with(text, &ReadOptions::default(), expected);
}

#[track_caller]
fn assert_refused_with(text: impl AsRef<[u8]>, options: &ReadOptions, expected: &str) {
    let message =
        read_problem(text.as_ref(), options).map(|d| outline(&d)).unwrap_err().to_string();
    assert!(message.contains(expected), "expected {expected:?} in: {message}");
}

#[track_caller]
fn assert_noted(document: &Document, expected: &str) {
    let said = [&document.notes[..], &document.warnings].concat();
    let count = said.iter().filter(|line| line.contains(expected)).count();
    assert_eq!(count, 1, "expected {expected:?} once in {said:?}");
}
