//! A Gantt chart in SVG: a lane for each core, grouped by cluster, with bars coloured by speed, and
//! the power over time beneath them.

mod bars;
mod frame;
mod legend;
mod power_plot;
mod waits;

use super::critical_path;
use super::schedule::Schedule;
use super::svg::{Svg, TITLE_COLUMNS};
use crate::objective::Objective;
use crate::text::{gap, shortened};
use frame::Frame;

pub fn render(schedule: &Schedule) -> String {
    let title = format!("{}: {}", shortened(&schedule.title, TITLE_COLUMNS), schedule.size());
    let mut svg = Svg::new(&title, &subtitle(schedule));
    let (frame, path) = (Frame::new(schedule), critical_path::find(schedule));
    frame.draw_background(&mut svg);
    power_plot::draw(&frame, &mut svg);
    waits::draw_switches(&frame, &mut svg);
    let faces = bars::draw(&frame, &mut svg);
    let arrows = waits::draw_transfers(&frame, &path, &mut svg);
    waits::draw_critical_path(&frame, &path, &mut svg);
    bars::draw_captions(&frame, &faces, &mut svg);
    frame.draw_moments(&mut svg);
    let height = legend::draw(&frame, arrows, &mut svg);
    svg.finish(height)
}

fn subtitle(schedule: &Schedule) -> String {
    let Schedule { units, plan, response, .. } = schedule;
    let (energy, gap, saving) = (units.energy(plan.energy), gap(response.gap), schedule.saving());
    match schedule.objective {
        Objective::Energy => format!("Energy {energy}, {saving}; proved gap {gap}"),
        Objective::Makespan => {
            let limits: String =
                schedule.limits().iter().map(|limit| format!("; {limit}")).collect();
            let makespan = units.time(plan.makespan);
            format!("Makespan {makespan}, proved gap {gap}; energy {energy}, {saving}{limits}")
        }
    }
}
