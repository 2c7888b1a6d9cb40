//! TGFF, and E3S's dialect of it: graphs of typed tasks, and tables with each type's run time.

mod blocks;
mod graph;
mod hardware;
mod table;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Application, choose, last_tasks, unroll};
use crate::options::{Format, ReadOptions};
use crate::words::{counted, listed, same_key};
use blocks::{Block, Outline, outline};
use graph::{Omissions, TaskGraph};
use hardware::Hardware;
use table::Table;

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let Outline { blocks, hyperperiod } = outline(text)?;
    let (graphs, others): (Vec<_>, Vec<_>) =
        blocks.iter().partition(|block| graph::is_graph(block));
    if graphs.is_empty() {
        return Err(Error::new("there is no graph; add a @TASK_GRAPH 0 { } with TASK lines"));
    }
    let tables: Vec<_> = others.into_iter().filter_map(Table::of).collect();
    let choices: Vec<_> = graphs.iter().map(|block| block.choice()).collect();
    let chosen = choose(&choices, options.graph.as_deref(), "--graph")?;
    let chosen: Vec<_> = chosen.into_iter().map(|at| graphs[at]).collect();
    let hardware = Hardware::choose(&tables, options)?;

    let mend =
        || hardware.advice(|processor| chosen.iter().all(|block| graph::runs_on(block, processor)));
    let read =
        |block: &&Block| graph::read(block, &hardware.processors, hardware.arcs.as_ref(), &mend);
    let mut read = chosen.iter().map(read).collect::<Result<Vec<_>>>()?;
    let omissions: Vec<_> = read.iter().map(|graph| graph.omissions).collect();
    let wants_all = options.graph.as_deref().is_some_and(|wish| same_key(wish, "all"));
    let mut document = match chosen[..] {
        [_] if !wants_all => one_period(read.remove(0)),
        _ => one_hyperperiod(&chosen, read, hyperperiod)?,
    };

    let (titles, count) = (listed(chosen.iter().map(|block| block.title())), graphs.len());
    document.notes.push(format!(
        "using graph {titles} (of {count}) and {}; --graph and --table choose others, or all",
        hardware.describe()
    ));
    let total = |count: fn(&Omissions) -> usize| omissions.iter().map(count).sum::<usize>();
    hardware.add_to(&mut document, total(|omissions| omissions.unsized_arcs));
    let (soft, hosts) = (total(|o| o.soft_deadlines), total(|o| o.hosts));
    document.leave_out(hardware.omissions().into_iter().chain([
        (soft > 0).then(|| counted(soft, "soft deadline")),
        (hosts > 0).then(|| format!("the HOST of {}", counted(hosts, "task"))),
    ]));
    Ok(document)
}

/// Gives the period to each last task that has no hard deadline, and makes the latest deadline
/// the problem's. Only earlier ones stay with their tasks, so that a graph with one deadline
/// suits the algorithms that know no time windows.
fn one_period(TaskGraph { mut document, period, .. }: TaskGraph) -> Document {
    let tasks = &mut document.problem.tasks;
    let is_last = last_tasks(tasks);
    for (task, _) in tasks.iter_mut().zip(is_last).filter(|&(_, is_last)| is_last) {
        task.deadline = task.deadline.or(period);
    }
    let latest = tasks.iter().filter_map(|task| task.deadline).fold(0.0, f64::max);
    for task in tasks {
        task.deadline = task.deadline.filter(|&deadline| deadline < latest);
    }
    document.problem.deadline = latest;
    document
}

fn one_hyperperiod(
    blocks: &[&Block],
    graphs: Vec<TaskGraph>,
    stated: Option<f64>,
) -> Result<Document> {
    let has_one_label = blocks.iter().all(|block| block.label == blocks[0].label);
    let application = |(block, graph): (&&Block, TaskGraph)| Application {
        name: format!("{} {}", block.label, block.number),
        prefix: if has_one_label {
            block.number.to_owned()
        } else {
            format!("{}:{}", block.label, block.number)
        },
        line: block.line,
        period: graph.period.filter(|&period| period > 0.0),
        deadline: None,
        graph: graph.document,
    };
    let applications: Vec<_> = blocks.iter().zip(graphs).map(application).collect();
    let mut document = Document::new(Format::Tgff);
    unroll(&applications, stated, &mut document)?;
    Ok(document)
}
