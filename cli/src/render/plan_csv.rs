//! A plan as CSV, with a row for each task and every digit kept.

use super::encode;
use super::schedule::cluster_of;
use crate::text::{exact, printable};
use slackline_proto::v1::{Plan, Problem, Slot, Task};

const HEADER: [&str; 8] = ["task", "name", "core", "cluster", "start", "finish", "speed", "level"];

pub fn render(problem: &Problem, plan: &Plan) -> String {
    let row = |(position, (task, slot)): (usize, (&Task, &Slot))| {
        let cluster = cluster_of(problem, slot.core);
        [
            position.to_string(),
            inert(&task.name),
            slot.core.to_string(),
            cluster.map(|(_, cluster)| inert(&cluster.name)).unwrap_or_default(),
            exact(slot.start),
            exact(slot.finish),
            exact(slot.speed),
            slot.level.map(|level| level.to_string()).unwrap_or_default(),
        ]
    };
    encode::csv(&HEADER, problem.tasks.iter().zip(&plan.slots).enumerate().map(row))
}

/// A name that a spreadsheet will not run as a formula, nor a terminal as a command.
fn inert(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{}", printable(name))
}
