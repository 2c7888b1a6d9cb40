//! A Gantt chart for the terminal: a row for each task if they are few, and else for each core.

use super::abbreviation::Rivals;
use super::palette;
use super::schedule::{Bar, Lane, Schedule, cluster_of};
use crate::text::{padding, shortened};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// With more tasks than this, rows are cores. With more cores, each row holds several.
const MOST_ROWS: usize = 16;
const NAME_COLUMNS: usize = 20;
const GROUP_COLUMNS: usize = 12;
const FEWEST_CELLS: usize = 20;
/// What fills a cell in which a row's next task waits, and what that means. A switch comes first,
/// since it is the shorter.
const SWITCH: (char, &str) = ('/', "switch");
const TRANSFER: (char, &str) = ('~', "transfer");

struct Row<'a> {
    labels: Vec<String>,
    bars: Vec<Bar<'a>>,
}

#[derive(Clone, Copy)]
enum Cell {
    Idle,
    Waiting(char),
    /// At this share of the way from the lowest speed to the highest.
    Busy(f64),
}

/// A time in which a task waits for data or for its clock.
#[derive(Clone)]
struct Wait {
    mark: char,
    time: Range<f64>,
}

pub fn render(schedule: &Schedule, width: usize) -> String {
    let is_small = schedule.problem.tasks.len() <= MOST_ROWS;
    let rows = if is_small { task_rows(schedule) } else { core_rows(schedule) };
    let widest = |column: usize| rows.iter().map(|row| row.labels[column].width()).max();
    let columns = rows.first().map_or(0, |row| row.labels.len());
    let widths: Vec<_> = (0..columns).filter_map(widest).collect();
    let margin: usize = widths.iter().filter(|&&width| width > 0).map(|width| width + 2).sum();
    let cells = width.saturating_sub(margin + 2).max(FEWEST_CELLS);

    let waits = waits(schedule);
    let strips: Vec<_> = rows.iter().map(|row| strip(schedule, &row.bars, &waits, cells)).collect();
    let mut chart = String::new();
    for (row, strip) in rows.iter().zip(&strips) {
        for (label, &width) in row.labels.iter().zip(&widths).filter(|&(_, &width)| width > 0) {
            chart += &format!("{label}{}  ", padding(label, width));
        }
        chart += &format!("│{strip}│\n");
    }
    let (end, indent) = (schedule.units.time(schedule.horizon()), " ".repeat(margin));
    let ramp: String = (0..8).map(|step| painted(f64::from(step) / 7.0, 1)).collect();
    let (low, high) =
        (schedule.units.speed(schedule.speeds.0), schedule.units.speed(schedule.speeds.1));
    chart += &format!("{indent}0{end:>0$}\n{indent}speed {low} {ramp} {high}\n", cells + 1);
    let is_used = |(mark, _): &(char, &str)| strips.iter().any(|strip| strip.contains(*mark));
    let keys = [TRANSFER, SWITCH].into_iter().filter(is_used);
    let keys: Vec<_> = keys.map(|(mark, meaning)| format!("{mark} {meaning}")).collect();
    if !keys.is_empty() {
        chart += &format!("{indent}{}\n", keys.join("  "));
    }
    chart
}

fn task_rows<'a>(schedule: &Schedule<'a>) -> Vec<Row<'a>> {
    let mut bars: Vec<_> = schedule.bars().collect();
    bars.sort_by(|a, b| a.slot.start.total_cmp(&b.slot.start));
    let names = &schedule.names;
    let name = |&Bar { position, .. }: &Bar| match names.shares_label(position) {
        true => names.full(position),
        false => names.short(position),
    };
    let rivals = Rivals::new(bars.iter().map(name));
    let row = |bar: &Bar<'a>| {
        let group = names.group(bar.position).filter(|_| !names.is_pipeline());
        let mut labels =
            vec![rivals.fit(&name(bar), NAME_COLUMNS).text, group_label(schedule, group)];
        labels.extend(if bar.slot.finish > bar.slot.start {
            let cluster = cluster_of(schedule.problem, bar.slot.core).map_or(0, |found| found.0);
            let core = core_label(schedule, cluster, &names.core_name(bar.slot.core));
            [core, schedule.units.speed(bar.slot.speed)]
        } else {
            Default::default()
        });
        Row { labels, bars: vec![*bar] }
    };
    bars.iter().map(row).collect()
}

/// If there is room, each core has a row for each group that it runs.
fn core_rows<'a>(schedule: &Schedule<'a>) -> Vec<Row<'a>> {
    let names = &schedule.names;
    let per_row = schedule.lanes.len().div_ceil(MOST_ROWS).max(1);
    let row = |lanes: &[Lane<'a>]| {
        let cores = match lanes {
            [first, .., last] => {
                let ((kind, first), (_, last)) = (names.core(first.core), names.core(last.core));
                format!("{kind}s {first}-{last}")
            }
            _ => names.core_name(lanes[0].core),
        };
        let bars = lanes.iter().flat_map(|lane| lane.bars.iter().copied()).collect();
        Row { labels: vec![core_label(schedule, lanes[0].cluster, &cores)], bars }
    };
    let clusters = schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster);
    let rows: Vec<_> = clusters.flat_map(|lanes| lanes.chunks(per_row)).map(row).collect();

    let mut by_group = Vec::new();
    for Row { labels, bars } in &rows {
        let mut bars = bars.clone();
        bars.sort_by_key(|bar| names.group(bar.position));
        for bars in bars.chunk_by(|a, b| names.group(a.position) == names.group(b.position)) {
            let group = group_label(schedule, names.group(bars[0].position));
            by_group.push(Row { labels: vec![labels[0].clone(), group], bars: bars.to_vec() });
        }
    }
    if names.groups.is_empty() || by_group.len() > 2 * MOST_ROWS { rows } else { by_group }
}

fn group_label(schedule: &Schedule, group: Option<usize>) -> String {
    let groups = &schedule.names.groups;
    let cut = |group: usize| Rivals::new(groups.iter().cloned()).fit(&groups[group], GROUP_COLUMNS);
    group.map(|group| cut(group).text).unwrap_or_default()
}

fn core_label(schedule: &Schedule, cluster: usize, cores: &str) -> String {
    if schedule.clusters().len() == 1 {
        return cores.to_owned();
    }
    format!("{} {cores}", shortened(&schedule.cluster_name(cluster), NAME_COLUMNS / 2))
}

/// What each task waits for, its switch first.
fn waits(schedule: &Schedule) -> Vec<Vec<Wait>> {
    let mut waits = vec![Vec::new(); schedule.problem.tasks.len()];
    for switch in &schedule.items.switches {
        waits[switch.after as usize]
            .push(Wait { mark: SWITCH.0, time: switch.start..switch.finish });
    }
    for sent in schedule.items.transfers.iter().filter(|sent| sent.finish > sent.start) {
        waits[sent.to as usize].push(Wait { mark: TRANSFER.0, time: sent.start..sent.finish });
    }
    waits
}

/// A row's cells. Each shows the mean speed of the tasks that cover most of it, and every task
/// shows in at least the cell at its middle. What the tasks wait for shows in the other cells.
fn strip(schedule: &Schedule, bars: &[Bar], waits: &[Vec<Wait>], count: usize) -> String {
    let scale = count as f64 / schedule.horizon();
    let mut sums = vec![(0.0, 0.0); count];
    for Bar { slot, .. } in bars.iter().filter(|bar| bar.slot.finish > bar.slot.start) {
        let (from, to) = (slot.start * scale, slot.finish * scale);
        let middle = (from.midpoint(to) as usize).min(count - 1);
        let first = (from.round() as usize).min(middle);
        for (weight, sum) in &mut sums[first..(to.round() as usize).clamp(middle + 1, count)] {
            let time = (to - from).min(1.0);
            *weight += time;
            *sum += time * schedule.share(slot.speed);
        }
    }
    let cell = |(weight, sum): (f64, f64)| {
        if weight > 0.0 { Cell::Busy(sum / weight) } else { Cell::Idle }
    };
    let mut cells: Vec<_> = sums.into_iter().map(cell).collect();
    for Wait { mark, time } in bars.iter().flat_map(|bar| &waits[bar.position]) {
        // However short it is, a wait takes the cell before its end.
        let end = ((time.end * scale).round() as usize).clamp(1, count);
        let covered = &mut cells[((time.start * scale).round() as usize).min(end - 1)..end];
        for cell in covered.iter_mut().filter(|cell| matches!(cell, Cell::Idle)) {
            *cell = Cell::Waiting(*mark);
        }
    }

    let glyph = |cell: &Cell| match *cell {
        Cell::Idle => ' ',
        Cell::Waiting(mark) => mark,
        Cell::Busy(share) => palette::block(share).0,
    };
    let run = |run: &[Cell]| match run[0] {
        Cell::Busy(share) => painted(share, run.len()),
        other => glyph(&other).to_string().repeat(run.len()),
    };
    cells.chunk_by(|a, b| glyph(a) == glyph(b)).map(run).collect()
}

fn painted(share: f64, count: usize) -> String {
    let (block, style) = palette::block(share);
    format!("{style}{}{style:#}", block.to_string().repeat(count))
}
