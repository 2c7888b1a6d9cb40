//! What had to be assumed. A note that holds for many CPUs is said once.

use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Notes {
    /// Each text, and the CPUs that it is about: none if it is about the whole machine.
    entries: Vec<(String, BTreeSet<u64>)>,
}

impl Notes {
    pub fn add(&mut self, text: impl Into<String>) {
        self.about(&[], text);
    }

    pub fn about(&mut self, cpus: &[u64], text: impl Into<String>) {
        let text = text.into();
        match self.entries.iter_mut().find(|(known, _)| *known == text) {
            Some((_, known)) => known.extend(cpus),
            None => self.entries.push((text, cpus.iter().copied().collect())),
        }
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |(text, cpus): (String, BTreeSet<u64>)| match cpus.len() {
            0 => text,
            1 => format!("CPU {}: {text}", listed(&cpus)),
            _ => format!("CPUs {}: {text}", listed(&cpus)),
        };
        self.entries.into_iter().map(line).collect()
    }
}

/// CPU numbers as the kernel lists them, such as `0-3,8`.
fn listed(cpus: &BTreeSet<u64>) -> String {
    let cpus: Vec<_> = cpus.iter().collect();
    let run = |run: &[&u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    cpus.chunk_by(|&a, &b| a + 1 == *b).map(run).collect::<Vec<_>>().join(",")
}
