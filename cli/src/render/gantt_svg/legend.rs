//! What each colour and mark means. Only those that the chart uses are listed.

use super::bars::{BRACKET_ARM, STARTED, bracket};
use super::frame::{Frame, RIGHT};
use super::waits::{Arrows, CRITICAL_COLOUR, SWITCH, arrow};
use crate::render::abbreviation::Rivals;
use crate::render::palette::{self, STOPS};
use crate::render::schedule::Schedule;
use crate::render::svg::{ALERT, Anchor, INK, MARGIN, Svg};
use unicode_width::UnicodeWidthStr;

const ROW: f64 = 20.0;
const SWATCH: (f64, f64) = (18.0, 12.0);
const RAMP_WIDTH: f64 = 140.0;
/// The room between a mark and its words, and between those and the next mark.
const NEAR: f64 = 6.0;
const APART: f64 = 14.0;
/// The pixels that a column of text takes, and that a capital takes more.
const COLUMN_WIDTH: f64 = 5.8;
const CAPITAL_EXTRA: f64 = 2.0;
/// With more groups than this, only the tips name the rest.
const MOST_GROUPS: usize = 24;
const GROUP_COLUMNS: usize = 30;

#[derive(Clone, Copy)]
enum Mark {
    Critical,
    Transfer,
    Switch,
    Release,
    Deadline,
    Started,
    Group(usize),
}

/// Draws the legend below the frame, and gives the height of the whole picture.
pub fn draw(frame: &Frame, arrows: Arrows, svg: &mut Svg) -> f64 {
    let mut y = frame.bottom() + ROW / 2.0;
    let mut x = ramp(frame.schedule, y, svg) + APART;
    for (mark, words) in keys(frame.schedule, arrows) {
        let width = SWATCH.0 + NEAR + text_width(&words);
        if x + width > RIGHT {
            (x, y) = (MARGIN, y + ROW);
        }
        swatch(mark, (x, y), svg);
        svg.text((x + SWATCH.0 + NEAR, y), Anchor::Start, INK, &words);
        x += width + APART;
    }
    y + ROW
}

/// A guess, since the viewer chooses the font.
fn text_width(text: &str) -> f64 {
    let capitals = text.chars().filter(|c| c.is_uppercase()).count();
    text.width() as f64 * COLUMN_WIDTH + capitals as f64 * CAPITAL_EXTRA
}

/// Draws the colours of the speeds, and gives where they end.
fn ramp(schedule: &Schedule, y: f64, svg: &mut Svg) -> f64 {
    let stop = |index: usize| {
        let share = index as f64 / (STOPS.len() - 1) as f64;
        format!(r#"<stop offset="{share}" stop-color="{}"/>"#, palette::fill(share))
    };
    let stops: String = (0..STOPS.len()).map(stop).collect();
    svg.add(&format!(r#"<defs><linearGradient id="speed">{stops}</linearGradient></defs>"#));
    let Schedule { units, speeds, .. } = schedule;
    let (low, high) = (format!("speed {}", units.speed(speeds.0)), units.speed(speeds.1));
    let x = MARGIN + text_width(&low) + NEAR;
    svg.text((x - NEAR, y), Anchor::End, INK, &low);
    svg.rect((x, y - SWATCH.1 / 2.0), (RAMP_WIDTH, SWATCH.1), r#"fill="url(#speed)""#, "");
    svg.text((x + RAMP_WIDTH + NEAR, y), Anchor::Start, INK, &high);
    x + RAMP_WIDTH + NEAR + text_width(&high)
}

fn keys(schedule: &Schedule, Arrows { drawn, all }: Arrows) -> Vec<(Mark, String)> {
    let bars = || schedule.lanes.iter().flat_map(|lane| &lane.bars);
    let is_due = |deadline: f64| deadline < schedule.horizon();
    let transfers = match drawn < all {
        true => format!("transfer ({drawn} of {all}: critical or longest)"),
        false => "transfer".to_owned(),
    };
    let marks = [
        (bars().next().is_some(), Mark::Critical, "critical path"),
        (all > 0, Mark::Transfer, &transfers),
        (!schedule.items.switches.is_empty(), Mark::Switch, "switch"),
        (bars().any(|bar| bar.task.release > 0.0), Mark::Release, "a task's release"),
        (
            bars().any(|bar| bar.task.deadline.is_some_and(is_due)),
            Mark::Deadline,
            "a task's deadline",
        ),
        (bars().any(|bar| bar.task.execution.is_some()), Mark::Started, "already started"),
    ];
    let used = marks.into_iter().filter(|(is_used, ..)| *is_used);
    let groups = &schedule.names.groups;
    let rivals = Rivals::new(groups.iter().cloned());
    let group = |(index, name): (usize, &String)| {
        (Mark::Group(index), rivals.fit(name, GROUP_COLUMNS).text)
    };
    let groups = groups.iter().enumerate().take(MOST_GROUPS).map(group);
    used.map(|(_, mark, words)| (mark, words.to_owned())).chain(groups).collect()
}

fn swatch(mark: Mark, (x, y): (f64, f64), svg: &mut Svg) {
    let (top, bottom, end) = (y - SWATCH.1 / 2.0, y + SWATCH.1 / 2.0, x + SWATCH.0);
    let style = match mark {
        Mark::Transfer => return arrow(svg, [(x, y), (end, y)]),
        Mark::Release => return bracket(svg, end - BRACKET_ARM, (top, bottom), BRACKET_ARM, INK),
        Mark::Deadline => return bracket(svg, end, (top, bottom), -BRACKET_ARM, ALERT),
        Mark::Group(group) => {
            let style = format!(r#"fill="{}""#, palette::group(group));
            return svg.rect((x, y - SWATCH.1 / 4.0), (SWATCH.0, SWATCH.1 / 2.0), &style, "");
        }
        Mark::Critical => format!(r#"fill="none" stroke="{CRITICAL_COLOUR}" stroke-width="2""#),
        Mark::Switch => SWITCH.to_owned(),
        Mark::Started => format!(r#"fill="{}" {STARTED}"#, palette::fill(0.5)),
    };
    svg.rect((x, top), SWATCH, &style, "");
}
