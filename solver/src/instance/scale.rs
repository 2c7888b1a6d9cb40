//! The units of an instance.

use crate::model::{Cluster, Problem, Profile, Speeds, Task};

/// What 1 stands for, in the caller's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// Within a factor of two of the most work of any task.
    pub work: f64,
    pub time: f64,
    /// About what running flat out takes.
    pub energy: f64,
}

impl Scale {
    /// `fixed_energy` is what every plan takes, whatever is chosen.
    pub(super) fn of(problem: &Problem, time: f64, fixed_energy: f64) -> Self {
        let spec = problem.spec();
        let (mut most_work, mut all_work, mut energy) = (0.0_f64, 0.0, fixed_energy.abs());
        let dearest_mode = |p: &Profile| p.modes.iter().map(|m| m.energy).fold(0.0, f64::max);
        let dearest_modes: Vec<f64> = spec.profiles.iter().map(dearest_mode).collect();
        for task in &spec.tasks {
            match task.profile {
                Some(p) => energy += dearest_modes[p as usize],
                None => {
                    let work = largest_work(task);
                    (most_work, all_work) = (most_work.max(work), all_work + work);
                }
            }
        }
        let per_work = |cluster: &Cluster, speed: f64, power: Option<f64>| {
            busy_power(cluster, speed, power) / (speed * cluster.work_per_cycle)
        };
        let dearest = spec.clusters.iter().map(|cluster| match &cluster.speeds {
            Speeds::Range { max, .. } => per_work(cluster, *max, None),
            Speeds::Levels(levels) => {
                levels.iter().map(|l| per_work(cluster, l.speed, l.power)).fold(0.0, f64::max)
            }
        });
        energy += all_work * dearest.fold(0.0, f64::max);
        let per_data = spec.links().map(|link| link.energy_per_data).fold(0.0, f64::max);
        if per_data > 0.0 {
            energy += per_data * spec.tasks.iter().flat_map(|task| &task.data).sum::<f64>();
        }
        let or_one = |unit: f64| if unit.is_normal() { unit } else { 1.0 };
        Self { work: power_of_two_below(or_one(most_work)), time, energy: or_one(energy) }
    }
}

/// Scaling by a power of two is exact, so that round numbers stay round.
pub(super) fn power_of_two_below(number: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    f64::from_bits(number.to_bits() >> FRACTION_BITS << FRACTION_BITS)
}

pub(super) fn largest_work(task: &Task) -> f64 {
    task.work_by_cluster.iter().copied().reduce(f64::max).unwrap_or(task.work)
}

pub(super) fn busy_power(cluster: &Cluster, speed: f64, measured: Option<f64>) -> f64 {
    measured.unwrap_or_else(|| cluster.coefficient * speed.powf(cluster.alpha))
}
