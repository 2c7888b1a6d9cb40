//! The few shapes that the pictures are made of.

use crate::text::printable;

pub const WIDTH: f64 = 960.0;
pub const MARGIN: f64 = 20.0;
pub const INK: &str = "#222";
pub const FAINT: &str = "#666";
pub const GRID: &str = "#e2e2e2";
pub const ALERT: &str = "#c62828";
/// A file's name in a title is cut to this.
pub const TITLE_COLUMNS: usize = 60;
/// The height that a line of text needs.
pub const LINE: f64 = 13.0;

/// Text as XML holds it.
pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// The elements of a picture so far.
pub struct Svg(String);

impl Svg {
    /// A white sheet with a title, and a line below that.
    pub fn new(title: &str, subtitle: &str) -> Self {
        let title = escaped(title);
        let mut svg = Self(format!(
            "<title>{title}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <text x=\"{MARGIN}\" y=\"28\" font-size=\"16\" font-weight=\"bold\" fill=\"{INK}\">\
             {title}</text>\n"
        ));
        let subtitle = escaped(subtitle);
        svg.add(&format!(
            r#"<text x="{MARGIN}" y="48" font-size="13" fill="{FAINT}">{subtitle}</text>"#
        ));
        svg
    }

    /// Adds an element whose text is already escaped.
    pub fn add(&mut self, element: &str) {
        self.0 += element;
        self.0.push('\n');
    }

    /// Text whose middle is at height `y`. It lets the pointer through to what lies below.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: Anchor, fill: &str, text: &str) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        self.add(&format!(
            r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}" fill="{fill}" pointer-events="none">{}</text>"#,
            y + 4.0,
            escaped(text)
        ));
    }

    /// A rectangle, with a tip for the pointer unless that is empty.
    pub fn rect(
        &mut self,
        (x, y): (f64, f64),
        (width, height): (f64, f64),
        style: &str,
        tip: &str,
    ) {
        let tip = tooltip(tip);
        self.add(&format!(
            r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" {style}>{tip}</rect>"#
        ));
    }

    pub fn line(&mut self, points: &[(f64, f64)], stroke: &str, style: &str) {
        let points = listed(points);
        self.add(&format!(
            r#"<polyline points="{points}" fill="none" stroke="{stroke}" {style}/>"#
        ));
    }

    pub fn area(&mut self, points: &[(f64, f64)], style: &str) {
        self.add(&format!(r#"<polygon points="{}" {style}/>"#, listed(points)));
    }

    /// Draws within a group that has these attributes, and a tip unless that is empty.
    pub fn group(&mut self, attributes: &str, tip: &str, draw: impl FnOnce(&mut Self)) {
        self.add(&format!("<g {attributes}>{}", tooltip(tip)));
        draw(self);
        self.add("</g>");
    }

    pub fn finish(self, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {WIDTH} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"11\" role=\"img\">\n{}</svg>\n",
            self.0
        )
    }
}

fn tooltip(tip: &str) -> String {
    if tip.is_empty() { String::new() } else { format!("<title>{}</title>", escaped(tip)) }
}

fn listed(points: &[(f64, f64)]) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    points.join(" ")
}

/// Round values from `low` to `high`, at most about `count` of them.
pub fn ticks(low: f64, high: f64, count: f64) -> Vec<f64> {
    let rough = (high - low) / count;
    let decade = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0].map(|m| m * decade).into_iter().find(|&step| step >= rough);
    let Some(step) = step.filter(|step| step.is_normal()) else { return vec![low] };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=count as u32).map(|index| (first + f64::from(index)) * step);
    values.take_while(|&value| value <= high + 1e-9 * step).collect()
}
