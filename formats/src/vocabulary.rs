//! The names that files give to a task's work, its time window and an edge's data. Attributes of
//! graphs and columns of tables are all recognised here.

use crate::error::Result;
use crate::quantity::{Quantity, Work, is_time, split_unit};
use crate::words::{listed, quoted, same_key};

/// A meaning, and the names that it goes by.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    /// In groups, the best name first. Style and letter case do not matter.
    pub names: &'static [&'static [&'static str]],
    /// What a unit at the end of a name, as in `runtime_ms`, may measure.
    pub units: &'static [Quantity],
}

const CYCLES: &[&str] = &["work", "cycles", "cpu_cycles", "clock_cycles", "exec_cycles"];
pub(crate) const RUN_TIMES: &[&str] = &[
    "runtime",
    "duration",
    "wcet",
    "exec_time",
    "execution_time",
    "exe_time",
    "task_time",
    "processing_time",
    "proc_time",
    "computation_time",
    "compute_time",
    "comp_time",
    "running_time",
    "burst_time",
    "cpu_time",
    "wall_time",
    "elapsed_time",
    "elapsed",
    "time",
];
/// In a graph these are work by custom. In a table they are as likely money, or bytes.
const WEIGHTS: &[&str] = &[
    "size",
    "weight",
    "cost",
    "computation_cost",
    "comp_cost",
    "computation",
    "comp",
    "workload",
    "flops",
];
const SIZES: &[&str] = &[
    "data",
    "data_size",
    "data_volume",
    "bytes",
    "volume",
    "message_size",
    "transfer_size",
    "transfer",
    "communication_cost",
    "comm_cost",
    "communication",
    "comm",
];
const TRANSFER_TIMES: &[&str] = &["communication_time", "comm_time", "transfer_time"];
const WORK_UNITS: &[Quantity] = &[Quantity::Time, Quantity::Work];
const DATA_UNITS: &[Quantity] = &[Quantity::Data, Quantity::Time];

pub(crate) const WORK_IN_TABLE: Term = Term { names: &[CYCLES, RUN_TIMES], units: WORK_UNITS };
pub(crate) const WORK_OF_NODE: Term =
    Term { names: &[CYCLES, RUN_TIMES, WEIGHTS], units: WORK_UNITS };
pub(crate) const DATA_IN_TABLE: Term = Term { names: &[SIZES, TRANSFER_TIMES], units: DATA_UNITS };
pub(crate) const DATA_OF_EDGE: Term = Term {
    names: &[SIZES, TRANSFER_TIMES, &["size", "weight", "cost", "quantity"], RUN_TIMES],
    units: DATA_UNITS,
};
pub(crate) const RELEASE: Term = Term {
    names: &[&[
        "release",
        "release_time",
        "earliest_start",
        "ready_time",
        "arrival_time",
        "arrival",
    ]],
    units: &[Quantity::Time],
};
pub(crate) const DEADLINE: Term = Term {
    names: &[&[
        "deadline",
        "hard_deadline",
        "absolute_deadline",
        "end_to_end_deadline",
        "due",
        "due_time",
        "due_date",
        "due_by",
    ]],
    units: &[Quantity::Time],
};
pub(crate) const PERIOD: Term = Term { names: &[&["period"]], units: &[Quantity::Time] };

/// What pandas calls its index, which it writes as a first column with no title.
pub(crate) const INDEX: &str = "Unnamed: 0";

/// A title that stands for a [`Term`].
#[derive(Clone, Debug)]
pub(crate) struct Found {
    /// Its position among the titles.
    pub place: usize,
    /// The term's name for it. Empty if the user chose a title that the term does not know.
    pub name: &'static str,
    /// The unit that the title gives, or nothing.
    pub unit: String,
}

impl Found {
    /// Whether its bare numbers are times.
    pub fn is_time(&self) -> bool {
        if self.unit.is_empty() {
            RUN_TIMES.contains(&self.name) || TRANSFER_TIMES.contains(&self.name)
        } else {
            Quantity::Time.has_unit(&self.unit)
        }
    }

    /// A value under this title, with the title's unit if it has none of its own.
    pub fn with_unit(&self, text: &str) -> String {
        let is_bare = split_unit(text).1.is_empty() && !is_time(text);
        format!("{text}{}", if is_bare { &self.unit } else { "" })
    }

    /// Reads a value under this title as work.
    pub fn work(&self, text: &str) -> Result<Work> {
        if self.is_time() { Work::parse_run_time(text) } else { Work::parse(text) }
    }
}

impl Term {
    pub const fn plain(names: &'static [&'static [&'static str]]) -> Self {
        Self { names, units: &[] }
    }

    /// The name that messages use.
    pub fn name(&self) -> &'static str {
        self.names[0][0]
    }

    /// The titles that stand for this term, the best first.
    pub fn find(&self, titles: &[impl AsRef<str>]) -> Vec<Found> {
        // Beside a runtime_max, runtime_min is not in minutes.
        let has_maximum = || titles.iter().any(|t| t.as_ref().to_lowercase().ends_with("max"));
        let mut found: Vec<_> = (titles.iter().enumerate())
            .filter_map(|(place, title)| self.recognise(place, title.as_ref()))
            .collect();
        if found.iter().any(|(_, found)| found.unit == "min") && has_maximum() {
            found.retain(|(_, found)| found.unit != "min");
        }
        found.sort_by_key(|&(rank, _)| rank);
        found.into_iter().map(|(_, found)| found).collect()
    }

    /// The title that the user chose, which need not be one of the term's names.
    pub fn chosen(&self, titles: &[impl AsRef<str>], wish: &str) -> Option<Found> {
        let titles = || titles.iter().map(AsRef::as_ref).enumerate();
        let (place, title) = (titles().find(|&(_, title)| title == wish))
            .or_else(|| titles().find(|(_, title)| same_key(title, wish)))
            .or_else(|| titles().find(|(_, title)| same_key(self.split(title).0, wish)))?;
        let unknown = || Found { place, name: "", unit: self.split(title).1 };
        Some(self.recognise(place, title).map_or_else(unknown, |(_, found)| found))
    }

    fn recognise(&self, place: usize, title: &str) -> Option<(usize, Found)> {
        let names = || self.names.iter().copied().flatten().enumerate();
        let named = |(stem, unit): (&str, String)| {
            let (rank, &name) = names().find(|(_, name)| same_key(name, stem))?;
            Some((rank, Found { place, name, unit }))
        };
        let (whole, unit) = bracketed(title);
        named((whole, unit.to_owned())).or_else(|| named(self.suffixed(whole)?))
    }

    /// A title's name and its unit.
    fn split<'t>(&self, title: &'t str) -> (&'t str, String) {
        match bracketed(title) {
            (whole, "") => self.suffixed(whole).unwrap_or((whole, String::new())),
            (name, unit) => (name, unit.to_owned()),
        }
    }

    /// Splits `runtime_ms`, `runtime in ms` or `runtimeInSeconds`.
    fn suffixed<'t>(&self, title: &'t str) -> Option<(&'t str, String)> {
        if self.units.is_empty() {
            return None;
        }
        let (stem, unit) = last_word(title)?;
        // Names are often all in one letter case, so theirs says nothing of the unit.
        let unit = unit.to_lowercase();
        let stem = last_word(stem).filter(|(_, word)| same_key(word, "in")).map_or(stem, |s| s.0);
        // Alone, k, g and t are more likely to be part of a name.
        let is_unit = self.units.iter().any(|quantity| quantity.has_unit(&unit))
            && !["k", "m", "g", "t"].contains(&unit.as_str());
        is_unit.then_some((stem, unit))
    }
}

/// Splits `Work (ms)` or `work [in ms]` into the name and the unit.
pub(crate) fn bracketed(title: &str) -> (&str, &str) {
    let (name, unit) = title.split_once(['(', '[']).unwrap_or((title, ""));
    let unit = unit.trim_end_matches([')', ']']).trim();
    (name.trim().trim_end_matches([':', '*']), unit.strip_prefix("in ").unwrap_or(unit))
}

/// Splits a name before its last word, which follows a gap or starts with a capital.
fn last_word(name: &str) -> Option<(&str, &str)> {
    const GAPS: [char; 6] = ['_', '-', ' ', '/', '.', ','];
    if let Some((stem, word)) = name.rsplit_once(GAPS) {
        return Some((stem.trim_end_matches(GAPS), word));
    }
    let bytes = name.as_bytes();
    let is_start =
        |&at: &usize| bytes[at - 1].is_ascii_lowercase() && bytes[at].is_ascii_uppercase();
    (1..bytes.len()).rfind(is_start).map(|at| name.split_at(at))
}

/// The warning for titles that could each be the work, or the data.
pub(crate) fn rivals(titles: &[impl AsRef<str>], found: &[Found], role: Role) -> Option<String> {
    let title = |found: &Found| quoted(titles[found.place].as_ref());
    let (best, others) = found.split_first().filter(|(_, others)| !others.is_empty())?;
    let others = listed(others.iter().map(title));
    let (best, Role { name, flag }) = (title(best), role);
    Some(format!("{best} counts as the {name}, and {others} is left out; {flag} chooses"))
}

/// Something that a flag can take from any attribute or column.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    pub name: &'static str,
    pub flag: &'static str,
}

pub(crate) const WORK: Role = Role { name: "work", flag: "--work-from" };
pub(crate) const DATA: Role = Role { name: "data", flag: "--data-from" };
/// The value of those flags that takes nothing: each task is work 1, and no edge has data.
pub(crate) const NOTHING: &str = "none";

impl Role {
    /// The message for a choice that the file does not offer.
    pub fn not_among<'t>(self, wish: &str, titles: impl IntoIterator<Item = &'t str>) -> String {
        let choices = listed(titles.into_iter().map(quoted));
        let mend = match choices.as_str() {
            "" => "leave it out".to_owned(),
            _ => format!("choose from {choices}"),
        };
        format!("{} {} fits nothing; {mend}", self.flag, quoted(wish))
    }
}
