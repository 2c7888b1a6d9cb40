//! A bar for each task, with its name inside, its figures as a tip, and its window in brackets.

use super::frame::Frame;
use crate::render::abbreviation::Rivals;
use crate::render::palette;
use crate::render::schedule::Bar;
use crate::render::svg::{ALERT, Anchor, INK, Svg};
use unicode_width::UnicodeWidthStr;

/// The viewer chooses the font. Only in one of fixed width is a name known to stay inside its bar.
const FONT: &str = r#"font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="10""#;
/// The widest that such a font makes a column, and the height of a line of it.
const COLUMN_WIDTH: f64 = 6.05;
const LINE: f64 = 11.0;
/// The room between a name and the ends of its bar, together.
const PADDING: f64 = 4.0;
/// A name is cut to no fewer columns than these: if the cut tells it from all others, and if not.
const SHORTEST_UNIQUE: usize = 5;
const SHORTEST_SHARED: usize = 8;
/// The share of a bar's height that shows its group.
const STRIPE: f64 = 0.2;
pub const STARTED: &str = r#"fill-opacity="0.4""#;
/// How far a bracket's arms reach.
pub const BRACKET_ARM: f64 = 4.0;

/// The part of a bar that is left for text.
#[derive(Clone, Copy)]
pub struct Face<'a> {
    bar: &'a Bar<'a>,
    corner: (f64, f64),
    size: (f64, f64),
}

pub fn draw<'a>(frame: &Frame<'a>, svg: &mut Svg) -> Vec<Face<'a>> {
    let mut faces = Vec::new();
    for (index, lane) in frame.schedule.lanes.iter().enumerate() {
        faces.extend(lane.bars.iter().map(|bar| body(frame, index, bar, svg)));
        lane.bars.iter().for_each(|bar| window(frame, index, bar, svg));
    }
    faces
}

/// Writes on the bars, over any line that crosses them.
pub fn draw_captions(frame: &Frame, faces: &[Face], svg: &mut Svg) {
    let mut widest_first = faces.to_vec();
    widest_first.sort_by(|a, b| b.size.0.total_cmp(&a.size.0));
    let names = widest_first.iter().map(|face| frame.schedule.names.on_bar(face.bar.position));
    let rivals = Rivals::new(names);
    svg.group(FONT, "", |svg| faces.iter().for_each(|&face| caption(frame, face, &rivals, svg)));
}

fn body<'a>(frame: &Frame, lane: usize, bar: &'a Bar<'a>, svg: &mut Svg) -> Face<'a> {
    let (x, span) = (frame.x(bar.slot.start), frame.x(bar.slot.finish) - frame.x(bar.slot.start));
    // A hairline parts neighbours, unless it would eat the bar.
    let width = (span - (span / 8.0).min(1.0)).max(0.3);
    let (mut top, mut height) = frame.band(lane);
    if let Some(group) = frame.schedule.names.group(bar.position) {
        let stripe = STRIPE * height;
        let style = format!(r#"class="group" fill="{}""#, palette::group(group));
        svg.rect((x, top), (width, 0.8 * stripe), &style, "");
        (top, height) = (top + stripe, height - stripe);
    }
    let fill = format!(r#"fill="{}""#, palette::fill(frame.schedule.share(bar.slot.speed)));
    let style = if bar.task.execution.is_some() { format!("{fill} {STARTED}") } else { fill };
    svg.rect((x, top), (width, height), &style, &tip(frame, bar));
    Face { bar, corner: (x, top), size: (width, height) }
}

fn tip(frame: &Frame, Bar { position, slot, energy, .. }: &Bar) -> String {
    let (names, units) = (&frame.schedule.names, frame.schedule.units);
    let group = names.group(*position).map(|group| format!(", {}", names.groups[group]));
    format!(
        "{}{}: {}, {} to {}, at speed {}, energy {}",
        names.full(*position),
        group.unwrap_or_default(),
        names.core_name(slot.core),
        units.time(slot.start),
        units.time(slot.finish),
        units.speed(slot.speed),
        units.energy(*energy)
    )
}

/// As much of the name as fits, and below it the speed.
fn caption(frame: &Frame, face: Face, rivals: &Rivals, svg: &mut Svg) {
    let (schedule, Face { bar, corner: (x, top), size: (width, height) }) = (frame.schedule, face);
    let room = ((width - PADDING) / COLUMN_WIDTH) as usize;
    if height < LINE || room == 0 {
        return;
    }
    let names = &schedule.names;
    let full = names.shares_label(bar.position).then(|| names.full(bar.position));
    let name = full.filter(|full| full.width() <= room).unwrap_or(names.on_bar(bar.position));
    if room < name.width().min(SHORTEST_UNIQUE) {
        return;
    }
    let cut = rivals.fit(&name, room);
    if !cut.is_unique && room < SHORTEST_SHARED {
        return;
    }
    let speed = schedule.units.speed(bar.slot.speed);
    let mut lines = vec![cut.text];
    lines.extend((height >= 2.0 * LINE && speed.width() <= room).then_some(speed));
    let ink = match bar.task.execution {
        Some(_) => INK,
        None => palette::ink(schedule.share(bar.slot.speed)),
    };
    let first = top + (height - LINE * (lines.len() - 1) as f64) / 2.0 - 0.5;
    for (index, line) in lines.iter().enumerate() {
        svg.text((x + width / 2.0, first + LINE * index as f64), Anchor::Middle, ink, line);
    }
}

/// Brackets in a task's lane, at its release and at its own deadline.
fn window(frame: &Frame, lane: usize, bar: &Bar, svg: &mut Svg) {
    let release = Some(bar.task.release).filter(|&release| release > 0.0);
    let deadline = bar.task.deadline.filter(|&time| time < frame.schedule.horizon());
    let span = (frame.tops[lane] + 1.0, frame.tops[lane] + frame.lane_height - 1.0);
    for (time, colour, arm) in [(release, INK, BRACKET_ARM), (deadline, ALERT, -BRACKET_ARM)] {
        if let Some(time) = time {
            bracket(svg, frame.x(time), span, arm, colour);
        }
    }
}

/// A bracket from one height to another, whose arms reach so far to the right.
pub fn bracket(svg: &mut Svg, x: f64, (high, low): (f64, f64), arm: f64, colour: &str) {
    let points = [(x + arm, high), (x, high), (x, low), (x + arm, low)];
    svg.line(&points, colour, r#"stroke-width="1.5""#);
}
