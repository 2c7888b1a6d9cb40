//! The power of the whole platform, beneath the lanes and on their time axis.

use super::frame::{BACKDROP, Frame, LEFT, POWER_HEIGHT, RIGHT, heading};
use crate::render::power;
use crate::render::svg::{Anchor, FAINT, GRID, Svg, ticks};

const AREA: &str = r##"class="power" fill="#9fb4c7" stroke="#4a6780" stroke-width="0.75""##;
/// The height of the plot, as a multiple of the peak's.
const HEADROOM: f64 = 1.1;
/// A change of less than this many pixels is not drawn.
const FINEST: f64 = 0.1;

pub fn draw(frame: &Frame, svg: &mut Svg) {
    let (schedule, units, horizon) =
        (frame.schedule, frame.schedule.units, frame.schedule.horizon());
    let steps = power::steps(schedule);
    let peak = steps.iter().map(|step| step.power).fold(0.0, f64::max);
    let (top, mean) = (frame.floor - POWER_HEIGHT, schedule.plan.energy / horizon);
    heading(svg, top, &format!("power: mean {}, peak {}", units.power(mean), units.power(peak)));
    svg.rect((LEFT, top), (RIGHT - LEFT, POWER_HEIGHT), BACKDROP, "");
    if peak <= 0.0 {
        return;
    }
    let y = |power: f64| frame.floor - POWER_HEIGHT * power / (HEADROOM * peak);
    for power in ticks(0.0, peak, 3.0) {
        svg.line(&[(LEFT - 4.0, y(power)), (RIGHT, y(power))], GRID, "");
        svg.text((LEFT - 8.0, y(power)), Anchor::End, FAINT, &units.power(power));
    }
    let mut steps = power::means(&steps, horizon, (RIGHT - LEFT) as usize);
    steps.dedup_by(|next, kept| (y(next.power) - y(kept.power)).abs() < FINEST);
    let ends = steps.iter().skip(1).map(|step| step.time).chain([horizon]);
    let mut outline = vec![(LEFT, frame.floor)];
    for (step, end) in steps.iter().zip(ends) {
        outline.extend([step.time, end].map(|time| (frame.x(time), y(step.power))));
    }
    outline.push((RIGHT, frame.floor));
    svg.area(&outline, AREA);
}
