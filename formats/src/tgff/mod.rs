//! TGFF, and E3S's dialect of it: graphs of typed tasks, and tables with each type's run time.

mod blocks;
mod table;

use crate::error::{Error, Result};
use crate::graph::{Graph, data_sizes};
use crate::quantity::{Quantity, parse_quantity};
use crate::words::{counted, quoted, unknown};
use crate::{Document, Format, ReadOptions};
use blocks::{Block, blocks, choose, words};
use table::{Table, has_times, is_for_arcs};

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
    line: usize,
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let blocks = blocks(text)?;
    let graphs: Vec<_> = blocks.iter().filter(|block| is_graph(block)).collect();
    let mut tables: Vec<_> = blocks.iter().filter(|block| has_times(block)).collect();
    // The examples that come with TGFF have no tables but those labelled COMMUN.
    if !tables.iter().all(|block| is_for_arcs(block)) {
        tables.retain(|block| !is_for_arcs(block));
    }
    if graphs.is_empty() {
        return Err(Error::new("there is no graph; add a @TASK_GRAPH 0 { } with TASK lines"));
    }
    if tables.is_empty() {
        let mend = "add a @PROC 0 { } whose rows follow a comment like: # type version exec_time";
        return Err(Error::new(format!("there is no processor table with run times; {mend}")));
    }
    let graph_block = choose(&graphs, options.graph.as_deref(), "--graph")?;
    let table_block = choose(&tables, options.table.as_deref(), "--table")?;
    let table = Table::read(table_block)?;
    let statements = statements(graph_block)?;
    let all = |keyword| statements.iter().filter(move |statement| statement.keyword == keyword);

    let mut graph = Graph::new(Format::Tgff);
    for Statement { values, line, .. } in all("TASK") {
        graph.add(values[0], table.run_time(values[0], values[1], *line)?, *line)?;
    }
    for Statement { values, line, .. } in all("ARC") {
        graph.link(graph.find(values[1], *line)?, graph.find(values[2], *line)?, *line)?;
    }
    for Statement { values, line, .. } in all("HARD_DEADLINE") {
        let (task, due) = (graph.find(values[1], *line)?, time(values[2], *line)?);
        let deadline = &mut graph.task(task).deadline;
        *deadline = Some(deadline.map_or(due, |earlier| earlier.min(due)));
    }
    let period = all("PERIOD").next().map(|period| time(period.values[0], period.line));
    settle_deadlines(&mut graph.document, period.transpose()?);

    graph.document.notes.push(format!(
        "using graph {} (of {}) and processor table {} (of {}); --graph and --table choose",
        graph_block.title(),
        graphs.len(),
        table_block.title(),
        tables.len()
    ));
    if is_for_arcs(table_block) {
        let title = table_block.title();
        graph.document.warnings.push(format!("no table is a processor's, so {title} stands in"));
    }
    let soft = all("SOFT_DEADLINE").count();
    graph.document.leave_out([
        all("ARC").next().map(|_| data_sizes()),
        Some("the table's columns other than run time, such as power".to_owned()),
        (soft > 0).then(|| counted(soft, "soft deadline")),
        table.has_versions.then(|| "all but the first valid version of each type".to_owned()),
    ]);
    graph.finish()
}

fn is_graph(block: &Block) -> bool {
    let is_task = |text| words(text).first().is_some_and(|word| word.eq_ignore_ascii_case("TASK"));
    block.body.iter().any(|(_, text)| is_task(text))
}

/// Matches each line with its form. What follows the form, such as `HOST 1`, does not matter here.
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
        statements.push(Statement { keyword: keywords[kind], values, line });
    }
    Ok(statements)
}

fn time(text: &str, line: usize) -> Result<f64> {
    parse_quantity(text, Quantity::Time).map_err(|error| Error::at(line, error.message))
}

/// Gives the period to each last task that has no hard deadline, and makes the latest deadline
/// the problem's. Only earlier ones stay with their tasks, so that a graph with one deadline
/// suits the algorithms that know no time windows.
fn settle_deadlines(document: &mut Document, period: Option<f64>) {
    let tasks = &mut document.problem.tasks;
    let mut is_last = vec![true; tasks.len()];
    tasks.iter().flat_map(|task| &task.predecessors).for_each(|&p| is_last[p as usize] = false);
    for (task, _) in tasks.iter_mut().zip(is_last).filter(|&(_, is_last)| is_last) {
        task.deadline = task.deadline.or(period);
    }
    let latest = tasks.iter().filter_map(|task| task.deadline).fold(0.0, f64::max);
    for task in tasks {
        task.deadline = task.deadline.filter(|&deadline| deadline < latest);
    }
    document.problem.deadline = latest;
}
