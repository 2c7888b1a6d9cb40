//! What `solve` prints for people.

use super::abbreviation::Rivals;
use super::schedule::Schedule;
use super::{critical_path, gantt_text};
use crate::objective::Objective;
use crate::text::{counted, gap};
use crate::units::{elapsed, in_seconds};
use anstyle::Style;
use slackline_proto::convert;
use slackline_proto::v1::{Outcome, SolveResponse, StopReason};
use unicode_width::UnicodeWidthStr;

const BOLD: Style = Style::new().bold();
/// The columns that the facts' names take.
const INDENT: usize = 10;
/// The critical path's names are cut to this, and joined by the arrow.
const NAME_COLUMNS: usize = 20;
const ARROW: &str = " → ";

pub fn render(schedule: &Schedule, width: usize) -> String {
    let Schedule { title, response, plan, units, objective, .. } = schedule;
    let (energy, makespan) = (units.energy(plan.energy), units.time(plan.makespan));
    let (bound, saving) = (objective.show(response.lower_bound, *units), schedule.saving());
    let verdict = if response.outcome() == Outcome::Optimal { "optimal" } else { "proved" };
    let gap = format!("{}, {verdict}: no plan", gap(response.gap));
    let mut facts = match objective {
        Objective::Energy => vec![
            ("energy", format!("{BOLD}{energy}{BOLD:#}, {saving}")),
            ("gap", format!("{gap} takes less than {bound}")),
            ("makespan", makespan),
        ],
        Objective::Makespan => vec![
            ("makespan", format!("{BOLD}{makespan}{BOLD:#}")),
            ("gap", format!("{gap} finishes before {bound}")),
            ("energy", format!("{energy}, {saving}")),
        ],
    };
    facts.extend(transfers(schedule).map(|fact| ("transfers", fact)));
    facts.extend(switches(schedule).map(|fact| ("switches", fact)));
    facts.extend(path(schedule, width.saturating_sub(INDENT)).map(|fact| ("critical", fact)));
    facts.push(("time", search(response)));

    let facts: String =
        facts.iter().map(|(name, fact)| format!("{name:<INDENT$}{fact}\n")).collect();
    let terms = [vec![schedule.size()], schedule.limits()].concat().join(", ");
    let chart = gantt_text::render(schedule, width);
    format!("{BOLD}{title}{BOLD:#}: {terms}\n\n{facts}\n{chart}")
}

fn transfers(schedule: &Schedule) -> Option<String> {
    let (transfers, units) = (&schedule.items.transfers, schedule.units);
    let longest = transfers.iter().map(|t| t.finish - t.start).reduce(f64::max)?;
    let (data, energy) = transfers.iter().fold((0.0, 0.0), |(d, e), t| (d + t.data, e + t.energy));
    let mut fact = format!("{} between cores", transfers.len());
    if data > 0.0 {
        fact += &format!(", of {} in all", units.data(data));
    }
    if energy > 0.0 {
        fact += &format!(", for energy {}", units.energy(energy));
    }
    Some(format!("{fact}; the longest takes {}", units.time(longest)))
}

fn switches(schedule: &Schedule) -> Option<String> {
    let switches = &schedule.items.switches;
    let time = switches.iter().map(|switch| switch.finish - switch.start).reduce(|a, b| a + b)?;
    Some(format!(
        "{} of speed, {} in all",
        counted(switches.len(), "change"),
        schedule.units.time(time)
    ))
}

/// The critical path in so many columns, without its tasks of no work, and with a run of one name
/// counted. If the columns are too few, the path's middle is counted too.
fn path(schedule: &Schedule, columns: usize) -> Option<String> {
    let slots = &schedule.plan.slots;
    let path = critical_path::find(schedule).into_iter();
    let path = path.filter(|&task| slots[task].finish > slots[task].start);
    let names: Vec<_> = path.map(|task| schedule.names.short(task)).collect();
    let runs: Vec<_> = names.chunk_by(|a, b| a == b).collect();
    let (last, rest) = runs.split_last().filter(|_| names.len() > 1)?;
    let rivals = Rivals::new(names.iter().cloned());
    let shown = |run: &[String]| {
        let name = rivals.fit(&run[0], NAME_COLUMNS.min(columns / 3)).text;
        if run.len() == 1 { name } else { format!("{name} ×{}", run.len()) }
    };
    let ending = |left_out: usize| match left_out {
        0 => shown(last),
        _ => format!("{left_out} more{ARROW}{}", shown(last)),
    };
    let (mut start, mut left_out) = (String::new(), names.len() - last.len());
    for run in rest {
        let longer = format!("{start}{}{ARROW}", shown(run));
        if longer.width() + ending(left_out - run.len()).width() > columns {
            break;
        }
        (start, left_out) = (longer, left_out - run.len());
    }
    Some(start + &ending(left_out))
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
