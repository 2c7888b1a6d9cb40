//! The colours of groups, and those of speeds: dark blue for slow, through green, to yellow for fast. Lightness rises all
//! the way, so the order survives colour blindness and grey print.

use anstyle::{Ansi256Color, Style};

pub const STOPS: [[u8; 3]; 5] =
    [[49, 54, 130], [40, 112, 160], [42, 165, 140], [140, 205, 90], [250, 215, 60]];
/// The same ramp among a terminal's 256 colours, legible on dark and on light.
const TERMINAL: [u8; 8] = [62, 32, 31, 37, 36, 71, 142, 178];

/// Colours that the ramp does not hold, dark and light in turn.
const GROUPS: [&str; 8] =
    ["#222222", "#f28e2b", "#8e44ad", "#b5b5b5", "#a3281e", "#8fd0f5", "#7a5230", "#f7a8c9"];

/// The colour of a pipeline's direction or a periodic application. They repeat after the eighth.
pub fn group(position: usize) -> &'static str {
    GROUPS[position % GROUPS.len()]
}

/// The colour at `share` of the way from the lowest speed to the highest.
pub fn fill(share: f64) -> String {
    let place = share * (STOPS.len() - 1) as f64;
    let index = (place as usize).min(STOPS.len() - 2);
    let [red, green, blue] = std::array::from_fn(|channel| {
        let (low, high) = (f64::from(STOPS[index][channel]), f64::from(STOPS[index + 1][channel]));
        (low + (high - low) * (place - index as f64)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The colour of text on that fill.
pub fn ink(share: f64) -> &'static str {
    if share < 0.4 { "#fff" } else { "#111" }
}

/// A block whose height shows the speed even without colour.
pub fn block(share: f64) -> (char, Style) {
    let step = ((share * 7.0).round() as usize).min(7);
    (['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][step], Ansi256Color(TERMINAL[step]).on_default())
}
