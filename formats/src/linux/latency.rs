//! How long a policy takes to change its frequency. Many drivers do not know, and fill in a figure.

use super::cpufreq::Folder;
use super::notes::Notes;
use super::sysfs;
use crate::error::Result;

const FILE: &str = "cpuinfo_transition_latency";
/// `CPUFREQ_ETERNAL`, for "unknown", is documented as -1 and printed as this.
const ETERNAL: u64 = u32::MAX as u64;
/// `CPUFREQ_DEFAULT_TRANSITION_LATENCY_NS`, which replaces it in later kernels.
const KERNEL_DEFAULT: u64 = 1_000_000;
/// Figures that stand in a driver's source: as its only one, its fallback, or its cap.
const DRIVER_CONSTANTS: [(&str, u64); 6] = [
    ("intel_cpufreq", 20_000),
    ("amd-pstate", 20_000),
    ("acpi-cpufreq", 20_000),
    ("tegra186", 300_000),
    ("tegra194", 300_000),
    ("loongson3", 10_000),
];

/// The time of a switch in nanoseconds, or 0 if it is unknown.
pub(super) fn read(folder: &Folder, notes: &mut Notes) -> Result<u64> {
    let path = folder.path.join(FILE);
    let figure = match sysfs::text(&path)?.as_deref() {
        Some("-1") => Some(ETERNAL),
        _ => sysfs::number(&path)?,
    };
    let unknown = "so changing speed is assumed to take no time; measure switch_time";
    let (nanoseconds, note) = match figure {
        None => (0, format!("there is no {FILE}, {unknown}")),
        Some(figure @ (0 | ETERNAL..)) => {
            (0, format!("a {FILE} of {figure} is a placeholder, {unknown}"))
        }
        Some(figure) if is_constant(figure, folder.driver) => {
            let origin = "is likely a placeholder from the kernel's source";
            (
                figure,
                format!("a {FILE} of {figure} ns {origin}; it is kept, but measure switch_time"),
            )
        }
        Some(figure) => return Ok(figure),
    };
    notes.about(folder.cpus, note);
    Ok(nanoseconds)
}

fn is_constant(figure: u64, driver: Option<&str>) -> bool {
    figure == KERNEL_DEFAULT
        || driver.is_some_and(|driver| DRIVER_CONSTANTS.contains(&(driver, figure)))
}
