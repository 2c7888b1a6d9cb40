//! What tasks wait for: transfers as arrows, switches as hatching, and the critical path as a line.

use super::frame::Frame;
use crate::render::svg::Svg;
use slackline_solver::Transfer;
use std::collections::HashSet;

/// More arrows than this would hide the bars.
const MOST_ARROWS: usize = 150;
const ARROW_COLOUR: &str = "#555";
const ARROW_HEAD: &str = r##"<defs><marker id="head" viewBox="0 0 6 6" refX="6" refY="3" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L6 3L0 6z" fill="#555"/></marker></defs>"##;
const HATCHING: &str = r##"<defs><pattern id="hatching" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="4" height="4" fill="#fde3cf"/><rect width="2" height="4" fill="#d9541e"/></pattern></defs>"##;
pub const SWITCH: &str = r#"fill="url(#hatching)""#;
/// A switch is drawn at least this wide, however short it is.
const THINNEST_SWITCH: f64 = 1.5;
pub const CRITICAL_COLOUR: &str = "#e6007e";

/// How many of a plan's transfers are drawn.
#[derive(Clone, Copy)]
pub struct Arrows {
    pub drawn: usize,
    pub all: usize,
}

pub fn draw_switches(frame: &Frame, svg: &mut Svg) {
    let (schedule, units) = (frame.schedule, frame.schedule.units);
    if !schedule.items.switches.is_empty() {
        svg.add(HATCHING);
    }
    for switch in &schedule.items.switches {
        let lanes = schedule.lanes_of(switch);
        let Some(last) = lanes.clone().next_back() else { continue };
        let ((top, _), (last_top, height)) = (frame.band(lanes.start), frame.band(last));
        let [from, to] = [switch.before, switch.after]
            .map(|task| units.speed(schedule.plan.slots[task as usize].speed));
        let (start, finish) = (units.time(switch.start), units.time(switch.finish));
        let tip = format!("switch from speed {from} to {to}: {start} to {finish}");
        // The hairline before it is the bar's, so a short switch may take that.
        let width = (frame.x(switch.finish) - frame.x(switch.start)).max(THINNEST_SWITCH);
        let corner = (frame.x(switch.finish) - width, top);
        svg.rect(corner, (width, last_top + height - top), SWITCH, &tip);
    }
}

/// Draws the transfers on the critical path, and then the longest of the others.
pub fn draw_transfers(frame: &Frame, path: &[usize], svg: &mut Svg) -> Arrows {
    let (schedule, units) = (frame.schedule, frame.schedule.units);
    let critical: HashSet<_> =
        path.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32)).collect();
    let mut transfers: Vec<_> = schedule.items.transfers.iter().collect();
    let all = transfers.len();
    let is_critical = |transfer: &Transfer| critical.contains(&(transfer.from, transfer.to));
    let length = |transfer: &Transfer| transfer.finish - transfer.start;
    transfers
        .sort_by(|a, b| is_critical(b).cmp(&is_critical(a)).then(length(b).total_cmp(&length(a))));
    transfers.truncate(MOST_ARROWS);
    if all > 0 {
        svg.add(ARROW_HEAD);
    }
    for transfer in &transfers {
        let [from, to] = [transfer.from, transfer.to].map(|task| task as usize);
        let Some((sender, receiver)) = frame.lane_of(from).zip(frame.lane_of(to)) else { continue };
        let (leaves, arrives) = facing_edges(frame, sender, receiver);
        let mut tip = format!(
            "transfer from {} to {}: {} to {}, data {}",
            schedule.names.full(from),
            schedule.names.full(to),
            units.time(transfer.start),
            units.time(transfer.finish),
            units.data(transfer.data)
        );
        if transfer.energy > 0.0 {
            tip += &format!(", energy {}", units.energy(transfer.energy));
        }
        let ends = [(frame.x(transfer.start), leaves), (frame.x(transfer.finish), arrives)];
        svg.group(r#"class="transfer""#, &tip, |svg| arrow(svg, ends));
    }
    Arrows { drawn: transfers.len(), all }
}

pub fn arrow(svg: &mut Svg, ends: [(f64, f64); 2]) {
    svg.line(&ends, ARROW_COLOUR, r#"stroke-opacity="0.8" marker-end="url(#head)""#);
}

/// The heights at which a line leaves one lane and reaches another: inside the bars, but clear of
/// the text in their middle.
fn facing_edges(frame: &Frame, from: usize, to: usize) -> (f64, f64) {
    let edge = |lane, is_low| {
        let (top, height) = frame.band(lane);
        top + height * if is_low { 0.8 } else { 0.2 }
    };
    (edge(from, to > from), edge(to, to < from))
}

/// Frames each task of the path, and joins it to the next.
pub fn draw_critical_path(frame: &Frame, path: &[usize], svg: &mut Svg) {
    let slots = &frame.schedule.plan.slots;
    let width = (frame.lane_height / 12.0).clamp(0.75, 2.0);
    let style = format!(
        r#"class="critical" fill="none" stroke="{CRITICAL_COLOUR}" pointer-events="none" stroke-width="{width:.2}""#
    );
    let placed = path.iter().filter(|&&task| slots[task].finish > slots[task].start);
    let placed: Vec<_> =
        placed.filter_map(|&task| Some((&slots[task], frame.lane_of(task)?))).collect();
    svg.group(&style, "", |svg| {
        for &(slot, lane) in &placed {
            let ((top, height), x) = (frame.band(lane), frame.x(slot.start));
            svg.rect((x, top), (frame.x(slot.finish) - x, height), "", "");
        }
        for pair in placed.windows(2) {
            let [(before, from), (after, to)] = [pair[0], pair[1]];
            let (leaves, arrives) = facing_edges(frame, from, to);
            let ends = [(frame.x(before.finish), leaves), (frame.x(after.start), arrives)];
            svg.line(&ends, CRITICAL_COLOUR, r#"stroke-dasharray="2 2""#);
        }
    });
}
