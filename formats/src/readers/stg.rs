//! The Standard Task Graph Set: a count, then for each task its number, its time, and how many
//! predecessors it has. These follow on the same line, or one to a line with a transfer cost.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::options::Format;
use crate::platform::default_cluster;
use crate::quantity::{Work, parse_data};
use crate::words::{counted, quoted, uncommented};
use slackline_proto::v1::{Cluster, Platform};
use slackline_solver::limits::MAX_EDGES;

/// The number of the dummy task that comes before all others.
const ENTRY: &str = "0";

/// Whether a line is a count of tasks, with or without a count of processors.
pub(crate) fn is_first_line(line: &str) -> bool {
    let counts = || line.split_whitespace();
    (1..=2).contains(&counts().count()) && counts().all(|count| count.parse::<u64>().is_ok())
}

pub(crate) fn read(text: &str) -> Result<Document> {
    let mut lines = uncommented(text).peekable();
    let (count_line, counts) = lines.next().unwrap_or((1, ""));
    let (count, processors) = counts.split_once(char::is_whitespace).unwrap_or((counts, ""));
    let count = whole(count, count_line).map_err(|error| error.within("the number of tasks"))?;

    let mut graph = Graph::new(Format::Stg);
    if !processors.is_empty() {
        let cores = whole(processors.trim(), count_line)
            .map_err(|e| e.within("the number of processors"))?;
        let cluster =
            Cluster { cores: u32::try_from(cores).unwrap_or(u32::MAX), ..default_cluster() };
        graph.document.problem.platform =
            Some(Platform { clusters: vec![cluster], ..Platform::default() });
        let note = format!(
            "line {count_line} counts {}; --cores gives another number",
            counted(cores, "processor")
        );
        graph.document.notes.push(note);
    }
    let mut edges = Vec::new();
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
        let mut listed: Vec<_> = fields.take(MAX_EDGES + 1).map(|id| (line, id, "0")).collect();
        if listed.is_empty() {
            let is_pair = |(_, row): &(usize, &str)| row.split_whitespace().count() == 2;
            while let Some((line, pair)) = lines.next_if(is_pair) {
                listed.extend(
                    pair.split_once(char::is_whitespace).map(|(id, cost)| (line, id, cost)),
                );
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
        edges.extend(listed.into_iter().map(|(line, id, cost)| (line, id, cost, task)));
    }
    let lacks_entry = graph.position(ENTRY).is_none();
    for (line, id, cost, task) in edges {
        let id = whole(id, line)?.to_string();
        let cost = parse_data(cost).map_err(|error| Error::at(line, error.message))?;
        if id != ENTRY || !lacks_entry {
            graph.link(graph.find(&id, line)?, task, cost, line)?;
        }
    }
    check_count(&mut graph, count, count_line)?;
    graph.document.data_are_times = true;
    graph.finish()
}

/// The count leaves out the dummy entry and exit, but copies exist that include them. A file that
/// has lost its last two lines has the same count, so such a copy must end in its exit.
fn check_count(graph: &mut Graph, count: usize, line: usize) -> Result<()> {
    let tasks = &graph.document.problem.tasks;
    let found = tasks.len();
    let has_entry = tasks.first().is_some_and(|task| task.name == ENTRY && task.work == 0.0);
    let has_exit = tasks.last().is_some_and(|task| task.work == 0.0);
    if found == count && (has_exit || !has_entry) {
        let note = format!("line {line} counts all {count} tasks, with no two dummy tasks besides");
        graph.document.notes.push(note);
    } else if found.checked_sub(1) == Some(count) && has_exit && graph.position(ENTRY).is_none() {
        graph
            .document
            .notes
            .push("there is no dummy task 0; the rows are kept as they stand".to_owned());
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
