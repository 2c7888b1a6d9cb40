//! The energy model in debugfs: a folder for each performance domain, and in it one for each state.
//!
//! Domains are `cpuN` and states `ps:KHZ`; early kernels have `pdN` and `cs:KHZ`. Power is that of
//! one busy CPU. Its unit changed from milliwatts to microwatts in Linux 6.0, and is told by a
//! `units` file or, from 5.19, by bit 0 of `flags`, which only says that the unit is a real one.
//! Bit 2 marks a model that a driver made up to steer the scheduler: `intel_pstate` numbers its
//! states 2 to 5 in place of frequencies, and `cppc_cpufreq` gives costs in place of power.

use super::notes::Notes;
use super::speeds::Speeds;
use super::sysfs::{self, fault};
use crate::error::Result;
use std::io::ErrorKind;
use std::path::Path;

/// Where nothing states the power, it is taken to grow as the speed to this exponent.
pub(super) const ASSUMED_ALPHA: i32 = 3;
/// Kernels that counted in milliwatts refused more than this.
const MOST_MILLIWATTS: u64 = 0xFFFF;
/// The bits of `flags`: `EM_PERF_DOMAIN_MICROWATTS` and `EM_PERF_DOMAIN_ARTIFICIAL`.
const REAL_UNIT: u64 = 1;
const ARTIFICIAL: u64 = 4;
/// Drivers and the model round a frequency differently, by less than this many kilohertz.
const ROUNDING: u64 = 1_000;

pub(super) struct Domain {
    pub cpus: Vec<u64>,
    table: PowerTable,
    is_artificial: bool,
    /// What had to be assumed to know the unit.
    unit_note: Option<&'static str>,
}

/// What one busy CPU draws.
#[derive(Clone, PartialEq)]
pub(super) struct PowerTable {
    /// Kilohertz and power, ascending. There is at least one.
    states: Vec<(u64, u64)>,
    /// The unit of power, as a platform file writes it. Empty for a scale that is not watts.
    pub unit: &'static str,
}

impl Domain {
    /// Its table, unless that says nothing true of CPUs with these speeds.
    pub fn table_for(
        &self,
        speeds: &Speeds,
        cpus: &[u64],
        notes: &mut Notes,
    ) -> Option<PowerTable> {
        let span = speeds.bottom().saturating_sub(ROUNDING)..speeds.top().saturating_add(ROUNDING);
        let states = &self.table.states;
        let flaw = if self.is_artificial {
            "is flagged as artificial"
        } else if !self.table.frequencies().any(|khz| span.contains(&khz)) {
            "has none of cpufreq's frequencies"
        } else if states.len() > 1 && states.iter().all(|state| state.1 == states[0].1) {
            "has the same power at every frequency"
        } else {
            self.unit_note.into_iter().for_each(|note| notes.add(note));
            return Some(self.table.clone());
        };
        notes.about(cpus, format!("the energy model {flaw}, so it is not used"));
        None
    }
}

impl PowerTable {
    pub fn frequencies(&self) -> impl Iterator<Item = u64> {
        self.states.iter().map(|state| state.0)
    }

    /// The power of the state at this frequency, if there is one.
    pub fn stated(&self, khz: u64) -> Option<u64> {
        let nearest = self.states.iter().min_by_key(|state| state.0.abs_diff(khz));
        nearest.filter(|state| state.0.abs_diff(khz) < ROUNDING).map(|state| state.1)
    }

    /// The power at any frequency: on a line between two states, or by the assumed law beyond them.
    pub fn at(&self, khz: u64) -> f64 {
        let above = self.states.partition_point(|state| state.0 < khz);
        let state = |position: usize| {
            let (khz, power) = self.states[position.min(self.states.len() - 1)];
            (khz as f64, power as f64)
        };
        let ((low, at_low), (high, at_high)) = (state(above.saturating_sub(1)), state(above));
        if low < high {
            at_low + (at_high - at_low) * (khz as f64 - low) / (high - low)
        } else {
            at_low * (khz as f64 / low).powi(ASSUMED_ALPHA)
        }
    }
}

/// The domains of CPUs. There are none if the model is absent or out of reach, which is noted.
pub(super) fn read(root: &Path, notes: &mut Notes) -> Result<Vec<Domain>> {
    let folder = root.join("sys/kernel/debug/energy_model");
    let paths = match sysfs::numbered(&folder, &["cpu", "pd"]) {
        Ok(paths) => paths,
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            notes.add("the energy model is in debugfs, which only root may read");
            Vec::new()
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        Err(error) => return Err(fault(&folder, error)),
    };
    let tables = paths.iter().map(|path| states(path)).collect::<Result<Vec<_>>>()?;
    let highest = tables.iter().flatten().map(|state| state.1).max().unwrap_or(0);
    let release = sysfs::text(&root.join("proc/sys/kernel/osrelease"))?;
    let mut domains = Vec::new();
    for (path, states) in paths.iter().zip(tables).filter(|(_, states)| !states.is_empty()) {
        let flags = flags(&path.join("flags"))?;
        let (unit, unit_note) = unit(path, flags, release.as_deref(), highest)?;
        domains.push(Domain {
            cpus: sysfs::cpus(&path.join("cpus"))?.unwrap_or_default(),
            table: PowerTable { states, unit },
            is_artificial: flags.is_some_and(|flags| flags & ARTIFICIAL != 0),
            unit_note,
        });
    }
    Ok(domains)
}

fn states(domain: &Path) -> Result<Vec<(u64, u64)>> {
    let mut states = Vec::new();
    for state in sysfs::numbered(domain, &["ps:", "cs:"]).map_err(|error| fault(domain, error))? {
        let read = |name| sysfs::required_number(&state.join(name));
        states.push((read("frequency")?, read("power")?));
    }
    states.sort_unstable();
    Ok(states)
}

fn flags(path: &Path) -> Result<Option<u64>> {
    let hexadecimal = |text: String| {
        u64::from_str_radix(text.trim_start_matches("0x"), 16).map_err(|error| fault(path, error))
    };
    sysfs::text(path)?.map(hexadecimal).transpose()
}

/// A domain's unit of power, and what had to be assumed to know it.
fn unit(
    domain: &Path,
    flags: Option<u64>,
    release: Option<&str>,
    highest: u64,
) -> Result<(&'static str, Option<&'static str>)> {
    const ABSTRACT: &str = "the energy model's power is not in watts, so energies only compare";
    const MICRO: &str = "power is taken as microwatts, as Linux gives it from 6.0 on";
    const MILLI: &str = "power is taken as milliwatts, as Linux gave it before 6.0";
    let major = release.and_then(|release| release.split('.').next()?.parse::<u32>().ok());
    let is_recent = major.map_or(flags.is_some(), |major| major >= 6);
    Ok(match sysfs::text(&domain.join("units"))?.as_deref() {
        Some("milliWatts") => ("mW", None),
        Some("microWatts") => ("uW", None),
        Some(_) => ("", Some(ABSTRACT)),
        None if flags.is_some_and(|flags| flags & REAL_UNIT == 0) => ("", Some(ABSTRACT)),
        None if is_recent || highest > MOST_MILLIWATTS => ("uW", Some(MICRO)),
        None => ("mW", Some(MILLI)),
    })
}
