//! The frequencies that a policy may use now: its driver's, with boost, within its limits.
//!
//! The files are described in the kernel's `Documentation/admin-guide/pm/cpufreq.rst` and
//! `intel_pstate.rst`.

use super::notes::Notes;
use super::speeds::{Speeds, megahertz};
use super::sysfs::{self, fault};
use crate::error::Result;
use std::path::Path;

/// ACPI lists the whole turbo range as one entry, this many kilohertz above the highest clock.
const TURBO_MARK: u64 = 1_000;
const UNSURE: &str = "a processor grants boost only while its power and heat allow";

/// A policy's folder, and what is known before its frequencies are read.
pub(super) struct Folder<'a> {
    pub path: &'a Path,
    /// `sys/devices/system/cpu`, which holds the settings of the whole machine.
    pub machine: &'a Path,
    pub cpus: &'a [u64],
    pub driver: Option<&'a str>,
}

pub(super) struct Frequencies {
    /// The driver's, whatever the limits and without its boost levels. The kernel works out
    /// `cpu_capacity` for the highest of these.
    pub nominal: Speeds,
    pub usable: Speeds,
}

impl Folder<'_> {
    pub fn frequencies(&self, notes: &mut Notes) -> Result<Frequencies> {
        let nominal = self.nominal(notes)?;
        let boost = self.boost_is_on()?;
        let speeds = match &nominal {
            Speeds::Levels(levels) => self.with_boost_levels(levels, boost, notes)?,
            Speeds::Range { .. } => self.with_boost_range(&nominal, boost, notes)?,
        };
        let usable = self.within_limits(speeds, nominal.top(), notes)?;
        Ok(Frequencies { nominal, usable })
    }

    fn number(&self, name: &str) -> Result<Option<u64>> {
        Ok(sysfs::number(&self.path.join(name))?.filter(|&number| number > 0))
    }

    fn nominal(&self, notes: &mut Notes) -> Result<Speeds> {
        let listed = sysfs::numbers(&self.path.join("scaling_available_frequencies"))?;
        let Some(mut speeds) = Speeds::levels(listed) else {
            let limit = |name| sysfs::required_number(&self.path.join(name));
            let (min, max) = (limit("cpuinfo_min_freq")?, limit("cpuinfo_max_freq")?);
            if min > max {
                return Err(fault(self.path, "cpuinfo_min_freq is above cpuinfo_max_freq"));
            }
            return Ok(Speeds::Range { min, max });
        };
        if let Speeds::Levels(levels) = &mut speeds
            && let [.., clock, mark] = levels[..]
            && mark - clock == TURBO_MARK
            && self.driver.is_none_or(|driver| driver == "acpi-cpufreq")
        {
            levels.pop();
            let mark = megahertz(mark);
            notes
                .about(self.cpus, format!("{mark} marks turbo and is no clock, so it is left out"));
        }
        Ok(speeds)
    }

    /// Boost is off if any of its switches is, and `None` if there is no switch.
    fn boost_is_on(&self) -> Result<Option<bool>> {
        let mut is_on = None;
        for (switch, off) in [
            (self.machine.join("cpufreq/boost"), 0),
            (self.machine.join("intel_pstate/no_turbo"), 1),
            (self.path.join("boost"), 0),
            (self.path.join("cpb"), 0),
        ] {
            if let Some(position) = sysfs::number(&switch)? {
                is_on = Some(is_on.unwrap_or(true) && position != off);
            }
        }
        Ok(is_on)
    }

    /// A driver lists its boost levels apart, whether they may be used or not.
    fn with_boost_levels(
        &self,
        levels: &[u64],
        boost: Option<bool>,
        notes: &mut Notes,
    ) -> Result<Speeds> {
        let extra = sysfs::numbers(&self.path.join("scaling_boost_frequencies"))?;
        let nominal = Speeds::Levels(levels.to_vec());
        let Some(Speeds::Levels(extra)) = Speeds::levels(extra) else {
            if boost == Some(true) {
                let note = "boost is on, but the driver lists no level for it, so it is left out";
                notes.about(self.cpus, note);
            }
            return Ok(nominal);
        };
        // cpuinfo_max_freq would not tell: it stays up once boost has been on.
        let is_allowed = self.number("scaling_max_freq")?.is_some_and(|cap| cap >= extra[0]);
        let named = extra.iter().copied().map(megahertz).collect::<Vec<_>>().join(", ");
        if !boost.unwrap_or(is_allowed) {
            notes.about(self.cpus, format!("boost is off, which leaves out {named}"));
            return Ok(nominal);
        }
        notes.about(self.cpus, format!("boost is on, which adds {named}; {UNSURE}"));
        Ok(Speeds::levels(levels.iter().copied().chain(extra)).unwrap_or(nominal))
    }

    /// A range includes boost. Only `intel_pstate` says where that begins.
    fn with_boost_range(
        &self,
        range: &Speeds,
        boost: Option<bool>,
        notes: &mut Notes,
    ) -> Result<Speeds> {
        let base = self.number("base_frequency")?.filter(|&base| base < range.top());
        match (boost, base) {
            (Some(false), Some(base)) => {
                let note = format!("boost is off, which leaves out all above {}", megahertz(base));
                notes.about(self.cpus, note);
                return Ok(range.at_most(base));
            }
            (Some(false), None) => notes.about(self.cpus, "boost is off"),
            (_, Some(base)) => {
                let base = megahertz(base);
                notes.about(self.cpus, format!("speeds above {base} are boost; {UNSURE}"));
            }
            (Some(true), None) => {
                notes.about(self.cpus, format!("the top of the range is boost; {UNSURE}"));
            }
            (None, None) => {}
        }
        Ok(range.clone())
    }

    /// Where a cap and a floor disagree the cap wins, as it does in the kernel.
    fn within_limits(&self, mut speeds: Speeds, full: u64, notes: &mut Notes) -> Result<Speeds> {
        // These two hold for every policy, and need not show in its own limits.
        let share = |name| -> Result<Option<u64>> {
            let percent = sysfs::number(&self.machine.join("intel_pstate").join(name))?;
            Ok(percent.map(|percent| full.saturating_mul(percent) / 100))
        };
        for (name, cap) in [
            ("scaling_max_freq", self.number("scaling_max_freq")?),
            ("bios_limit", self.number("bios_limit")?),
            ("max_perf_pct", share("max_perf_pct")?),
        ] {
            if let Some(cap) = cap.filter(|&cap| cap < speeds.top()) {
                speeds = speeds.at_most(cap);
                let cap = megahertz(cap);
                notes.about(self.cpus, format!("{name} caps the speed at {cap} for now"));
            }
        }
        for (name, floor) in [
            ("scaling_min_freq", self.number("scaling_min_freq")?),
            ("min_perf_pct", share("min_perf_pct")?),
        ] {
            if let Some(floor) = floor.filter(|&floor| floor > speeds.bottom()) {
                speeds = speeds.at_least(floor);
                let floor = megahertz(floor);
                notes.about(self.cpus, format!("{name} rules out speeds below {floor} for now"));
            }
        }
        Ok(speeds)
    }
}
