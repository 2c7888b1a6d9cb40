//! One table in two forms: rounded and aligned for people, and exact in CSV.

use super::encode;
use crate::text::{exact, gap, padding};
use crate::units::{elapsed, in_seconds};
use anstyle::Style;
use slackline_proto::v1::{Outcome, SolveResponse};
use unicode_width::UnicodeWidthStr;

/// The columns of [`answer_cells`].
pub const ANSWER_COLUMNS: [&str; 3] = ["gap", "solve time", "outcome"];

pub const FEASIBLE: &str = "feasible";
pub const NO_PLAN_FOUND: &str = "no plan found";

pub struct Cell {
    shown: String,
    exact: String,
    is_word: bool,
}

impl Cell {
    pub fn word(word: &str) -> Self {
        Self { shown: word.to_owned(), exact: word.to_owned(), is_word: true }
    }

    pub fn number(value: Option<f64>, show: impl Fn(f64) -> String) -> Self {
        let shown = value.map_or_else(|| "-".to_owned(), show);
        Self { shown, exact: value.map(exact).unwrap_or_default(), is_word: false }
    }
}

/// How good an answer is, and how long it took.
pub fn answer_cells(response: &SolveResponse) -> [Cell; 3] {
    let outcome = match response.outcome() {
        Outcome::Optimal => "optimal",
        Outcome::Feasible => FEASIBLE,
        Outcome::Infeasible => "infeasible",
        Outcome::NoPlanFound | Outcome::Unspecified => NO_PLAN_FOUND,
    };
    [
        Cell::number(response.plan.as_ref().map(|_| response.gap), gap),
        Cell::number(Some(in_seconds(response.solve_time)), elapsed),
        Cell::word(outcome),
    ]
}

pub struct Table {
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn csv(&self) -> String {
        let rows = self.rows.iter().map(|row| row.iter().map(|cell| cell.exact.clone()));
        encode::csv(&self.header, rows)
    }

    /// Words stand to the left of their column, and numbers to the right.
    pub fn text(&self) -> String {
        let layout = |(column, title): (usize, &&str)| {
            let cells = || self.rows.iter().map(|row| &row[column]);
            let width = cells().map(|cell| cell.shown.width()).fold(title.len(), usize::max);
            (width, cells().all(|cell| cell.is_word))
        };
        let columns: Vec<_> = self.header.iter().enumerate().map(layout).collect();
        let line = |texts: Vec<&str>| {
            let place = |(text, &(width, is_word)): (&str, &(usize, bool))| {
                let padding = padding(text, width);
                if is_word { format!("{text}{padding}") } else { format!("{padding}{text}") }
            };
            let cells: Vec<_> = texts.into_iter().zip(&columns).map(place).collect();
            cells.join("  ").trim_end().to_owned()
        };
        let bold = Style::new().bold();
        let rows =
            self.rows.iter().map(|row| line(row.iter().map(|c| c.shown.as_str()).collect()) + "\n");
        format!("{bold}{}{bold:#}\n{}", line(self.header.clone()), rows.collect::<String>())
    }
}
