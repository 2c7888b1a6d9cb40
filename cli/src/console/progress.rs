//! The line that shows a long solve's best plan so far: redrawn on a terminal, repeated in a log.

use crate::host::Progress;
use crate::objective::Objective;
use crate::text::{gap, shortened, significant};
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

/// A solve shows its progress once it has taken this long.
const FIRST: Duration = Duration::from_millis(500);
/// How often progress is redrawn on a terminal, and how often a line is added to a log.
const REDRAW: Duration = Duration::from_millis(100);
const LOG: Duration = Duration::from_secs(2);
const BUDGET_DIGITS: usize = 3;
/// The columns of the ^C that a terminal may have echoed.
const ECHO: usize = 2;

#[derive(Default)]
pub struct ProgressLine {
    /// How far into the solve the next line is due, once one has been shown.
    next: Option<Duration>,
    /// The width of what is on the terminal.
    drawn: usize,
}

impl ProgressLine {
    /// Shows the progress, if that is due.
    pub fn show(&mut self, progress: &Progress, width: impl Fn() -> usize) {
        if progress.elapsed < self.next.unwrap_or(FIRST) {
            return;
        }
        let (line, mut stream) = (line(progress), io::stderr());
        // Progress that cannot be shown is no reason to stop.
        let _ = if stream.is_terminal() {
            self.next = Some(progress.elapsed + REDRAW);
            let line = shortened(&line, width() - 1);
            self.drawn = self.drawn.max(line.chars().count());
            write!(stream, "\r{line:<0$}", self.drawn)
        } else {
            self.next = Some(progress.elapsed + LOG);
            writeln!(stream, "{line}")
        };
    }

    /// Wipes the line, and makes ready for another solve.
    pub fn clear(&mut self, width: impl Fn() -> usize) {
        if self.drawn > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", (self.drawn + ECHO).min(width()));
        }
        *self = Self::default();
    }
}

fn line(progress: &Progress) -> String {
    let Progress { label, elapsed, budget, latest, units } = progress;
    let best = latest.and_then(|latest| {
        let objective = Objective::from(latest.objective());
        let (name, value) = (objective.name(), objective.value(latest.plan.as_ref()?));
        let (value, gap) = (objective.show(value, *units), gap(latest.gap));
        Some(format!("{name} {value}, gap {gap}; Ctrl-C takes this plan"))
    });
    let best = best.as_deref().unwrap_or("no plan yet");
    let budget = significant(budget.as_secs_f64(), BUDGET_DIGITS);
    format!("{label}: {:.1} of {budget} s, {best}", elapsed.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Units;
    use serde_json::{from_value, json};

    #[test]
    fn the_line_gives_what_the_objective_is_about() {
        let shown = |objective: &str| {
            let plan = json!({"energy": 3, "makespan": 0.025});
            let latest = from_value(json!({"plan": plan, "gap": 0.02, "objective": objective}));
            line(&Progress {
                label: "solving",
                elapsed: Duration::from_millis(1500),
                budget: Duration::from_micros(13_199_990),
                latest: Some(&latest.unwrap()),
                units: Units { hertz: true, seconds: true, joules: true },
            })
        };
        assert!(
            shown("OBJECTIVE_ENERGY").starts_with("solving: 1.5 of 13.2 s, energy 3 J, gap 2.0%")
        );
        assert!(shown("OBJECTIVE_MAKESPAN").contains("s, makespan 25 ms, gap 2.0%"));
    }
}
