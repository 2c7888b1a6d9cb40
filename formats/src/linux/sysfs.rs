//! Reads the kernel's small files.

use crate::error::{Error, Result};
use crate::words::quoted;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

/// The kernel's attributes hold at most a page.
const MAX_ATTRIBUTE_BYTES: u64 = 1 << 16;
/// The most CPUs that Linux can be configured for.
const MAX_CPUS: u64 = 8192;
/// Linux's `ENODEV`, with which a policy that has no table of frequencies refuses to list them.
const NO_DEVICE: i32 = 19;

pub(super) fn fault(path: &Path, message: impl std::fmt::Display) -> Error {
    Error::new(format!("{}: {message}", path.display()))
}

/// An attribute's text, or `None` if it is absent. Those of an offline policy answer "busy".
pub(super) fn text(path: &Path) -> Result<Option<String>> {
    let mut text = String::new();
    match File::open(path).and_then(|file| file.take(MAX_ATTRIBUTE_BYTES).read_to_string(&mut text))
    {
        Ok(_) => Ok(Some(text.trim().to_owned())),
        Err(error) if error.raw_os_error() == Some(NO_DEVICE) => Ok(None),
        Err(error) => match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::ResourceBusy => Ok(None),
            _ => Err(fault(path, error)),
        },
    }
}

fn whole(word: &str, path: &Path) -> Result<u64> {
    word.parse().map_err(|_| fault(path, format!("{} is not a whole number", quoted(word))))
}

/// `None` also for an empty file, which is how a copy holds one that could not be read.
pub(super) fn number(path: &Path) -> Result<Option<u64>> {
    text(path)?.filter(|text| !text.is_empty()).map(|text| whole(&text, path)).transpose()
}

pub(super) fn required_number(path: &Path) -> Result<u64> {
    number(path)?.filter(|&n| n > 0).ok_or_else(|| fault(path, "expected a number above 0 here"))
}

pub(super) fn numbers(path: &Path) -> Result<Vec<u64>> {
    text(path)?.unwrap_or_default().split_whitespace().map(|word| whole(word, path)).collect()
}

/// CPU numbers, as cpufreq writes them (`0 1 2`) or as the energy model does (`0-2,5`).
pub(super) fn cpus(path: &Path) -> Result<Option<Vec<u64>>> {
    let Some(text) = text(path)? else { return Ok(None) };
    let mut cpus = std::collections::BTreeSet::new();
    for part in text.split([' ', ',']).filter(|part| !part.is_empty()) {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (first, last) = (whole(first, path)?, whole(last, path)?);
        if last >= MAX_CPUS {
            return Err(fault(path, format!("there is no CPU {last}")));
        }
        cpus.extend(first..=last);
    }
    Ok(Some(cpus.into_iter().collect()))
}

/// The entries of a folder whose name is one of `prefixes` and a number, in that number's order.
pub(super) fn numbered(folder: &Path, prefixes: &[&str]) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let number = prefixes.iter().find_map(|p| name.strip_prefix(p)?.parse::<u64>().ok());
        found.extend(number.map(|number| (number, entry.path())));
    }
    found.sort();
    Ok(found.into_iter().map(|(_, path)| path).collect())
}
