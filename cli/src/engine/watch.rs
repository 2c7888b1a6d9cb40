//! Follows a running solve: keeps its best answer so far, and shows it.

use crate::console;
use crate::render::text::{gap, shortened};
use crate::render::units::Units;
use slackline_client::Status;
use slackline_proto::convert;
use slackline_proto::v1::{SolveRequest, SolveResponse, StopReason};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// How often a solve is looked in on.
pub const TICK: Duration = Duration::from_millis(25);
/// A solve shows its progress once it has taken this long.
pub const LONG: Duration = Duration::from_millis(500);
/// How often progress is redrawn on a terminal, and how often a line is added to a log.
const REDRAW: Duration = Duration::from_millis(100);
const LOG: Duration = Duration::from_secs(2);

pub struct Watch {
    pub budget: Duration,
    label: String,
    units: Units,
    started: Instant,
    latest: Option<SolveResponse>,
    next_shown: Duration,
    /// The width of the line of progress that is on the terminal.
    drawn: usize,
}

impl Watch {
    pub fn new(request: &SolveRequest, label: &str, units: Units) -> Self {
        let options =
            convert::options(&request.options.clone().unwrap_or_default()).unwrap_or_default();
        Self {
            budget: options.budget.unwrap_or(options.algorithm.default_budget()),
            label: label.to_owned(),
            units,
            started: Instant::now(),
            latest: None,
            next_shown: LONG,
            drawn: 0,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn has_report(&self) -> bool {
        self.latest.is_some()
    }

    pub fn report(&mut self, response: SolveResponse) {
        self.latest = Some(response);
    }

    /// Shows the progress, if that is due.
    pub fn tick(&mut self) {
        let elapsed = self.elapsed();
        if elapsed < self.next_shown || console::is_quiet() {
            return;
        }
        let best = self.latest.as_ref().and_then(|latest| {
            let energy = self.units.energy(latest.plan.as_ref()?.energy);
            Some(format!("energy {energy}, gap {}; Ctrl-C takes this plan", gap(latest.gap)))
        });
        let line = format!(
            "{}: {:.1} of {} s, {}",
            self.label,
            elapsed.as_secs_f64(),
            self.budget.as_secs_f64(),
            best.as_deref().unwrap_or("no plan yet")
        );
        let mut stream = io::stderr();
        // Progress that cannot be shown is no reason to stop.
        let _ = if stream.is_terminal() {
            self.next_shown = elapsed + REDRAW;
            let line = shortened(&line, console::width() - 1);
            self.drawn = self.drawn.max(line.chars().count());
            write!(stream, "\r{line:<0$}", self.drawn)
        } else {
            self.next_shown = elapsed + LOG;
            writeln!(stream, "{line}")
        };
    }

    /// Stops waiting, and answers with the best so far.
    pub fn settle(mut self, reason: StopReason) -> Result<SolveResponse, Status> {
        let latest = self.latest.take();
        let mut response = latest.ok_or_else(|| Status::aborted("interrupted before the first"))?;
        response.set_stop_reason(reason);
        response.solve_time = Some(convert::duration(self.elapsed()));
        let cause = if reason == StopReason::Budget { "the budget ran out" } else { "interrupted" };
        response.detail = cause.to_owned();
        Ok(response)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if self.drawn > 0 {
            // Two more columns cover the ^C that the terminal may have echoed.
            let _ = write!(io::stderr(), "\r{:1$}\r", "", (self.drawn + 2).min(console::width()));
        }
    }
}
