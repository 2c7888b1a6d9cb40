//! The Standard Task Graph Set: a count, then for each task its number, its time, and how many
//! predecessors it has. These follow on the same line, or one to a line with a transfer cost.

use crate::error::{Error, Result};
use crate::graph::{Graph, data_sizes};
use crate::quantity::Work;
use crate::words::{counted, quoted, uncommented};
use crate::{Document, Format};
use slackline_solver::limits::MAX_EDGES;

pub(crate) fn read(text: &str) -> Result<Document> {
    let mut lines = uncommented(text).peekable();
    let (count_line, count) = lines.next().unwrap_or((1, ""));
    let count = whole(count, count_line).map_err(|error| error.within("the number of tasks"))?;

    let mut graph = Graph::new(Format::Stg);
    let mut edges = Vec::new();
    let mut has_costs = false;
    while let Some((line, row)) = lines.next() {
        let mut fields = row.split_whitespace();
        let (Some(id), Some(time), Some(wanted)) = (fields.next(), fields.next(), fields.next())
        else {
            let message = "write a task's number, its time, its count of predecessors, and those";
            return Err(Error::at(line, message));
        };
        let work = Work::parse_run_time(time).map_err(|error| Error::at(line, error.message))?;
        let task = graph.add(&whole(id, line)?.to_string(), work, line)?;
        let wanted = whole(wanted, line)?;
        let mut listed: Vec<_> = fields.take(MAX_EDGES + 1).map(|id| (line, id)).collect();
        if listed.is_empty() {
            let is_pair = |(_, row): &(usize, &str)| row.split_whitespace().count() == 2;
            while let Some((line, pair)) = lines.next_if(is_pair) {
                listed.extend(pair.split_whitespace().next().map(|id| (line, id)));
                has_costs = true;
            }
        }
        if edges.len() + listed.len() > MAX_EDGES {
            return Err(Error::too_many(line, MAX_EDGES, "edges"));
        }
        if listed.len() != wanted {
            let (wanted, found) = (counted(wanted, "predecessor"), listed.len());
            let message =
                format!("task {id} announces {wanted} and lists {found}; make them agree");
            return Err(Error::at(line, message));
        }
        edges.extend(listed.into_iter().map(|(line, id)| (line, id, task)));
    }
    for (line, id, task) in edges {
        graph.link(graph.find(&whole(id, line)?.to_string(), line)?, task, line)?;
    }
    check_count(&mut graph, count, count_line)?;
    graph.document.leave_out([has_costs.then(data_sizes)]);
    graph.finish()
}

/// The count leaves out the dummy entry and exit, but copies exist that include them. A file that
/// has lost its last two lines has the same count, so such a copy must end in its exit.
fn check_count(graph: &mut Graph, count: usize, line: usize) -> Result<()> {
    let tasks = &graph.document.problem.tasks;
    let found = tasks.len();
    let has_entry = tasks.first().is_some_and(|task| task.name == "0" && task.work == 0.0);
    let has_exit = tasks.last().is_some_and(|task| task.work == 0.0);
    if found == count && (has_exit || !has_entry) {
        let note = format!("line {line} counts all {count} tasks, with no two dummy tasks besides");
        graph.document.notes.push(note);
    } else if found.checked_sub(2) != Some(count) {
        let message = format!(
            "this announces {count} tasks and two dummies, but {found} follow in all; \
             mend the count, or see if the file is cut short"
        );
        return Err(Error::at(line, message));
    }
    Ok(())
}

fn whole(text: &str, line: usize) -> Result<usize> {
    let fault = |_| Error::at(line, format!("cannot read {}; write a whole number", quoted(text)));
    text.parse().map_err(fault)
}
