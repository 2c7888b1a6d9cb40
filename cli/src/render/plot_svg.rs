//! A sweep's plot in SVG: the energy or the makespan, and the proved bound below it.

use super::curve::{Axis, Curve, SweptPoint};
use super::schedule::title;
use super::svg::{ALERT, Anchor, FAINT, GRID, INK, Svg, TITLE_COLUMNS, WIDTH, escaped, ticks};
use crate::text::shortened;

const HEIGHT: f64 = 480.0;
const LEFT: f64 = 90.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 76.0;
const FLOOR: f64 = HEIGHT - 60.0;
/// Keeps the first and last point off the frame.
const INSET: f64 = 24.0;
/// The height of the plot, as a multiple of the highest point's.
const HEADROOM: f64 = 1.08;
const CURVE: &str = "#2870a0";
/// The least room between two labels of core counts.
const LABEL_WIDTH: f64 = 28.0;

struct Plot<'a> {
    curve: &'a Curve<'a>,
    /// The least and the greatest value across.
    span: (f64, f64),
    /// The value at the top.
    ceiling: f64,
}

pub fn render(curve: &Curve) -> String {
    let Curve { input, axis, points } = *curve;
    let value = |point: Option<&SweptPoint>| point.map_or(1.0, |point| point.value);
    let highest = points.iter().filter_map(|point| curve.height(point)).fold(0.0, f64::max);
    let span = (value(points.first()), value(points.last()));
    let plot = Plot { curve, span, ceiling: HEADROOM * highest };

    let (name, objective) = (shortened(&title(input), TITLE_COLUMNS), curve.objective().name());
    let (problem, units) = (&input.problem, input.units);
    let mut key = String::new();
    if axis != Axis::Deadline && problem.deadline > 0.0 {
        key += &format!("Deadline {}. ", units.time(problem.deadline));
    }
    if let Some(limit) = problem.energy_limit.filter(|_| axis != Axis::EnergyLimit) {
        key += &format!("Energy limit {}. ", units.energy(limit));
    }
    key += "Solid: the plans found. Dashed: the proved bound that no plan can beat.";
    let mut svg = Svg::new(&format!("{name}: {objective} against {}", axis.name()), &key);
    plot.axes(&mut svg);
    plot.points(&mut svg);
    svg.finish(HEIGHT)
}

impl Plot<'_> {
    /// Cores are on a logarithmic scale.
    fn x(&self, value: f64) -> f64 {
        let warp = |value: f64| if self.curve.axis == Axis::Cores { value.ln() } else { value };
        let (low, high) = (warp(self.span.0), warp(self.span.1));
        let share = if high > low { (warp(value) - low) / (high - low) } else { 0.5 };
        LEFT + INSET + (RIGHT - LEFT - 2.0 * INSET) * share
    }

    fn y(&self, height: f64) -> f64 {
        FLOOR - if self.ceiling > 0.0 { (FLOOR - TOP) * height / self.ceiling } else { 0.0 }
    }

    fn axes(&self, svg: &mut Svg) {
        let (Curve { input, axis, points }, objective) = (*self.curve, self.curve.objective());
        for height in ticks(0.0, self.ceiling, 8.0) {
            let y = self.y(height);
            svg.line(&[(LEFT, y), (RIGHT, y)], GRID, "");
            svg.text((LEFT - 8.0, y), Anchor::End, FAINT, &objective.show(height, input.units));
        }
        let mut marks = match axis {
            Axis::Cores => points.iter().map(|point| point.value).collect(),
            _ => ticks(self.span.0, self.span.1, 12.0),
        };
        marks.dedup_by(|next, kept| self.x(*next) - self.x(*kept) < LABEL_WIDTH);
        for mark in marks {
            let x = self.x(mark);
            svg.line(&[(x, TOP), (x, FLOOR + 4.0)], GRID, "");
            svg.text((x, FLOOR + 16.0), Anchor::Middle, FAINT, &axis.show(mark, input.units));
        }
        svg.line(&[(LEFT, TOP), (LEFT, FLOOR), (RIGHT, FLOOR)], FAINT, "");
        svg.text((LEFT.midpoint(RIGHT), FLOOR + 40.0), Anchor::Middle, INK, axis.name());
        svg.text((LEFT - 8.0, TOP - 8.0), Anchor::End, INK, objective.name());
    }

    fn points(&self, svg: &mut Svg) {
        let (Curve { input, axis, points }, objective) = (*self.curve, self.curve.objective());
        let lacks_plan = |point: &SweptPoint| point.response.plan.is_none();
        for run in points.split(lacks_plan).filter(|run| !run.is_empty()) {
            let place = |point: &SweptPoint, height| (self.x(point.value), self.y(height));
            let bounds: Vec<_> = run.iter().map(|p| place(p, p.response.lower_bound)).collect();
            let plans: Vec<_> =
                run.iter().filter_map(|p| Some(place(p, self.curve.height(p)?))).collect();
            svg.line(&bounds, FAINT, r#"stroke-width="1.5" stroke-dasharray="5 4""#);
            svg.line(&plans, CURVE, r#"stroke-width="2.5""#);
        }
        for point in points {
            let x = self.x(point.value);
            let Some(height) = self.curve.height(point) else {
                svg.text((x, FLOOR - 10.0), Anchor::Middle, ALERT, "×");
                continue;
            };
            let (across, up) =
                (axis.show(point.value, input.units), objective.show(height, input.units));
            let tip = escaped(&format!("{} {across}: {} {up}", axis.name(), objective.name()));
            let y = self.y(height);
            svg.add(&format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{CURVE}"><title>{tip}</title></circle>"#
            ));
        }
        if points.iter().any(lacks_plan) {
            svg.text((RIGHT, TOP - 8.0), Anchor::End, ALERT, "× no plan");
        }
    }
}
