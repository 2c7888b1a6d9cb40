//! One graph of a TGFF file: its tasks, arcs, deadlines and period.

use super::blocks::{Block, words};
use super::table::{Arcs, Processor};
use crate::affinity::{Affinity, ByCluster};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::options::Format;
use crate::quantity::{Quantity, Work, parse_quantity};
use crate::words::{quoted, unknown};

/// How each statement of a graph is written. Small letters stand for its values.
const FORMS: [&str; 6] = [
    "TASK name TYPE number",
    "ARC name FROM task TO task",
    "HARD_DEADLINE name ON task AT time",
    "SOFT_DEADLINE name ON task AT time",
    "PERIOD time",
    "APERIODIC",
];

struct Statement<'a> {
    keyword: &'static str,
    values: Vec<&'a str>,
    /// The words that follow its form, such as `TYPE 3` and `HOST 1`.
    rest: Vec<&'a str>,
    line: usize,
}

impl Statement<'_> {
    /// The value after a keyword that follows the form.
    fn extra(&self, keyword: &str) -> Option<&str> {
        self.rest.windows(2).find(|pair| pair[0].eq_ignore_ascii_case(keyword)).map(|pair| pair[1])
    }
}

/// A graph whose deadlines all stand with its tasks.
pub(super) struct TaskGraph {
    pub document: Document,
    pub period: Option<f64>,
    pub omissions: Omissions,
}

/// How often the graph says what the model has no place for.
#[derive(Clone, Copy, Default)]
pub(super) struct Omissions {
    pub soft_deadlines: usize,
    pub hosts: usize,
    /// Arcs whose type the table of arcs lacks.
    pub unsized_arcs: usize,
}

pub(super) fn is_graph(block: &Block) -> bool {
    let is_task = |text| words(text).first().is_some_and(|word| word.eq_ignore_ascii_case("TASK"));
    block.body.iter().any(|(_, text)| is_task(text))
}

/// Whether a processor can run every task of a graph.
pub(super) fn runs_on(block: &Block, processor: &Processor) -> bool {
    let runs = |statement: &Statement| {
        statement.keyword != "TASK" || processor.work(statement.values[1]).is_ok()
    };
    statements(block).is_ok_and(|statements| statements.iter().all(runs))
}

/// With several processors, each task gets its work on each. `mend` says what to do about a task
/// that none can run.
pub(super) fn read(
    block: &Block,
    processors: &[Processor],
    arcs: Option<&Arcs>,
    mend: &dyn Fn() -> String,
) -> Result<TaskGraph> {
    let statements = statements(block)?;
    let all = |keyword| statements.iter().filter(move |statement| statement.keyword == keyword);
    let mut omissions =
        Omissions { soft_deadlines: all("SOFT_DEADLINE").count(), ..Omissions::default() };
    let mut graph = Graph::new(Format::Tgff);
    for task @ Statement { values, line, .. } in all("TASK") {
        let (name, kind) = (values[0], values[1]);
        let works: Vec<_> = processors.iter().map(|processor| processor.work(kind)).collect();
        let fault = match works[..] {
            [Ok(work)] => graph.add(name, work, *line).map(|_| None)?,
            [Err(fault)] => Some(format!("{} {fault}", processors[0].title)),
            _ if works.iter().all(Result::is_err) => Some("no chosen table can run".to_owned()),
            _ => {
                graph.add(name, Work::NONE, *line)?;
                let work = ByCluster::Listed(works.into_iter().map(Result::ok).collect());
                graph.document.restrict_latest(Affinity { work, ..Affinity::default() });
                None
            }
        };
        if let Some(fault) = fault {
            let fault = format!("task {} is of type {kind}, which {fault}", quoted(name));
            return Err(Error::at(*line, format!("{fault}; {}", mend())));
        }
        omissions.hosts += usize::from(task.extra("HOST").is_some());
    }
    for arc @ Statement { values, line, .. } in all("ARC") {
        let data = arcs.map(|arcs| arcs.data.get(arc.extra("TYPE")?).copied());
        omissions.unsized_arcs += usize::from(data == Some(None));
        let (before, after) = (graph.find(values[1], *line)?, graph.find(values[2], *line)?);
        graph.link(before, after, data.flatten().unwrap_or(0.0), *line)?;
    }
    for Statement { values, line, .. } in all("HARD_DEADLINE") {
        let (task, due) = (graph.find(values[1], *line)?, time(values[2], *line)?);
        let deadline = &mut graph.task(task).deadline;
        *deadline = Some(deadline.map_or(due, |earlier| earlier.min(due)));
    }
    let period = all("PERIOD").next().map(|period| time(period.values[0], period.line));
    Ok(TaskGraph { period: period.transpose()?, document: graph.finish()?, omissions })
}

/// Matches each line with its form.
fn statements<'a>(block: &Block<'a>) -> Result<Vec<Statement<'a>>> {
    let keywords = FORMS.map(|form| form.split(' ').next().unwrap_or(form));
    let mut statements = Vec::new();
    for &(line, text) in &block.body {
        let words = words(text);
        let Some(first) = words.first() else { continue };
        let Some(kind) = keywords.iter().position(|word| word.eq_ignore_ascii_case(first)) else {
            return Err(Error::at(line, unknown("statement", first, &keywords)));
        };
        let mut values = Vec::new();
        for (index, part) in FORMS[kind].split(' ').enumerate() {
            match words.get(index) {
                Some(word) if part.starts_with(char::is_lowercase) => values.push(*word),
                Some(word) if word.eq_ignore_ascii_case(part) => {}
                _ => {
                    let message = format!("cannot read {}; write {}", quoted(text), FORMS[kind]);
                    return Err(Error::at(line, message));
                }
            }
        }
        let rest = words[FORMS[kind].split(' ').count()..].to_vec();
        statements.push(Statement { keyword: keywords[kind], values, rest, line });
    }
    Ok(statements)
}

fn time(text: &str, line: usize) -> Result<f64> {
    parse_quantity(text, Quantity::Time).map_err(|error| Error::at(line, error.message))
}
