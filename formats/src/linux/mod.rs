//! Writes a platform file from a Linux machine's cpufreq and energy-model folders.

mod cpufreq;
mod energy_model;
mod groups;
mod latency;
mod notes;
mod policy;
mod speeds;
mod sysfs;
mod write;

use crate::error::Error;
use notes::Notes;
use std::path::Path;

/// The platform file of the machine whose `sys` folder is under `root`, and what had to be
/// assumed, which the file's comments repeat. It has the speeds that the machine can use now.
///
/// # Errors
///
/// If there is no cpufreq policy, or a file holds what the kernel would not write.
pub fn linux_platform(root: &Path) -> Result<(String, Vec<String>), Error> {
    let mut notes = Notes::default();
    let domains = energy_model::read(root, &mut notes)?;
    let policies = policy::read_all(&root.join("sys/devices/system/cpu"), &domains, &mut notes)?;
    let groups = groups::group(policies, &mut notes);
    let clusters = write::clusters(&groups, &mut notes);
    notes.add("Linux gives no idle power, so it is assumed to be 0");
    notes.add("each online CPU counts as a core, even if it is a hardware thread");

    let notes = notes.into_lines();
    let mut lines = vec!["# From Linux's cpufreq and energy-model folders. Notes:".to_owned()];
    lines.extend(notes.iter().map(|note| format!("# - {note}")));
    lines.extend(["version: 1".to_owned(), "clusters:".to_owned()]);
    lines.extend(clusters);
    Ok((lines.join("\n") + "\n", notes))
}
