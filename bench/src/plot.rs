//! Plots in SVG, with both axes logarithmic.

use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;

use crate::error::Result;
use crate::report::figure;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const FONT: &str = "sans-serif";

pub struct Plot<'a> {
    pub title: &'a str,
    pub x: &'a str,
    pub y: &'a str,
    /// Whether lines join each series' points. The first one's then mark the x axis.
    pub joined: bool,
    pub series: Vec<(String, Vec<(f64, f64)>)>,
}

impl Plot<'_> {
    pub fn save(&self, path: &Path) -> Result {
        let sheet = SVGBackend::new(path, (960, 500)).into_drawing_area();
        sheet.fill(&WHITE)?;
        let (field, key) = sheet.split_horizontally(760);
        let points = || self.series.iter().flat_map(|(_, points)| points);
        let (x, y) = (span(points().map(|p| p.0)), span(points().map(|p| p.1)));
        let own_marks = self.series.first().filter(|_| self.joined);
        let x_marks =
            own_marks.map_or_else(|| marks(&x), |(_, all)| all.iter().map(|p| p.0).collect());
        let y_marks = marks(&y);
        let mut chart = ChartBuilder::on(&field)
            .caption(self.title, (FONT, 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(
                x.log_scale().with_key_points(x_marks),
                y.log_scale().with_key_points(y_marks),
            )?;
        chart
            .configure_mesh()
            .bold_line_style(RGBColor(226, 226, 226))
            .light_line_style(TRANSPARENT)
            .label_style((FONT, 15))
            .x_label_formatter(&|&value| figure(value))
            .y_label_formatter(&|&value| figure(value))
            .x_desc(self.x)
            .y_desc(self.y)
            .draw()?;
        for (row, ((name, points), colour)) in
            (0..).zip(self.series.iter().zip(COLOURS.iter().cycle()))
        {
            if self.joined {
                chart
                    .draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
            }
            chart.draw_series(
                points.iter().map(|&at| Circle::new(at, 4, colour.mix(0.8).filled())),
            )?;
            key.draw(&Circle::new((8, 60 + 22 * row), 4, colour.filled()))?;
            key.draw(&Text::new(name.as_str(), (20, 55 + 22 * row), (FONT, 15)))?;
        }
        Ok(sheet.present()?)
    }
}

/// All the values, with a margin.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, 0.0), |(low, high), v| (v.min(low), v.max(high)));
    if high == 0.0 {
        return 1.0..10.0;
    }
    let margin = (high / low).powf(0.04).max(1.005);
    low / margin..high * margin
}

/// Round values to label, as dense as the span allows.
fn marks(span: &Range<f64>) -> Vec<f64> {
    let steps: Vec<f64> = match span.end / span.start {
        1e3.. => vec![1.0],
        5.0.. => vec![1.0, 2.0, 5.0],
        2.0.. => (2..20).map(|halves| f64::from(halves) / 2.0).collect(),
        _ => (20..200).map(|twentieths| f64::from(twentieths) / 20.0).collect(),
    };
    let all = (-6..9).flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
    let mut marks: Vec<f64> = all.filter(|mark| span.contains(mark)).rev().collect();
    let least_ratio = (span.end / span.start).powf(0.05);
    marks.dedup_by(|lower, kept| *kept / *lower < least_ratio);
    marks
}
