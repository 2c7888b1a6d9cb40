//! What numbers measure, and the size of each unit.

const BITS_IN_BYTE: f64 = 8.0;

/// What a number measures. With a unit it is converted to SI, and data to bytes; without one it
/// stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// A plain number.
    Number,
    /// `ns`, `us`, `ms`, `s`, `min`, `h` or `d`, also spelt out; or parts, as in `1:02:03.5`.
    Time,
    /// `Hz`, `kHz`, `MHz` or `GHz`.
    Speed,
    /// `uW`, `mW`, `W` or `kW`.
    Power,
    /// `pJ`, `nJ`, `uJ`, `mJ`, `J` or `kJ`.
    Energy,
    /// `k`, `M`, `G` or `T`, with or without `cycles`.
    Work,
    /// `B` or `bit`, after `k`, `M`, `G`, `T`, `Ki`, `Mi`, `Gi` or `Ti`.
    Data,
    /// Data in a second, as in `1.6GB/s` and `100Mbps`.
    Bandwidth,
    /// Energy for an amount of data, as in `20pJ/bit`.
    EnergyPerData,
}

/// A unit's size. The power of ten stands apart, so that applying it need not round.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub exponent: i32,
    pub factor: f64,
}

impl Scale {
    const fn decimal(exponent: i32) -> Self {
        Self { exponent, factor: 1.0 }
    }

    const fn times(factor: f64) -> Self {
        Self { exponent: 0, factor }
    }
}

impl Quantity {
    /// Whether `word` is one of this quantity's units.
    pub(crate) fn has_unit(self, word: &str) -> bool {
        !word.is_empty() && self.scale(word).is_some()
    }

    pub(super) fn scale(self, unit: &str) -> Option<Scale> {
        if unit.is_empty() {
            return Some(Scale::decimal(0));
        }
        let lower = unit.to_lowercase().replace(['µ', 'μ'], "u");
        // Letter case is free, except that a capital M is never milli, nor a lone small m mega.
        let mega = unit.starts_with('M');
        let word = match self {
            Self::Time => return time(&lower),
            Self::Data => return data(unit),
            Self::Bandwidth => return bandwidth(unit),
            Self::EnergyPerData => return energy_per_data(unit),
            Self::Work => lower.trim_end_matches("cycles").trim_end(),
            _ => lower.as_str(),
        };
        Some(Scale::decimal(match (self, word) {
            (Self::Work, "") | (Self::Speed, "hz") | (Self::Power, "w" | "watt" | "watts") => 0,
            (Self::Energy, "j" | "joule" | "joules") => 0,
            (Self::Energy, "pj") => -12,
            (Self::Energy, "nj") => -9,
            (Self::Power, "uw") | (Self::Energy, "uj") => -6,
            (Self::Power, "mw") | (Self::Energy, "mj") if !mega => -3,
            (Self::Speed, "khz") | (Self::Power, "kw") | (Self::Energy, "kj") => 3,
            (Self::Work, "k") => 3,
            (Self::Speed, "mhz") => 6,
            (Self::Work, "m") if mega || lower.len() > 1 => 6,
            (Self::Speed, "ghz") | (Self::Work, "g") => 9,
            (Self::Work, "t") => 12,
            _ => return None,
        }))
    }

    pub(super) fn advice(self) -> &'static str {
        match self {
            Self::Number => "a number such as 1.5",
            Self::Time => "a time such as 0.5 or 16.6ms (ns, us, ms, s, min, h, d, or h:mm:ss)",
            Self::Speed => "a speed such as 0.5 or 1.8GHz (Hz, kHz, MHz, GHz)",
            Self::Power => "a power such as 0.5 or 120mW (uW, mW, W, kW)",
            Self::Energy => "an energy such as 0.5 or 3mJ (pJ, nJ, uJ, mJ, J, kJ)",
            Self::Work => "work such as 40 or 2.5Mcycles, or a run time such as 3ms",
            Self::Data => "a size such as 40 or 4MB (B, kB, MB, GB, TB, KiB, MiB, GiB, bit, Mbit)",
            Self::Bandwidth => "a bandwidth such as 40, 1.6GB/s or 100Mbit/s",
            Self::EnergyPerData => "energy for an amount of data, such as 0.5, 2nJ/B or 20pJ/bit",
        }
    }
}

fn time(unit: &str) -> Option<Scale> {
    // A plural's s is dropped from words, but not from symbols such as ms.
    let singular = unit.strip_suffix('s').filter(|rest| rest.len() > 1).unwrap_or(unit);
    Some(match singular {
        "ns" | "nsec" | "nano" | "nanosecond" => Scale::decimal(-9),
        "us" | "usec" | "micro" | "microsecond" => Scale::decimal(-6),
        "ms" | "msec" | "milli" | "millisecond" => Scale::decimal(-3),
        "s" | "sec" | "second" => Scale::decimal(0),
        "min" | "minute" => Scale::times(60.0),
        "h" | "hr" | "hour" => Scale::times(3_600.0),
        "d" | "day" => Scale::times(86_400.0),
        _ => return None,
    })
}

fn data(unit: &str) -> Option<Scale> {
    const PREFIXES: [[&str; 3]; 4] =
        [["k", "kilo", "ki"], ["m", "mega", "mi"], ["g", "giga", "gi"], ["t", "tera", "ti"]];
    let lower = unit.to_lowercase();
    let before = |endings: &[&str]| endings.iter().find_map(|ending| lower.strip_suffix(ending));
    // `Mb` is a megabit, but whoever writes `mb` is not minding letter case, and means bytes.
    let has_small_b = unit.ends_with('b') && unit.starts_with(char::is_uppercase);
    let (prefix, is_bits) = match before(&["bits", "bit"]) {
        Some(prefix) => (prefix, true),
        None => (before(&["bytes", "byte", "b"]).unwrap_or(&lower), has_small_b),
    };
    let factor = if is_bits { 1.0 / BITS_IN_BYTE } else { 1.0 };
    if prefix.is_empty() {
        return Some(Scale::times(factor));
    }
    let (power, _) = (1..).zip(PREFIXES).find(|(_, names)| names.contains(&prefix))?;
    Some(if prefix.ends_with('i') {
        Scale::times(factor * 1024_f64.powi(power))
    } else {
        Scale { exponent: 3 * power, factor }
    })
}

fn bandwidth(unit: &str) -> Option<Scale> {
    if let Some(prefix) = unit.strip_suffix("bps") {
        return data(&format!("{prefix}bit"));
    }
    let (amount, per) = unit.split_once('/').or_else(|| Some((unit.strip_suffix("ps")?, "s")))?;
    ratio(data(amount.trim())?, time(&per.trim().to_lowercase()))
}

fn energy_per_data(unit: &str) -> Option<Scale> {
    let (energy, per) = unit.split_once('/')?;
    let per = if per.trim() == "b" { "bit" } else { per.trim() };
    ratio(Quantity::Energy.scale(energy.trim())?, data(per).filter(|_| !per.is_empty()))
}

fn ratio(above: Scale, below: Option<Scale>) -> Option<Scale> {
    let below = below?;
    Some(Scale { exponent: above.exponent - below.exponent, factor: above.factor / below.factor })
}
