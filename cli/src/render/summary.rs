//! What `solve` prints for people.

use super::gantt_text;
use super::schedule::Schedule;
use crate::text::gap;
use crate::units::elapsed;
use anstyle::Style;
use slackline_proto::v1::{Outcome, SolveResponse, StopReason};
use slackline_proto::{Duration, convert};

const BOLD: Style = Style::new().bold();

pub fn render(schedule: &Schedule, width: usize) -> String {
    let Schedule { title, problem, response, plan, units, .. } = schedule;
    let (energy, bound) = (units.energy(plan.energy), units.energy(response.lower_bound));
    let verdict = if response.outcome() == Outcome::Optimal { "optimal" } else { "proved" };
    let facts = [
        ("energy", format!("{BOLD}{energy}{BOLD:#}, {}", schedule.saving())),
        ("gap", format!("{}, {verdict}: no plan takes less than {bound}", gap(response.gap))),
        ("makespan", units.time(plan.makespan)),
        ("time", search(response)),
    ];
    let facts: String = facts.iter().map(|(name, fact)| format!("{name:<10}{fact}\n")).collect();
    let (size, deadline) = (schedule.size(), units.time(problem.deadline));
    let chart = gantt_text::render(schedule, width);
    format!("{BOLD}{title}{BOLD:#}: {size}, deadline {deadline}\n\n{facts}\n{chart}")
}

/// A duration of the API in seconds.
pub fn in_seconds(duration: Option<Duration>) -> f64 {
    duration.and_then(convert::std_duration).unwrap_or_default().as_secs_f64()
}

/// How long the search took, whose it was, and what ended it.
fn search(response: &SolveResponse) -> String {
    let algorithm = convert::algorithm(response.algorithm());
    let end = match response.stop_reason() {
        StopReason::TargetGap => ", which reached its target gap",
        StopReason::Exhausted => ", which had nothing left to try",
        StopReason::Budget => ", which used up its --budget",
        StopReason::Interrupted => ", interrupted: this is the best plan so far",
        StopReason::Unspecified => "",
    };
    let queued = in_seconds(response.queue_time);
    let queued =
        if queued >= 1e-3 { format!(" (and {} queued)", elapsed(queued)) } else { String::new() };
    format!("{}{queued} by {algorithm}{end}", elapsed(in_seconds(response.solve_time)))
}
