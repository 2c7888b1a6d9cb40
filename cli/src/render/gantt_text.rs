//! A Gantt chart for the terminal: a row for each task if they are few, and else for each core.

use super::palette;
use super::schedule::{Bar, Lane, Schedule, cluster_of};
use crate::text::{padding, shortened};
use unicode_width::UnicodeWidthStr;

/// With more tasks than this, rows are cores. With more cores, each row holds several.
const MOST_ROWS: usize = 16;
const NAME_COLUMNS: usize = 20;
const FEWEST_CELLS: usize = 20;

struct Row<'a> {
    labels: Vec<String>,
    bars: Vec<Bar<'a>>,
}

pub fn render(schedule: &Schedule, width: usize) -> String {
    let is_small = schedule.problem.tasks.len() <= MOST_ROWS;
    let rows = if is_small { task_rows(schedule) } else { core_rows(schedule) };
    let widest = |column: usize| rows.iter().map(|row| row.labels[column].width()).max();
    let columns = rows.first().map_or(0, |row| row.labels.len());
    let widths: Vec<_> = (0..columns).filter_map(widest).collect();
    let margin: usize = widths.iter().filter(|&&width| width > 0).map(|width| width + 2).sum();
    let cells = width.saturating_sub(margin + 2).max(FEWEST_CELLS);

    let mut chart = String::new();
    for row in &rows {
        for (label, &width) in row.labels.iter().zip(&widths).filter(|&(_, &width)| width > 0) {
            chart += &format!("{label}{}  ", padding(label, width));
        }
        chart += &format!("│{}│\n", strip(schedule, &row.bars, cells));
    }
    let (end, indent) = (schedule.units.time(schedule.horizon()), " ".repeat(margin));
    let ramp: String = (0..8).map(|step| painted(f64::from(step) / 7.0, 1)).collect();
    let (low, high) =
        (schedule.units.speed(schedule.speeds.0), schedule.units.speed(schedule.speeds.1));
    chart + &format!("{indent}0{end:>0$}\n{indent}speed {low} {ramp} {high}\n", cells + 1)
}

fn task_rows<'a>(schedule: &Schedule<'a>) -> Vec<Row<'a>> {
    let mut bars: Vec<_> = schedule.bars().collect();
    bars.sort_by(|a, b| a.slot.start.total_cmp(&b.slot.start));
    let row = |bar: Bar<'a>| {
        let mut labels = vec![shortened(&bar.name(), NAME_COLUMNS), String::new(), String::new()];
        if bar.slot.finish > bar.slot.start {
            let cluster = cluster_of(schedule.problem, bar.slot.core).map_or(0, |found| found.0);
            labels[1] = core_label(schedule, cluster, &format!("core {}", bar.slot.core));
            labels[2] = schedule.units.speed(bar.slot.speed);
        }
        Row { labels, bars: vec![bar] }
    };
    bars.into_iter().map(row).collect()
}

fn core_rows<'a>(schedule: &Schedule<'a>) -> Vec<Row<'a>> {
    let per_row = schedule.lanes.len().div_ceil(MOST_ROWS).max(1);
    let row = |lanes: &[Lane<'a>]| {
        let cores = match lanes {
            [first, .., last] => format!("cores {}-{}", first.core, last.core),
            _ => format!("core {}", lanes[0].core),
        };
        let bars = lanes.iter().flat_map(|lane| lane.bars.iter().copied()).collect();
        Row { labels: vec![core_label(schedule, lanes[0].cluster, &cores)], bars }
    };
    let clusters = schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster);
    clusters.flat_map(|lanes| lanes.chunks(per_row)).map(row).collect()
}

fn core_label(schedule: &Schedule, cluster: usize, cores: &str) -> String {
    if schedule.clusters().len() == 1 {
        return cores.to_owned();
    }
    format!("{} {cores}", shortened(&schedule.cluster_name(cluster), NAME_COLUMNS / 2))
}

/// A row's cells. Each shows the mean speed of the tasks that cover most of it, and every task
/// shows in at least the cell at its middle.
fn strip(schedule: &Schedule, bars: &[Bar], cells: usize) -> String {
    let scale = cells as f64 / schedule.horizon();
    let mut sums = vec![(0.0, 0.0); cells];
    for Bar { slot, .. } in bars.iter().filter(|bar| bar.slot.finish > bar.slot.start) {
        let (from, to) = (slot.start * scale, slot.finish * scale);
        let middle = (from.midpoint(to) as usize).min(cells - 1);
        let first = (from.round() as usize).min(middle);
        for (weight, sum) in &mut sums[first..(to.round() as usize).clamp(middle + 1, cells)] {
            let time = (to - from).min(1.0);
            *weight += time;
            *sum += time * schedule.share(slot.speed);
        }
    }
    let share = |&(weight, sum): &(f64, f64)| (weight > 0.0).then(|| sum / weight);
    let shares: Vec<_> = sums.iter().map(share).collect();
    let runs = shares.chunk_by(|a, b| a.map(palette::block) == b.map(palette::block));
    runs.map(|run| run[0].map_or_else(|| " ".repeat(run.len()), |share| painted(share, run.len())))
        .collect()
}

fn painted(share: f64, count: usize) -> String {
    let (block, style) = palette::block(share);
    format!("{style}{}{style:#}", block.to_string().repeat(count))
}
