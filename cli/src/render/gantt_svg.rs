//! A Gantt chart in SVG: a lane for each core, grouped by cluster, with bars coloured by speed.

use super::palette::{self, STOPS};
use super::schedule::{Bar, Lane, Schedule};
use super::svg::{ALERT, Anchor, COLUMN_WIDTH, FAINT, GRID, INK, MARGIN, Svg, WIDTH, ticks};
use crate::text::{counted, gap, shortened};
use unicode_width::UnicodeWidthStr;

const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 36.0;
const TOP: f64 = 78.0;
/// Room for the axis and the legend.
const BOTTOM: f64 = 70.0;
/// Room for a cluster's name above its lanes.
const HEADING: f64 = 22.0;
const TALLEST_LANE: f64 = 34.0;
/// Lanes get thinner so that together they are no taller than this.
const ALL_LANES: f64 = 720.0;
/// The height that a line of text needs.
const LINE: f64 = 13.0;
/// A name is cut to no fewer columns than this. A narrower bar has only its tip.
const SHORTEST_NAME: usize = 7;

struct Chart<'a> {
    schedule: &'a Schedule<'a>,
    svg: Svg,
    lane_height: f64,
}

pub fn render(schedule: &Schedule) -> String {
    let clusters: Vec<_> = schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster).collect();
    let heading = if schedule.cluster_name(0).is_empty() { 0.0 } else { HEADING };
    let lanes = schedule.lanes.len().max(1) as f64;
    let lane_height = (ALL_LANES / lanes).min(TALLEST_LANE);
    let floor = TOP + heading * clusters.len() as f64 + lane_height * lanes;

    let title = format!("{}: {}", shortened(&schedule.title, 60), schedule.size());
    let (energy, gap) = (schedule.units.energy(schedule.plan.energy), gap(schedule.response.gap));
    let subtitle = format!("Energy {energy}, {}; proved gap {gap}", schedule.saving());
    let mut chart =
        Chart { schedule, svg: Svg::new(floor + BOTTOM, &title, &subtitle), lane_height };
    chart.axis(floor);
    let mut y = TOP;
    for lanes in clusters {
        if heading > 0.0 {
            chart.heading(lanes[0].cluster, y + heading / 2.0);
        }
        chart.lanes(lanes, y + heading);
        y += heading + lane_height * lanes.len() as f64;
    }
    chart.moments(floor);
    chart.legend(floor + 46.0);
    chart.svg.finish()
}

impl Chart<'_> {
    fn x(&self, time: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * time / self.schedule.horizon()
    }

    fn axis(&mut self, floor: f64) {
        for time in ticks(0.0, self.schedule.horizon(), 10.0) {
            let x = self.x(time);
            self.svg.line(&[(x, TOP), (x, floor + 4.0)], GRID, "");
            self.svg.text(
                (x, floor + 14.0),
                Anchor::Middle,
                FAINT,
                &self.schedule.units.time(time),
            );
        }
    }

    fn heading(&mut self, position: usize, y: f64) {
        let cluster = &self.schedule.clusters()[position];
        let mut text = shortened(&self.schedule.cluster_name(position), 60);
        if cluster.cores > 0 {
            text += &format!(": {}", counted(cluster.cores as usize, "core"));
        }
        if cluster.shared_clock {
            text += ", one clock";
        }
        self.svg.add(r#"<g font-weight="bold">"#);
        self.svg.text((MARGIN, y + 2.0), Anchor::Start, INK, &text);
        self.svg.add("</g>");
    }

    fn lanes(&mut self, lanes: &[Lane], top: f64) {
        let size = (RIGHT - LEFT, self.lane_height * lanes.len() as f64);
        self.svg.rect((LEFT, top), size, r##"fill="#000" fill-opacity="0.04""##, "");
        let labelled = (LINE / self.lane_height).ceil() as usize;
        for (index, lane) in lanes.iter().enumerate() {
            let y = top + self.lane_height * index as f64;
            if index % labelled == 0 {
                let place = (LEFT - 8.0, y + self.lane_height / 2.0);
                self.svg.text(place, Anchor::End, FAINT, &format!("core {}", lane.core));
            }
            lane.bars.iter().for_each(|bar| self.bar(bar, y));
            lane.bars.iter().for_each(|bar| self.window(bar, y));
        }
    }

    fn bar(&mut self, bar: &Bar, top: f64) {
        let (Bar { slot, task, .. }, units, name) = (bar, self.schedule.units, bar.name());
        let (x, span) = (self.x(slot.start), self.x(slot.finish) - self.x(slot.start));
        // A hairline parts neighbours, unless it would eat the bar.
        let width = (span - (span / 8.0).min(1.0)).max(0.3);
        let gap = if self.lane_height < 4.0 { 0.0 } else { (self.lane_height / 12.0).max(0.5) };
        let height = (self.lane_height - 2.0 * gap).max(0.3);
        let share = self.schedule.share(slot.speed);
        let has_started = task.execution.is_some();
        let faded = if has_started { r#" fill-opacity="0.4""# } else { "" };
        let (start, finish) = (units.time(slot.start), units.time(slot.finish));
        let speed = units.speed(slot.speed);
        let tip = format!("{name}: core {}, {start} to {finish}, at speed {speed}", slot.core);
        let style = format!(r#"fill="{}"{faded}"#, palette::fill(share));
        self.svg.rect((x, top + gap), (width, height), &style, &tip);

        let room = ((width - 2.0) / COLUMN_WIDTH) as usize;
        if height < LINE - 2.0 || room < name.width().min(SHORTEST_NAME) {
            return;
        }
        let ink = if has_started { INK } else { palette::ink(share) };
        let mut lines = vec![shortened(&name, room)];
        lines.extend((height > 2.0 * LINE && speed.width() <= room).then_some(speed));
        let first = top + (self.lane_height - (LINE - 1.0) * (lines.len() - 1) as f64) / 2.0;
        for (index, line) in lines.iter().enumerate() {
            let place = (x + width / 2.0, first + (LINE - 1.0) * index as f64);
            self.svg.text(place, Anchor::Middle, ink, line);
        }
    }

    /// Brackets in a task's lane, at its release and at its own deadline.
    fn window(&mut self, bar: &Bar, top: f64) {
        let release = Some(bar.task.release).filter(|&release| release > 0.0);
        let deadline = bar.task.deadline.filter(|&time| time < self.schedule.horizon());
        for (time, colour, reach) in [(release, INK, 4.0), (deadline, ALERT, -4.0)] {
            let Some(x) = time.map(|time| self.x(time)) else { continue };
            let (high, low) = (top + 1.0, top + self.lane_height - 1.0);
            let points = [(x + reach, high), (x, high), (x, low), (x + reach, low)];
            self.svg.line(&points, colour, r#"stroke-width="1.5""#);
        }
    }

    /// Lines at the deadline, and at the present when replanning.
    fn moments(&mut self, floor: f64) {
        let problem = self.schedule.problem;
        for (name, time, colour, y) in [
            ("deadline", problem.deadline, ALERT, TOP - 10.0),
            ("now", problem.now, INK, floor + 28.0),
        ] {
            if time > 0.0 {
                let x = self.x(time);
                let points = [(x, (y + 6.0).min(TOP)), (x, (y - 6.0).max(floor))];
                self.svg.line(&points, colour, r#"stroke-width="1.5" stroke-dasharray="5 3""#);
                let text = format!("{name} {}", self.schedule.units.time(time));
                self.svg.text((x + 4.0, y), Anchor::End, colour, &text);
            }
        }
    }

    fn legend(&mut self, y: f64) {
        const BAR: (f64, f64) = (200.0, 12.0);
        let stop = |index: usize| {
            let share = index as f64 / (STOPS.len() - 1) as f64;
            format!(r#"<stop offset="{share}" stop-color="{}"/>"#, palette::fill(share))
        };
        let stops: String = (0..STOPS.len()).map(stop).collect();
        self.svg
            .add(&format!(r#"<defs><linearGradient id="speed">{stops}</linearGradient></defs>"#));
        let Schedule { units, speeds, problem, .. } = self.schedule;
        let (low, x) = (format!("speed {}", units.speed(speeds.0)), LEFT + 50.0);
        self.svg.text((x - 6.0, y), Anchor::End, INK, &low);
        self.svg.rect((x, y - BAR.1 / 2.0), BAR, r#"fill="url(#speed)""#, "");
        self.svg.text((x + BAR.0 + 6.0, y), Anchor::Start, INK, &units.speed(speeds.1));

        let tasks = &problem.tasks;
        let keys = [
            (tasks.iter().any(|task| task.release > 0.0), "black bracket: a task's release"),
            (tasks.iter().any(|task| task.deadline.is_some()), "red: a task's deadline"),
            (tasks.iter().any(|task| task.execution.is_some()), "pale: already started"),
        ];
        let keys: Vec<_> = keys.iter().filter(|(used, _)| *used).map(|(_, key)| *key).collect();
        if !keys.is_empty() {
            self.svg.text((RIGHT, y), Anchor::End, FAINT, &keys.join("; "));
        }
    }
}
