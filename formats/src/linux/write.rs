//! Writes the clusters of the platform file, and assumes a power for those that lack one.

use super::energy_model::ASSUMED_ALPHA;
use super::groups::{Group, Kind};
use super::notes::Notes;
use super::speeds::{Speeds, megahertz};

/// The point that the assumed law of power passes through.
struct Reference {
    throughput: f64,
    power: f64,
    unit: &'static str,
}

/// The lines under `clusters:`.
pub(super) fn clusters(groups: &[Group], notes: &mut Notes) -> Vec<String> {
    let (reference, source) = reference(groups);
    for group in groups.iter().filter(|group| group.kind.power.is_none()) {
        let note = format!(
            "with no energy model, power is assumed to grow as speed^{ASSUMED_ALPHA} and to fall \
             with capacity alike, from {source}: measure top_power and alpha"
        );
        notes.about(&group.cpus, note);
    }
    groups.iter().flat_map(|group| cluster(group, &reference)).collect()
}

/// The fastest core with an energy model, or else the fastest core at 1 W; and which it is.
fn reference(groups: &[Group]) -> (Reference, &'static str) {
    let kinds = groups.iter().map(|group| &group.kind);
    let measured = kinds.clone().filter_map(|kind| {
        let table = kind.power.as_ref()?;
        let power = table.at(kind.speeds.top());
        Some(Reference { throughput: kind.throughput(), power, unit: table.unit })
    });
    match measured.max_by(|a, b| a.throughput.total_cmp(&b.throughput)) {
        Some(reference) => (reference, "that of the fastest core that has one"),
        None => {
            let throughput = kinds.map(Kind::throughput).fold(0.0, f64::max);
            (Reference { throughput, power: 1.0, unit: "W" }, "1 W on the fastest core")
        }
    }
}

fn cluster(group: &Group, reference: &Reference) -> Vec<String> {
    let Group { cpus, shared_clock, kind } = group;
    let cpus: Vec<_> = cpus.iter().map(u64::to_string).collect();
    let mut lines = vec![
        format!("  - name: cpu{}", cpus[0]),
        format!("    cores: {}  # in order, Linux's CPUs {}", cpus.len(), cpus.join(" ")),
        format!("    shared_clock: {shared_clock}"),
        format!("    work_per_cycle: {}", rounded(kind.work_per_cycle)),
    ];
    if kind.switch_nanoseconds > 0 {
        lines.push(format!("    switch_time: {}us", kind.switch_nanoseconds as f64 / 1e3));
    }
    match (&kind.speeds, &kind.power) {
        (Speeds::Levels(levels), Some(table)) => {
            lines.push("    levels:".to_owned());
            lines.extend(levels.iter().map(|&khz| {
                let (speed, unit) = (megahertz(khz), table.unit);
                match table.stated(khz) {
                    Some(power) => format!("      {speed}: {power}{unit}"),
                    None => format!("      {speed}: {}{unit}  # assumed", rounded(table.at(khz))),
                }
            }));
            return lines;
        }
        (Speeds::Levels(levels), None) => {
            let levels: Vec<_> = levels.iter().copied().map(megahertz).collect();
            lines.push(format!("    levels: [{}]", levels.join(", ")));
        }
        (&Speeds::Range { min, max }, _) => {
            lines.push(format!("    range: {}..{}", megahertz(min), megahertz(max)));
        }
    }
    // One law for all kinds of core: the same rate of work takes the same power on each.
    let top_power =
        reference.power * (kind.throughput() / reference.throughput).powi(ASSUMED_ALPHA);
    lines.push(format!("    alpha: {ASSUMED_ALPHA}  # assumed"));
    lines.push(format!("    top_power: {}{}  # assumed", rounded(top_power), reference.unit));
    lines
}

/// To four significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
