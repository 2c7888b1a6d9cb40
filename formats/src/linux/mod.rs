//! Writes a platform file from a Linux machine's cpufreq and energy-model folders.

mod energy_model;
mod sysfs;

use crate::error::{Error, Result};
use energy_model::Domain;
use std::path::{Path, PathBuf};
use sysfs::fault;

/// The CPUs of one cpufreq policy, or of several alike that have one CPU each.
struct Group {
    cpus: Vec<u64>,
    shared_clock: bool,
    kind: Kind,
}

/// What a CPU is like. Frequencies are in kilohertz.
#[derive(PartialEq)]
struct Kind {
    speeds: Speeds,
    top: u64,
    /// The scheduler's measure of its throughput at `top`.
    capacity: Option<u64>,
}

#[derive(PartialEq)]
enum Speeds {
    Measured { states: Vec<(u64, u64)>, unit: &'static str },
    Levels(Vec<u64>),
    Range { min: u64 },
}

/// The platform file of the machine whose `sys` folder is under `root`, and what had to be
/// assumed, which the file's comments repeat.
///
/// # Errors
///
/// If there is no cpufreq policy, or a file holds what the kernel would not write.
pub fn linux_platform(root: &Path) -> Result<(String, Vec<String>), Error> {
    let mut notes = Vec::new();
    let domains = energy_model::read(root, &mut notes)?;
    let groups = groups(&root.join("sys/devices/system/cpu"), &domains)?;

    let measured =
        groups.iter().filter(|g| matches!(g.kind.speeds, Speeds::Measured { .. })).count();
    let has_capacities = groups.iter().all(|group| group.kind.capacity.is_some());
    let assumptions = [
        (
            measured < groups.len(),
            "CPUs without an energy model are assumed to draw power as speed^3, and 1 W at their \
             top speed: measure top_power and alpha",
        ),
        (
            groups.iter().any(|group| matches!(group.kind.speeds, Speeds::Range { .. })),
            "the driver lists no frequencies, so any between its limits is assumed possible",
        ),
        (
            groups.len() > 1 && !has_capacities,
            "there is no cpu_capacity, so all CPUs are assumed to do the same work in a cycle",
        ),
        (true, "Linux gives no idle power, so it is assumed to be 0"),
        (true, "each online CPU counts as a core, even if it is a hardware thread"),
    ];
    notes.extend(assumptions.iter().filter(|(holds, _)| *holds).map(|(_, note)| note.to_string()));
    notes.dedup();

    let per_cycle = |group: &Group| {
        group
            .kind
            .capacity
            .filter(|_| has_capacities)
            .map_or(1.0, |c| c as f64 / group.kind.top as f64)
    };
    let most_per_cycle = groups.iter().map(per_cycle).fold(0.0, f64::max);
    let mut lines = vec!["# From Linux's cpufreq and energy-model folders. Notes:".to_owned()];
    lines.extend(notes.iter().map(|note| format!("# - {note}")));
    lines.extend(["version: 1".to_owned(), "clusters:".to_owned()]);
    lines.extend(groups.iter().flat_map(|group| cluster(group, per_cycle(group) / most_per_cycle)));
    Ok((lines.join("\n") + "\n", notes))
}

/// The folders of the policies. Old kernels have them only under each CPU.
fn policies(cpu_folder: &Path) -> Vec<PathBuf> {
    let policies = sysfs::numbered(&cpu_folder.join("cpufreq"), &["policy"]).unwrap_or_default();
    if !policies.is_empty() {
        return policies;
    }
    let cpus = sysfs::numbered(cpu_folder, &["cpu"]).unwrap_or_default();
    cpus.into_iter().map(|cpu| cpu.join("cpufreq")).filter(|policy| policy.is_dir()).collect()
}

fn groups(cpu_folder: &Path, domains: &[Domain]) -> Result<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    for policy in policies(cpu_folder) {
        let online = sysfs::cpus(&policy.join("affected_cpus"))?;
        let cpus = online.or(sysfs::cpus(&policy.join("related_cpus"))?).unwrap_or_default();
        let Some(&first) = cpus.first() else { continue };
        if groups.iter().any(|group| group.cpus.contains(&first)) {
            continue;
        }
        let capacity = sysfs::number(&cpu_folder.join(format!("cpu{first}/cpu_capacity")))?;
        let (speeds, top) = speeds(&policy, domains.iter().find(|d| d.cpus.contains(&first)))?;
        let kind = Kind { speeds, top, capacity: capacity.filter(|&capacity| capacity > 0) };
        let shared_clock = cpus.len() > 1;
        match groups.iter_mut().find(|g| !shared_clock && !g.shared_clock && g.kind == kind) {
            Some(alike) => alike.cpus.push(first),
            None => groups.push(Group { cpus, shared_clock, kind }),
        }
    }
    if groups.is_empty() {
        let cause = "no cpufreq policy is here, as in most virtual machines";
        return Err(fault(cpu_folder, format!("{cause}; write the platform file by hand")));
    }
    Ok(groups)
}

/// A policy's speeds, from the best source that there is, and the highest of them.
fn speeds(policy: &Path, domain: Option<&Domain>) -> Result<(Speeds, u64)> {
    if let Some(Domain { states, unit, .. }) = domain {
        let top = states.iter().map(|state| state.0).max().unwrap_or(1);
        return Ok((Speeds::Measured { states: states.clone(), unit }, top));
    }
    let mut levels = sysfs::numbers(&policy.join("scaling_available_frequencies"))?;
    levels.retain(|&level| level > 0);
    levels.sort_unstable();
    levels.dedup();
    if let Some(&top) = levels.last() {
        return Ok((Speeds::Levels(levels), top));
    }
    let limit = |name| sysfs::required_number(&policy.join(name));
    Ok((Speeds::Range { min: limit("cpuinfo_min_freq")? }, limit("cpuinfo_max_freq")?))
}

/// The lines of one cluster.
fn cluster(group: &Group, work_per_cycle: f64) -> Vec<String> {
    let mhz = |khz: &u64| format!("{}MHz", *khz as f64 / 1e3);
    let cpus: Vec<_> = group.cpus.iter().map(u64::to_string).collect();
    let mut lines = vec![
        format!("  - name: cpu{}", cpus[0]),
        format!("    cores: {}  # in order, Linux's CPUs {}", cpus.len(), cpus.join(" ")),
        format!("    shared_clock: {}", group.shared_clock),
        format!("    work_per_cycle: {work_per_cycle:.4}"),
    ];
    match &group.kind.speeds {
        Speeds::Measured { states, unit } => {
            lines.push("    levels:".to_owned());
            lines.extend(
                states.iter().map(|(khz, power)| format!("      {}: {power}{unit}", mhz(khz))),
            );
            return lines;
        }
        Speeds::Levels(levels) => {
            let levels: Vec<_> = levels.iter().map(mhz).collect();
            lines.push(format!("    levels: [{}]", levels.join(", ")));
        }
        Speeds::Range { min } => {
            lines.push(format!("    range: {}..{}", mhz(min), mhz(&group.kind.top)))
        }
    }
    lines.extend(["    alpha: 3  # assumed".to_owned(), "    top_power: 1W  # assumed".to_owned()]);
    lines
}
