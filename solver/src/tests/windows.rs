//! A window stands for the whole schedule: what is on time in it is on time in the whole.

use super::build::problem;
use super::random::{self, FEATURES, Feature, cases};
use crate::check::check;
use crate::graph::later;
use crate::instance::Instance;
use crate::timing::{Placer, Window, flat_out, to_slots};
use rand::Rng;

#[test]
fn a_spliced_schedule_is_valid_and_no_later_than_its_window() {
    let mut on_time = 0;
    for mut rng in cases(400) {
        let is_cheap =
            |feature: &Feature| ![Feature::Replanning, Feature::EnergyLimit].contains(feature);
        let features: Vec<_> =
            FEATURES.into_iter().filter(|f| is_cheap(f) && rng.random_bool(0.35)).collect();
        let problem = problem(&random::spec(&mut rng, 20, &features));
        let whole = Instance::new(&problem);
        let (schedule, first) = (flat_out(&whole), rng.random_range(0..15));
        let places = first..rng.random_range(first + 1..=20);
        let window =
            Window::new(Placer::new(&whole), &schedule, &schedule.list(&whole), places, 1.0);

        let (mut placement, mut placer) = (window.placement(), Placer::new(&window.instance));
        let mut lateness = f64::NEG_INFINITY;
        for (j, choice) in placement.choices.iter_mut().enumerate() {
            let (usable, core) = (whole.table_of(choice).usable(), placement.core[j] as usize);
            *choice = usable[rng.random_range(0..usable.len())].scaled(window.instance.size[j]);
            lateness = later(
                lateness,
                placer.place(j, choice, core).start + choice.time - placer.due(j, core),
            );
        }
        let spliced = window.splice(&placement);
        let promised = later(lateness, placer.closing_lateness());
        assert!(spliced.lateness(&whole) <= promised + 1e-12, "{:?}", problem.spec());
        if spliced.is_on_time(&whole) {
            on_time += 1;
            assert!(check(&problem, &to_slots(&whole, &spliced)).is_ok(), "{:?}", problem.spec());
        }
    }
    assert!(on_time > 100, "only {on_time} schedules were on time");
}
