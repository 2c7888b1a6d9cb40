//! The tasks of a problem in JSON or YAML.

use super::items::Items;
use super::names::{Layout, Names};
use crate::affinity::{Affinity, ByCluster};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{check_order, check_room};
use crate::quantity::{Quantity, Work, is_time, parse_data};
use crate::tree::{Fields, Node, Value};
use crate::words::{counted, task_label};
use slackline_proto::v1::{Cluster, Execution, Task};
use slackline_solver::limits::MAX_EDGES;
use std::collections::{HashMap, HashSet};

const TASK_KEYS: &[&str] = &[
    "name",
    "work",
    "runtime",
    "predecessors",
    "release",
    "deadline",
    "profile",
    "execution",
    "data",
    "work_by_cluster",
    "cores",
];

/// What tasks may refer to, besides each other.
pub(super) struct Context<'c> {
    pub layout: Layout,
    pub profiles: Names<'c>,
    /// The clusters' names, if the file has a platform on which each has its own.
    clusters: Vec<String>,
}

impl<'c> Context<'c> {
    pub fn new(layout: Layout, profiles: &Items<'c, '_>, clusters: &[Cluster]) -> Self {
        let mut seen = HashSet::from([""]);
        let are_named = clusters.iter().all(|cluster| seen.insert(&cluster.name));
        let clusters = clusters.iter().filter(|_| are_named).map(|c| c.name.clone()).collect();
        Self { layout, profiles: Names::new("profile", &profiles.names, layout), clusters }
    }
}

/// Adds the tasks to a document that has none yet.
pub(super) fn add_tasks(
    tasks: &Items,
    names: &Names,
    context: &Context,
    document: &mut Document,
) -> Result<()> {
    let (mut edges, mut without_work) = (0, 0);
    for (position, node) in tasks.nodes.iter().enumerate() {
        let name = tasks.name(position)?;
        check_room(position, name, node.line)?;
        let within = |error: Error| error.within(task_label(name, position));
        let fields = Fields::new(node, TASK_KEYS).map_err(within)?;
        let task = task(fields, names, context).map_err(within)?;
        let (work, affinity) =
            (work(fields).map_err(within)?, affinity(fields, context).map_err(within)?);
        edges += task.predecessors.len();
        if edges > MAX_EDGES {
            return Err(Error::too_many(node.line, MAX_EDGES, "edges"));
        }
        without_work += usize::from(
            work.is_none() && task.profile.is_none() && affinity.work == ByCluster::Alike,
        );
        document.data_are_times |= !task.data.is_empty() && has_transfer_times(node);
        document.push(
            Task { name: name.to_owned(), ..task },
            work.unwrap_or(Work::NONE),
            node.line,
        );
        document.restrict_latest(affinity);
    }
    // Protobuf's JSON leaves out a work of 0, so there its absence is no surprise.
    if without_work > 0 && context.layout != Layout::Protobuf {
        let tasks = counted(without_work, "task");
        document.warnings.push(format!("no work is given for {tasks}, which counts as none"));
    }
    if names.numbers_are_names() {
        let note = "tasks are named by numbers, so a number refers to a name and not a position";
        document.notes.push(note.to_owned());
    }
    check_order(document)
}

/// A task without its name, its work and where it runs.
fn task(fields: Fields, tasks: &Names, context: &Context) -> Result<Task> {
    let (predecessors, data) = match fields.node.get("predecessors").map(|node| &node.value) {
        Some(Value::Map(sizes)) => {
            fields.either("predecessors", "data")?;
            let pairs = sizes
                .iter()
                .map(|(task, size)| Ok((tasks.resolve(task)?, size.parse(parse_data)?)));
            pairs.collect::<Result<_>>().map_err(|error| error.within("predecessors"))?
        }
        _ => {
            let all =
                |node: &Node| node.one_or_many().iter().map(|task| tasks.resolve(task)).collect();
            let before: Vec<_> = fields.read("predecessors", all)?.unwrap_or_default();
            let data = fields.read("data", |node| data(node, &before, tasks))?;
            (before, data.unwrap_or_default())
        }
    };
    Ok(Task {
        predecessors,
        data,
        release: fields.or_zero("release", Quantity::Time)?,
        deadline: fields.quantity("deadline", Quantity::Time)?,
        profile: fields.read("profile", |node| context.profiles.resolve(node))?,
        execution: fields.read("execution", execution)?,
        ..Task::default()
    })
}

/// What each predecessor sends: a list in their order, a map from some of them, or one size for
/// all.
fn data(node: &Node, predecessors: &[u32], tasks: &Names) -> Result<Vec<f64>> {
    match &node.value {
        Value::List(sizes) if sizes.is_empty() || sizes.len() == predecessors.len() => {
            sizes.iter().map(|size| size.parse(parse_data)).collect()
        }
        Value::List(sizes) => {
            let (sizes, before) =
                (counted(sizes.len(), "size"), counted(predecessors.len(), "predecessor"));
            Err(node.error(format!("{sizes} for {before}; give one for each")))
        }
        Value::Map(entries) => {
            let places: HashMap<_, _> = predecessors.iter().copied().zip(0..).collect();
            let mut data = vec![0.0; predecessors.len()];
            for (task, size) in entries.iter() {
                let stranger =
                    || task.error("this is no predecessor; list it under predecessors too");
                let place: &usize = places.get(&tasks.resolve(task)?).ok_or_else(stranger)?;
                data[*place] = size.parse(parse_data)?;
            }
            Ok(data)
        }
        _ if predecessors.is_empty() => {
            Err(node.error("this is what predecessors send, and there are none"))
        }
        _ => Ok(vec![node.parse(parse_data)?; predecessors.len()]),
    }
}

/// Whether any of a task's data has a unit of time.
fn has_transfer_times(task: &Node) -> bool {
    let is_timed = |size: &Node| size.text().is_ok_and(is_time);
    match task.get("data").or(task.get("predecessors")) {
        Some(Node { value: Value::Map(sizes), .. }) => sizes.iter().any(|(_, size)| is_timed(size)),
        sizes => sizes.is_some_and(|sizes| sizes.one_or_many().iter().any(is_timed)),
    }
}

fn work(fields: Fields) -> Result<Option<Work>> {
    fields.either("work", "runtime")?;
    let work = fields.read("work", |node| node.parse(Work::parse))?;
    Ok(work.or(fields.read("runtime", |node| node.parse(Work::parse_run_time))?))
}

fn affinity(fields: Fields, context: &Context) -> Result<Affinity> {
    if fields.node.get("work_by_cluster").is_some_and(Node::is_map) {
        ["work", "runtime"].iter().try_for_each(|key| fields.either("work_by_cluster", key))?;
    }
    let work = fields.read("work_by_cluster", |node| by_cluster(node, &context.clusters))?;
    let mut affinity = Affinity { work: work.unwrap_or_default(), ..Affinity::default() };
    fields.read("cores", |node| {
        if matches!(node.value, Value::Bare(_)) && node.whole().is_ok() {
            return Err(
                node.error("this lists the cores that the task may run on; write [0] for core 0")
            );
        }
        node.one_or_many().iter().try_for_each(|place| place.parse(|text| affinity.pin(text)))
    })?;
    Ok(affinity)
}

/// A list in the clusters' order, or a map from their names. Work stays with its cluster's name
/// where there is one, so that it can follow it to another platform.
fn by_cluster(node: &Node, clusters: &[String]) -> Result<ByCluster> {
    if let Value::Map(entries) = &node.value {
        let named = entries
            .iter()
            .map(|(name, work)| Ok((name.text()?.to_owned(), work.parse(Work::parse)?)));
        return named.collect::<Result<_>>().map(ByCluster::Named);
    }
    let work = |node: &Node| {
        (!matches!(node.value, Value::Null)).then(|| node.parse(Work::parse)).transpose()
    };
    let works: Vec<_> = node.list()?.iter().map(work).collect::<Result<_>>()?;
    Ok(match works.len() {
        0 => ByCluster::Alike,
        count if count == clusters.len() => {
            let named =
                clusters.iter().zip(works).filter_map(|(name, work)| Some((name.clone(), work?)));
            ByCluster::Named(named.collect())
        }
        _ => ByCluster::Listed(works),
    })
}

fn execution(node: &Node) -> Result<Execution> {
    let fields = Fields::new(node, &["core", "start", "speed", "finish", "level"])?;
    Ok(Execution {
        core: fields.read("core", Node::whole)?.unwrap_or(0),
        start: fields.or_zero("start", Quantity::Time)?,
        speed: fields.or_zero("speed", Quantity::Speed)?,
        finish: fields.quantity("finish", Quantity::Time)?,
        level: fields.read("level", Node::whole)?,
    })
}
