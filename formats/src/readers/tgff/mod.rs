//! TGFF, and E3S's dialect of it: graphs of typed tasks, and tables with each type's run time.

mod blocks;
mod graph;
mod table;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Application, Choice, choose, last_tasks, unroll};
use crate::options::{Format, ReadOptions};
use crate::platform::default_cluster;
use crate::words::{counted, listed, same_key};
use blocks::{Block, Outline, outline};
use graph::{Omissions, TaskGraph};
use slackline_proto::v1::{Cluster, Platform};
use slackline_solver::limits::MAX_CLUSTERS;
use table::{Arcs, Processor, Table};

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Document> {
    let Outline { blocks, hyperperiod } = outline(text)?;
    let (graphs, others): (Vec<_>, Vec<_>) =
        blocks.iter().partition(|block| graph::is_graph(block));
    if graphs.is_empty() {
        return Err(Error::new("there is no graph; add a @TASK_GRAPH 0 { } with TASK lines"));
    }
    let tables: Vec<_> = others.into_iter().filter_map(Table::of).collect();
    let work_from = options.work_from.as_deref();
    let mut with_work: Vec<_> =
        tables.iter().filter(|table| !table.works(work_from).is_empty()).collect();
    // The examples that come with TGFF have no tables but those labelled COMMUN.
    let stands_in = !tables.iter().any(Table::is_for_processor);
    with_work.retain(|table| stands_in || table.is_for_processor());
    if with_work.is_empty() {
        return Err(table::no_work(&tables, work_from));
    }

    let table_choices = choices(with_work.iter().map(|table| table.block));
    let chosen_graphs =
        choose(&choices(graphs.iter().copied()), options.graph.as_deref(), "--graph")?;
    let chosen_tables = choose(&table_choices, options.table.as_deref(), "--table")?;
    if chosen_tables.len() > MAX_CLUSTERS {
        return Err(Error::too_many(0, MAX_CLUSTERS, "tables together"));
    }
    let processors = chosen_tables.iter().map(|&at| Processor::read(with_work[at], work_from));
    let processors = processors.collect::<Result<Vec<_>>>()?;
    let is_for_arcs =
        |table: &&Table| table.is_for_arcs() && (!stands_in || table.works(work_from).is_empty());
    let for_arcs: Vec<_> = tables.iter().filter(is_for_arcs).collect();
    let arcs = if options.drops_data() {
        None
    } else {
        Arcs::read(&for_arcs, options.data_from.as_deref())?
    };

    let chosen: Vec<_> = chosen_graphs.iter().map(|&at| graphs[at]).collect();
    let table_names = short_names(&table_choices);
    let mend = || {
        let runs_all = |table: &Table| {
            let processor = Processor::read(table, work_from);
            processor
                .is_ok_and(|processor| chosen.iter().all(|block| graph::runs_on(block, &processor)))
        };
        let able = with_work
            .iter()
            .zip(&table_names)
            .take(MAX_CLUSTERS)
            .find(|(table, _)| runs_all(table));
        able.map_or_else(
            || "no one table runs every task, so use them together with --table all".to_owned(),
            |(_, name)| format!("choose another table, such as --table {name}"),
        )
    };
    let read = chosen.iter().map(|block| graph::read(block, &processors, arcs.as_ref(), &mend));
    let mut read = read.collect::<Result<Vec<_>>>()?;
    let omissions: Vec<_> = read.iter().map(|graph| graph.omissions).collect();
    let mut document = match chosen[..] {
        [_] if !options.graph.as_deref().is_some_and(|wish| same_key(wish, "all")) => {
            one_period(read.remove(0))
        }
        _ => one_hyperperiod(&chosen, read, hyperperiod)?,
    };

    document.notes.push(format!(
        "using graph {} (of {}) and processor table {} (of {}); --graph and --table choose \
         others, or all",
        listed(chosen.iter().map(|block| block.title())),
        graphs.len(),
        listed(processors.iter().map(|processor| processor.title.clone())),
        with_work.len()
    ));
    if stands_in {
        let title = &processors[0].title;
        document.warnings.push(format!("no table is a processor's, so {title} stands in"));
    }
    document.warnings.extend(processors.iter().find_map(|processor| processor.warning.clone()));
    if let [only] = chosen_tables[..] {
        document.other_tables = table_names;
        document.other_tables.remove(only);
    } else {
        let names = chosen_tables.iter().map(|&at| table_choices[at].in_full());
        use_together(names, &processors, &mut document);
    }
    tell_of_arcs(arcs.as_ref(), &for_arcs, &omissions, &mut document);
    let total = |count: fn(&Omissions) -> usize| omissions.iter().map(count).sum::<usize>();
    let (soft, hosts) = (total(|o| o.soft_deadlines), total(|o| o.hosts));
    let has_versions = processors.iter().any(|processor| processor.has_versions);
    let such_as = if processors.len() > 1 { "" } else { ", such as power" };
    document.leave_out([
        Some(format!("the table's other columns{such_as}")),
        (soft > 0).then(|| counted(soft, "soft deadline")),
        (hosts > 0).then(|| format!("the HOST of {}", counted(hosts, "task"))),
        has_versions.then(|| "all but the first valid version of each type".to_owned()),
    ]);
    Ok(document)
}

fn choices<'b, 'a: 'b>(blocks: impl Iterator<Item = &'b Block<'a>>) -> Vec<Choice> {
    blocks
        .map(|block| Choice { label: block.label.to_owned(), number: block.number.to_owned() })
        .collect()
}

/// What `--table` takes for each table: its number, if that tells it apart.
fn short_names(choices: &[Choice]) -> Vec<String> {
    let has_one_label = choices.iter().all(|choice| choice.label == choices[0].label);
    choices
        .iter()
        .map(|choice| if has_one_label { choice.number.clone() } else { choice.in_full() })
        .collect()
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

/// Makes a platform with a cluster for each table.
fn use_together(
    names: impl Iterator<Item = String>,
    processors: &[Processor],
    document: &mut Document,
) {
    let powers: Option<Vec<_>> = processors.iter().map(Processor::power).collect();
    let cluster = |(at, name): (usize, String)| {
        // The default cluster's top speed is 1, so its coefficient is its top power.
        let coefficient = powers.as_ref().map(|powers| powers[at]);
        Cluster { name, cores: 1, coefficient, ..default_cluster() }
    };
    let clusters = names.enumerate().map(cluster).collect();
    document.problem.platform = Some(Platform { clusters, ..Platform::default() });
    let power = if powers.is_some() { "its table's mean power" } else { "power 1" };
    document.notes.push(format!(
        "each table is a cluster of one core (--cores gives each more), which takes the table's \
         run times at top speed and then draws {power}"
    ));
}

fn tell_of_arcs(
    arcs: Option<&Arcs>,
    tables: &[&Table],
    omissions: &[Omissions],
    document: &mut Document,
) {
    let Some(Arcs { title, are_times, .. }) = arcs else {
        let left_out =
            |table: &&Table| format!("{} (--data-from takes data from it)", table.block.title());
        return document.leave_out([tables.first().map(left_out)]);
    };
    document.data_are_times = *are_times;
    if tables.len() > 1 {
        document
            .notes
            .push(format!("the arcs' data come from {title} (of {} such tables)", tables.len()));
    }
    let lacking = omissions.iter().map(|omissions| omissions.unsized_arcs).sum();
    if lacking > 0 {
        let arcs = counted(lacking, "arc");
        document.warnings.push(format!(
            "{title} has no row for the type of {arcs}, so no data is counted there"
        ));
    }
}
