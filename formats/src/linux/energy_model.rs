//! The energy model in debugfs: a folder for each performance domain, and in it one for each state.
//!
//! Domains are `cpuN` and states `ps:KHZ`; early kernels have `pdN` and `cs:KHZ`. Power is that of
//! one busy CPU. Its unit changed from milliwatts to microwatts in Linux 6.0, and is told by a
//! `units` file or, from 5.19, by bit 0 of `flags`, which only says that the unit is a real one.

use super::sysfs::{self, fault};
use crate::error::Result;
use std::io::ErrorKind;
use std::path::Path;

/// Kernels that counted in milliwatts refused more than this.
const MOST_MILLIWATTS: u64 = 0xFFFF;

pub(super) struct Domain {
    pub cpus: Vec<u64>,
    /// Kilohertz and power, ascending.
    pub states: Vec<(u64, u64)>,
    /// The unit of power, as a platform file writes it. Empty for a scale that is not watts.
    pub unit: &'static str,
}

/// The domains of CPUs. There are none if the model is absent or out of reach, which is noted.
pub(super) fn read(root: &Path, notes: &mut Vec<String>) -> Result<Vec<Domain>> {
    let folder = root.join("sys/kernel/debug/energy_model");
    let paths = match sysfs::numbered(&folder, &["cpu", "pd"]) {
        Ok(paths) => paths,
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            notes.push("the energy model is in debugfs, which only root may read".to_owned());
            Vec::new()
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        Err(error) => return Err(fault(&folder, error)),
    };
    let mut domains = Vec::new();
    for path in &paths {
        let mut states = Vec::new();
        for state in sysfs::numbered(path, &["ps:", "cs:"]).map_err(|error| fault(path, error))? {
            let read = |name| sysfs::required_number(&state.join(name));
            states.push((read("frequency")?, read("power")?));
        }
        let cpus = sysfs::cpus(&path.join("cpus"))?.unwrap_or_default();
        domains.push(Domain { cpus, states, unit: "" });
    }
    let highest = domains.iter().flat_map(|domain| &domain.states).map(|state| state.1).max();
    let release = sysfs::text(&root.join("proc/sys/kernel/osrelease"))?;
    for (domain, path) in domains.iter_mut().zip(&paths) {
        let (unit, note) = unit(path, release.as_deref(), highest.unwrap_or(0))?;
        domain.unit = unit;
        notes.extend(note.map(str::to_owned));
    }
    domains.retain(|domain| !domain.states.is_empty());
    Ok(domains)
}

/// A domain's unit of power, and what had to be assumed to know it.
fn unit(
    domain: &Path,
    release: Option<&str>,
    highest: u64,
) -> Result<(&'static str, Option<&'static str>)> {
    const ABSTRACT: &str = "the energy model's power is not in watts, so energies only compare";
    const MICRO: &str = "power is taken as microwatts, as Linux gives it from 6.0 on";
    const MILLI: &str = "power is taken as milliwatts, as Linux gave it before 6.0";
    let flags_path = domain.join("flags");
    let flags = sysfs::text(&flags_path)?.map(|text| {
        u64::from_str_radix(text.trim_start_matches("0x"), 16).map_err(|e| fault(&flags_path, e))
    });
    let flags = flags.transpose()?;
    let major = release.and_then(|release| release.split('.').next()?.parse::<u32>().ok());
    let is_recent = major.map_or(flags.is_some(), |major| major >= 6);
    Ok(match sysfs::text(&domain.join("units"))?.as_deref() {
        Some("milliWatts") => ("mW", None),
        Some("microWatts") => ("uW", None),
        Some(_) => ("", Some(ABSTRACT)),
        None if flags.is_some_and(|flags| flags & 1 == 0) => ("", Some(ABSTRACT)),
        None if is_recent || highest > MOST_MILLIWATTS => ("uW", Some(MICRO)),
        None => ("mW", Some(MILLI)),
    })
}
