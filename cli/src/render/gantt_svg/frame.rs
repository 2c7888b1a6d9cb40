//! Where each time and each lane lies on the sheet, and the axes and headings that say so.

use crate::objective::Objective;
use crate::render::schedule::Schedule;
use crate::render::svg::{
    ALERT, Anchor, FAINT, GRID, INK, LINE, MARGIN, Svg, TITLE_COLUMNS, WIDTH, ticks,
};
use crate::text::{counted, shortened};

pub const LEFT: f64 = 84.0;
pub const RIGHT: f64 = WIDTH - 36.0;
const TOP: f64 = 78.0;
/// Room for a name above a cluster's lanes, or above the plot of power.
pub const HEADING: f64 = 22.0;
pub const POWER_HEIGHT: f64 = 64.0;
/// Room for the times below the plot of power.
const AXIS: f64 = 34.0;
const TALLEST_LANE: f64 = 38.0;
/// Lanes get thinner so that together they are no taller than this.
const ALL_LANES: f64 = 720.0;
/// The tint behind the lanes and the plot of power.
pub const BACKDROP: &str = r##"fill="#000" fill-opacity="0.04""##;

pub struct Frame<'a> {
    pub schedule: &'a Schedule<'a>,
    pub lane_height: f64,
    /// The top of each lane.
    pub tops: Vec<f64>,
    /// The bottom of the plot of power, where the time axis is.
    pub floor: f64,
    has_headings: bool,
}

impl<'a> Frame<'a> {
    pub fn new(schedule: &'a Schedule<'a>) -> Self {
        let has_headings = !schedule.cluster_name(0).is_empty() && !schedule.names.is_pipeline();
        let lane_height = (ALL_LANES / schedule.lanes.len().max(1) as f64).min(TALLEST_LANE);
        let (mut tops, mut y) = (Vec::new(), TOP);
        for lanes in schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster) {
            y += if has_headings { HEADING } else { 0.0 };
            tops.extend((0..lanes.len()).map(|index| y + lane_height * index as f64));
            y += lane_height * lanes.len() as f64;
        }
        Self { schedule, lane_height, tops, floor: y + HEADING + POWER_HEIGHT, has_headings }
    }

    pub fn x(&self, time: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * time / self.schedule.horizon()
    }

    /// The top and the height of the bars in a lane.
    pub fn band(&self, lane: usize) -> (f64, f64) {
        let gap = if self.lane_height < 4.0 { 0.0 } else { (self.lane_height / 10.0).max(0.5) };
        (self.tops[lane] + gap, (self.lane_height - 2.0 * gap).max(0.3))
    }

    /// The position of the lane that a task is in.
    pub fn lane_of(&self, task: usize) -> Option<usize> {
        self.schedule.lane(self.schedule.plan.slots[task].core)
    }

    /// Where the legend may start.
    pub fn bottom(&self) -> f64 {
        self.floor + AXIS
    }

    pub fn draw_background(&self, svg: &mut Svg) {
        let schedule = self.schedule;
        for time in ticks(0.0, schedule.horizon(), 10.0) {
            let x = self.x(time);
            svg.line(&[(x, TOP), (x, self.floor + 4.0)], GRID, "");
            svg.text((x, self.floor + 14.0), Anchor::Middle, FAINT, &schedule.units.time(time));
        }
        let labelled = (LINE / self.lane_height).ceil() as usize;
        let mut first = 0;
        for lanes in schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster) {
            let tops = &self.tops[first..][..lanes.len()];
            first += lanes.len();
            if self.has_headings {
                heading(svg, tops[0], &self.cluster_heading(lanes[0].cluster));
            }
            let size = (RIGHT - LEFT, self.lane_height * lanes.len() as f64);
            svg.rect((LEFT, tops[0]), size, BACKDROP, "");
            for (lane, top) in lanes.iter().zip(tops).step_by(labelled) {
                let place = (LEFT - 8.0, top + self.lane_height / 2.0);
                svg.text(place, Anchor::End, FAINT, &schedule.names.core_name(lane.core));
            }
        }
    }

    fn cluster_heading(&self, position: usize) -> String {
        let cluster = &self.schedule.clusters()[position];
        let mut text = shortened(&self.schedule.cluster_name(position), TITLE_COLUMNS);
        if cluster.cores > 0 {
            text += &format!(": {}", counted(cluster.cores as usize, "core"));
        }
        if cluster.shared_clock {
            text += ", one clock";
        }
        text
    }

    /// Lines at the end of the plan's time, and at the present when replanning.
    pub fn draw_moments(&self, svg: &mut Svg) {
        let Schedule { problem, plan, units, objective, .. } = self.schedule;
        let end = match objective {
            Objective::Energy => ("deadline", problem.deadline, ALERT, TOP - 10.0),
            Objective::Makespan => ("makespan", plan.makespan, INK, TOP - 10.0),
        };
        for (name, time, colour, y) in [end, ("now", problem.now, INK, self.floor + 28.0)] {
            if time > 0.0 && time <= self.schedule.horizon() {
                let x = self.x(time);
                let points = [(x, (y + 6.0).min(TOP)), (x, (y - 6.0).max(self.floor))];
                svg.line(&points, colour, r#"stroke-width="1.5" stroke-dasharray="5 3""#);
                svg.text(
                    (x + 4.0, y),
                    Anchor::End,
                    colour,
                    &format!("{name} {}", units.time(time)),
                );
            }
        }
    }
}

/// A bold name above whatever has this top.
pub fn heading(svg: &mut Svg, top: f64, text: &str) {
    let place = (MARGIN, top - HEADING / 2.0 + 2.0);
    svg.group(r#"font-weight="bold""#, "", |svg| svg.text(place, Anchor::Start, INK, text));
}
