//! Several graphs that repeat at their own rates, unrolled over one hyperperiod: the shortest
//! time that is a whole number of each period.

use super::builder::check_room;
use super::order::last_tasks;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::words::{counted, listed, quoted};
use num_integer::Integer;
use slackline_proto::v1::Task;
use slackline_solver::limits::{MAX_EDGES, MAX_TASKS};

/// Periods count as being in a ratio of whole numbers if they miss it by no more than this share.
const RATIO_TOLERANCE: f64 = 1e-13;
/// The same for a hyperperiod that the file states, beside periods written to five or six digits.
const STATED_TOLERANCE: f64 = 2e-5;

/// One graph. Its tasks' releases and deadlines count from the start of a period.
pub(crate) struct Application {
    pub name: String,
    /// What its tasks' names start with.
    pub prefix: String,
    pub line: usize,
    /// `None` if it runs once.
    pub period: Option<f64>,
    /// When a last task with no deadline of its own is due. `None`: at the end of the period.
    pub deadline: Option<f64>,
    pub graph: Document,
}

/// Adds a copy of each graph for each of its periods to `document`, whose deadline becomes the
/// hyperperiod. `stated` is the hyperperiod according to the file.
pub(crate) fn unroll(
    applications: &[Application],
    stated: Option<f64>,
    document: &mut Document,
) -> Result<()> {
    let periods: Vec<_> = applications.iter().filter_map(|app| app.period).collect();
    if periods.is_empty() {
        return Err(Error::new("no graph has a period; add one, or choose one graph with --graph"));
    }
    let fitted = stated.and_then(|stated| Hyperperiod::within(stated, &periods));
    let misfit = stated.filter(|_| fitted.is_none());
    let hyperperiod = fitted.or_else(|| Hyperperiod::of(&periods));
    let hyperperiod = within_limits(applications, hyperperiod)?;
    let length = hyperperiod.length;

    let (mut cut, mut counts) = (0, Vec::new());
    for (application, copies) in hyperperiod.copies_of(applications) {
        for copy in 0..copies {
            let start = |copy: u64| rounded(length * copy as f64 / copies as f64);
            let end = if copy + 1 == copies { length } else { start(copy + 1) };
            cut +=
                add_copy(application, Period { copy, start: start(copy), end, length }, document)?;
        }
        counts.push(format!("{copies} of {}", quoted(&application.name)));
    }
    document.problem.deadline = length;
    document.notes.push(format!("one hyperperiod of {length}, with copies: {}", listed(counts)));
    document.warnings.extend(misfit.map(|stated| {
        format!(
            "the stated hyperperiod {stated} is no multiple of the periods, so {length} is used"
        )
    }));
    if cut > 0 {
        let deadlines = counted(cut, "deadline");
        document.notes.push(format!("{deadlines} past the hyperperiod moved to its end"));
    }
    Ok(())
}

struct Hyperperiod {
    length: f64,
    /// How often each period fits into it.
    copies: Vec<u64>,
}

impl Hyperperiod {
    /// `None` if it holds more periods than there can be tasks.
    fn of(periods: &[f64]) -> Option<Self> {
        let ratios: Vec<_> =
            periods.iter().map(|p| fraction(p / periods[0])).collect::<Option<_>>()?;
        let first = ratios.iter().try_fold(1, |multiple: u64, &(above, _)| {
            Some(multiple.lcm(&above)).filter(|&multiple| multiple <= MAX_TASKS as u64)
        })?;
        let copies = ratios.iter().map(|&(above, below)| first / above * below).collect();
        Some(Self { length: rounded(periods[0] * first as f64), copies })
    }

    /// The shortest that divides a stated one, if that is a multiple of every period.
    fn within(stated: f64, periods: &[f64]) -> Option<Self> {
        let count = |period: &f64| {
            let count = (stated / period).round();
            let fits = (count * period - stated).abs() <= STATED_TOLERANCE * stated;
            // With many more copies, any period would seem to fit.
            (fits && (1.0..=0.1 / STATED_TOLERANCE).contains(&count)).then_some(count as u64)
        };
        let counts: Vec<_> = periods.iter().map(count).collect::<Option<_>>()?;
        let common = counts.iter().fold(0, |common: u64, count| common.gcd(count));
        let copies = counts.iter().map(|count| count / common).collect();
        Some(Self { length: rounded(stated / common as f64), copies })
    }

    fn copies_of<'a>(
        &self,
        applications: &'a [Application],
    ) -> impl Iterator<Item = (&'a Application, u64)> {
        let mut copies = self.copies.iter().copied();
        applications
            .iter()
            .map(move |app| (app, app.period.and_then(|_| copies.next()).unwrap_or(1)))
    }
}

/// A number as a fraction in lowest terms, by continued fractions, if neither term need be more
/// than the limit on tasks.
fn fraction(value: f64) -> Option<(u64, u64)> {
    let (mut older, mut newer, mut rest) = ((0.0, 1.0), (1.0, 0.0), value);
    loop {
        let whole = rest.floor();
        (older, newer) = (newer, (whole * newer.0 + older.0, whole * newer.1 + older.1));
        let (above, below) = newer;
        if !(above <= MAX_TASKS as f64 && below <= MAX_TASKS as f64) {
            return None;
        }
        if above > 0.0 && (above / below - value).abs() <= RATIO_TOLERANCE * value {
            return Some((above as u64, below as u64));
        }
        rest = 1.0 / (rest - whole);
    }
}

/// Fifteen digits turn 0.30000000000000004 back into what the file means.
fn rounded(time: f64) -> f64 {
    format!("{time:.14e}").parse().unwrap_or(time)
}

/// Refuses a hyperperiod that is too large, before any of it is built.
fn within_limits(applications: &[Application], found: Option<Hyperperiod>) -> Result<Hyperperiod> {
    let total = |hyperperiod: &Hyperperiod, size: fn(&Task) -> usize| -> f64 {
        let size = |app: &Application| app.graph.problem.tasks.iter().map(size).sum::<usize>();
        hyperperiod.copies_of(applications).map(|(app, n)| n as f64 * size(app) as f64).sum()
    };
    let excess = match found {
        Some(found) if !found.length.is_finite() => "is too long for a number".to_owned(),
        Some(found) if total(&found, |_| 1) <= MAX_TASKS as f64 => {
            if total(&found, |task| task.predecessors.len()) <= MAX_EDGES as f64 {
                return Ok(found);
            }
            format!("holds more than {MAX_EDGES} edges, which is the limit")
        }
        _ => format!("holds more than {MAX_TASKS} tasks, which is the limit"),
    };
    let periods = applications.iter().filter_map(|app| {
        Some(format!("{} ({}, line {})", app.period?, quoted(&app.name), app.line))
    });
    Err(Error::new(format!(
        "one hyperperiod of the periods {} {excess}; round them so that they divide each other, \
         or choose fewer graphs with --graph",
        listed(periods)
    )))
}

/// One period of one graph.
#[derive(Clone, Copy)]
struct Period {
    copy: u64,
    start: f64,
    end: f64,
    /// Of the hyperperiod.
    length: f64,
}

/// Tells how many deadlines lay past the hyperperiod.
fn add_copy(application: &Application, period: Period, document: &mut Document) -> Result<usize> {
    let source = &application.graph;
    let tasks = &source.problem.tasks;
    let first = document.problem.tasks.len() as u32;
    let after_start = |time: f64| rounded(period.start + time);
    let last_due = application.deadline.map_or(period.end, after_start);
    let mut cut = 0;
    for ((position, task), is_last) in tasks.iter().enumerate().zip(last_tasks(tasks)) {
        let own = if task.name.is_empty() { position.to_string() } else { task.name.clone() };
        let label = format!("{own}#{}", period.copy);
        let name = format!("{}/{label}", application.prefix);
        check_room(document.problem.tasks.len(), &name, source.lines[position])?;
        let due = task.deadline.map(after_start).or(is_last.then_some(last_due));
        cut += usize::from(due.is_some_and(|due| due > period.length));
        let copy = Task {
            name,
            predecessors: task.predecessors.iter().map(|before| first + before).collect(),
            release: after_start(task.release),
            deadline: due.map(|due| due.min(period.length)),
            ..task.clone()
        };
        document.push_copy(copy, source, position);
        document.label_latest(&label);
        document.applications.push(application.name.clone());
    }
    Ok(cut)
}
