//! A sweep's plot in SVG: energy, and the proved bound below it.

use super::schedule::title;
use super::svg::{ALERT, Anchor, FAINT, GRID, INK, Svg, WIDTH, escaped, ticks};
use crate::input::Input;
use crate::text::shortened;

const HEIGHT: f64 = 480.0;
const LEFT: f64 = 90.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 76.0;
const FLOOR: f64 = HEIGHT - 60.0;
/// Keeps the first and last point off the frame.
const INSET: f64 = 24.0;
const CURVE: &str = "#2870a0";
/// The least room between two labels of core counts.
const LABEL_WIDTH: f64 = 28.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Deadline,
    /// Drawn on a logarithmic scale.
    Cores,
}

impl Axis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Deadline => "deadline",
            Self::Cores => "cores",
        }
    }
}

pub struct Point {
    pub x: f64,
    pub energy: Option<f64>,
    pub bound: f64,
}

/// The points ascend in `x`.
pub fn render(input: &Input, axis: Axis, points: &[Point]) -> String {
    let units = input.units;
    let (low, high) = (points.first().map_or(1.0, |p| p.x), points.last().map_or(1.0, |p| p.x));
    let warp = |value: f64| if axis == Axis::Cores { value.ln() } else { value };
    let x = |value: f64| {
        let share =
            if high > low { (warp(value) - warp(low)) / (warp(high) - warp(low)) } else { 0.5 };
        LEFT + INSET + (RIGHT - LEFT - 2.0 * INSET) * share
    };
    let most = 1.08 * points.iter().filter_map(|point| point.energy).fold(0.0, f64::max);
    let y = |energy: f64| FLOOR - if most > 0.0 { (FLOOR - TOP) * energy / most } else { 0.0 };
    let label =
        |value: f64| if axis == Axis::Cores { value.to_string() } else { units.time(value) };

    let (name, fixed) = match axis {
        Axis::Deadline => ("deadline", String::new()),
        Axis::Cores => ("cores", format!("Deadline {}. ", units.time(input.problem.deadline))),
    };
    let title = format!("{}: energy against {name}", shortened(&title(input), 60));
    let key =
        format!("{fixed}Solid: the plans found. Dashed: the proved bound that no plan can beat.");
    let mut svg = Svg::new(HEIGHT, &title, &key);
    for energy in ticks(0.0, most, 8.0) {
        svg.line(&[(LEFT, y(energy)), (RIGHT, y(energy))], GRID, "");
        svg.text((LEFT - 8.0, y(energy)), Anchor::End, FAINT, &units.energy(energy));
    }
    let mut marks = match axis {
        Axis::Deadline => ticks(low, high, 12.0),
        Axis::Cores => points.iter().map(|point| point.x).collect(),
    };
    marks.dedup_by(|next, kept| x(*next) - x(*kept) < LABEL_WIDTH);
    for mark in marks {
        svg.line(&[(x(mark), TOP), (x(mark), FLOOR + 4.0)], GRID, "");
        svg.text((x(mark), FLOOR + 16.0), Anchor::Middle, FAINT, &label(mark));
    }
    svg.line(&[(LEFT, TOP), (LEFT, FLOOR), (RIGHT, FLOOR)], FAINT, "");
    svg.text((LEFT.midpoint(RIGHT), FLOOR + 40.0), Anchor::Middle, INK, name);
    svg.text((LEFT - 8.0, TOP - 8.0), Anchor::End, INK, "energy");

    for run in points.split(|point| point.energy.is_none()).filter(|run| !run.is_empty()) {
        let bounds: Vec<_> = run.iter().map(|point| (x(point.x), y(point.bound))).collect();
        let plans: Vec<_> = run.iter().filter_map(|p| Some((x(p.x), y(p.energy?)))).collect();
        svg.line(&bounds, FAINT, r#"stroke-width="1.5" stroke-dasharray="5 4""#);
        svg.line(&plans, CURVE, r#"stroke-width="2.5""#);
    }
    for point in points {
        let Some(energy) = point.energy else {
            svg.text((x(point.x), FLOOR - 10.0), Anchor::Middle, ALERT, "×");
            continue;
        };
        let tip = escaped(&format!("{name} {}: energy {}", label(point.x), units.energy(energy)));
        let (x, y) = (x(point.x), y(energy));
        svg.add(&format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{CURVE}"><title>{tip}</title></circle>"#
        ));
    }
    if points.iter().any(|point| point.energy.is_none()) {
        svg.text((RIGHT, TOP - 8.0), Anchor::End, ALERT, "× no plan");
    }
    svg.finish()
}
