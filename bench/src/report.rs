//! Writes the results: Markdown to standard output and to a folder, beside the plots.

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::Result;

pub struct Report {
    folder: PathBuf,
}

impl Report {
    pub fn new(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|e| format!("{}: {e}", folder.display()))?;
        Ok(Self { folder: folder.to_owned() })
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    /// Prints a part's paragraphs and tables, and saves them as `part.md`.
    pub fn publish(&self, part: &str, blocks: &[&dyn fmt::Display]) -> Result {
        let text: String = blocks.iter().map(|block| format!("\n{block}\n")).collect();
        let text = format!("## {part}\n{text}");
        std::fs::write(self.path(&format!("{part}.md")), &text)?;
        Ok(writeln!(std::io::stdout(), "{text}")?)
    }
}

/// A Markdown table of `N` columns.
pub struct Table<const N: usize>(Vec<[String; N]>);

impl<const N: usize> Table<N> {
    pub fn new(headings: [&str; N]) -> Self {
        Self(vec![headings.map(String::from), ["---"; N].map(String::from)])
    }

    pub fn row(&mut self, cells: [&dyn fmt::Display; N]) {
        self.0.push(cells.map(|cell| cell.to_string().replace('|', "\\|")));
    }
}

impl<const N: usize> fmt::Display for Table<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> =
            self.0.iter().map(|row| format!("| {} |", row.join(" | "))).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// About three significant digits, or a dash for NaN.
pub fn figure(value: f64) -> String {
    if !value.is_normal() {
        return if value == 0.0 { "0" } else { "-" }.into();
    }
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}

pub fn milliseconds(seconds: f64) -> String {
    figure(seconds * 1e3)
}

pub fn megabytes(bytes: usize) -> String {
    figure(bytes as f64 / 1e6)
}

pub fn percent(share: f64) -> String {
    if share.is_nan() { "-".into() } else { format!("{}%", figure((share * 1e6).round() / 1e4)) }
}

/// A ratio of energies.
pub fn ratio(value: f64) -> String {
    if value.is_nan() { "-".into() } else { format!("{value:.4}") }
}
