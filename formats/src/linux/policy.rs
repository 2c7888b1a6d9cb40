//! Reads the cpufreq policies: each a set of CPUs whose frequency is set together.

use super::cpufreq::{Folder, Frequencies};
use super::energy_model::{Domain, PowerTable};
use super::latency;
use super::notes::Notes;
use super::speeds::{Speeds, megahertz};
use super::sysfs::{self, fault};
use crate::error::Result;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub(super) struct Policy {
    /// Those that are online, ascending. There is at least one.
    pub cpus: Vec<u64>,
    /// The CPUs that the hardware keeps on the same clock, which may be in other policies.
    pub same_clock: Vec<u64>,
    pub speeds: Speeds,
    pub power: Option<PowerTable>,
    /// The scheduler's measure of a CPU's throughput at `nominal_top`.
    pub capacity: Option<u64>,
    pub nominal_top: u64,
    pub switch_nanoseconds: u64,
}

/// The policies that have a CPU online. `machine` is `sys/devices/system/cpu`.
pub(super) fn read_all(
    machine: &Path,
    domains: &[Domain],
    notes: &mut Notes,
) -> Result<Vec<Policy>> {
    let online = sysfs::cpus(&machine.join("online"))?;
    let mut seen = BTreeSet::new();
    let mut policies = Vec::new();
    for path in folders(machine) {
        let mut cpus = Vec::new();
        for cpu in members(&path)? {
            let is_online = online.as_ref().is_none_or(|online| online.contains(&cpu))
                && sysfs::number(&machine.join(format!("cpu{cpu}/online")))? != Some(0);
            if is_online && seen.insert(cpu) {
                cpus.push(cpu);
            }
        }
        if !cpus.is_empty() {
            let driver = sysfs::text(&path.join("scaling_driver"))?;
            let folder = Folder { path: &path, machine, cpus: &cpus, driver: driver.as_deref() };
            policies.push(read(&folder, domains, notes)?);
        }
    }
    if policies.is_empty() {
        let cause = "no cpufreq policy is here, as in most virtual machines";
        return Err(fault(machine, format!("{cause}; write the platform file by hand")));
    }
    for cpu in online.into_iter().flatten().filter(|cpu| !seen.contains(cpu)) {
        notes.about(&[cpu], "left out, for lack of a cpufreq policy");
    }
    Ok(policies)
}

/// The folders of the policies. Old kernels have them only under each CPU.
fn folders(machine: &Path) -> Vec<PathBuf> {
    let policies = sysfs::numbered(&machine.join("cpufreq"), &["policy"]).unwrap_or_default();
    if !policies.is_empty() {
        return policies;
    }
    let cpus = sysfs::numbered(machine, &["cpu"]).unwrap_or_default();
    cpus.into_iter().map(|cpu| cpu.join("cpufreq")).filter(|policy| policy.is_dir()).collect()
}

fn members(policy: &Path) -> Result<Vec<u64>> {
    match sysfs::cpus(&policy.join("affected_cpus"))? {
        Some(online) => Ok(online),
        None => Ok(sysfs::cpus(&policy.join("related_cpus"))?.unwrap_or_default()),
    }
}

fn read(folder: &Folder, domains: &[Domain], notes: &mut Notes) -> Result<Policy> {
    let frequencies = folder.frequencies(notes)?;
    let domain = domains.iter().find(|domain| domain.cpus.contains(&folder.cpus[0]));
    let power =
        domain.and_then(|domain| domain.table_for(&frequencies.nominal, folder.cpus, notes));

    let mut same_clock = sysfs::cpus(&folder.path.join("freqdomain_cpus"))?.unwrap_or_default();
    let mut capacities = Vec::new();
    for cpu in folder.cpus {
        let own = folder.machine.join(format!("cpu{cpu}"));
        let threads = sysfs::cpus(&own.join("topology/thread_siblings_list"))?;
        same_clock.extend(threads.into_iter().flatten());
        capacities.extend(sysfs::number(&own.join("cpu_capacity"))?.filter(|&number| number > 0));
    }
    Ok(Policy {
        cpus: folder.cpus.to_vec(),
        same_clock,
        speeds: speeds(&frequencies, power.as_ref(), folder.cpus, notes),
        power,
        capacity: capacities.into_iter().min(),
        nominal_top: frequencies.nominal.top(),
        switch_nanoseconds: latency::read(folder, notes)?,
    })
}

/// cpufreq says what may be used. An energy model only picks the levels out of a range.
fn speeds(
    frequencies: &Frequencies,
    power: Option<&PowerTable>,
    cpus: &[u64],
    notes: &mut Notes,
) -> Speeds {
    let usable = &frequencies.usable;
    let Some(table) = power else {
        if matches!(usable, Speeds::Range { .. }) {
            let note =
                "the driver lists no frequencies, so any between its limits is assumed possible";
            notes.about(cpus, note);
        }
        return usable.clone();
    };
    let levels = match usable {
        Speeds::Levels(levels) => levels.clone(),
        Speeds::Range { min, max } => {
            let inside = table.frequencies().filter(|khz| (min..=max).contains(&khz));
            Some(inside.collect::<Vec<_>>()).filter(|found| !found.is_empty()).unwrap_or(vec![*max])
        }
    };
    let lacking: Vec<_> =
        levels.iter().copied().filter(|&khz| table.stated(khz).is_none()).map(megahertz).collect();
    if !lacking.is_empty() {
        let lacking = lacking.join(", ");
        let note = format!("the energy model lacks {lacking}, so power there is an estimate");
        notes.about(cpus, note);
    }
    Speeds::Levels(levels)
}
