//! A problem in JSON or YAML: the API's `SolveRequest`, and shorter ways to type the same.
//!
//! Numbers may carry units, references may be names, and the problem's keys may stand at the top.

mod names;
mod task;

use crate::error::{Error, Result};
use crate::graph::{check_order, check_room, label, missing};
use crate::quantity::{Quantity, Work};
use crate::tree::{Fields, Node, Value};
use crate::words::{counted, quoted};
use crate::{Document, Format, parse_algorithm, platform};
use names::Names;
use slackline_proto::convert;
use slackline_proto::v1::{Algorithm, CoreOrder, Options, Platform, Profile, Task};
use slackline_solver::limits::MAX_EDGES;
use std::time::Duration;

const PROBLEM_KEYS: &[&str] =
    &["tasks", "platform", "deadline", "slack", "mapping", "profiles", "now"];

pub(crate) fn read(root: &Node, format: Format) -> Result<Document> {
    if root.get("pegasus").is_some() {
        return Err(root.error("Pegasus 5's YAML is not read; use the workflow's DAX or WfFormat"));
    }
    if root.get("outcome").or(root.get("slots")).is_some() {
        return Err(root.error("this is a plan; give a problem here"));
    }
    let wrapped = root.get("problem");
    let (top, fields) = match wrapped {
        Some(problem) => {
            (Fields::of_file(root, &["problem", "options"])?, Fields::new(problem, PROBLEM_KEYS)?)
        }
        None => {
            let top = Fields::of_file(root, &[PROBLEM_KEYS, &["options", "problem"]].concat())?;
            (top, top)
        }
    };
    let mut document = Document::new(format);
    document.options = top.read("options", options)?;
    fields.either("deadline", "slack")?;
    document.slack = fields.read("slack", |node| node.positive(Quantity::Number))?;
    let problem = &mut document.problem;
    problem.deadline =
        fields.read("deadline", |node| node.positive(Quantity::Time))?.unwrap_or(0.0);
    problem.now = fields.or_zero("now", Quantity::Time)?;
    problem.platform = fields.read("platform", platform::named_or_given)?;

    let is_request = wrapped.is_some();
    let profiles = fields.read("profiles", Items::new)?.unwrap_or_default();
    problem.profiles = read_profiles(&profiles, problem.platform.as_ref())?;
    let tasks = fields.require("tasks", Items::new)?;
    let names = Names::new("task", &tasks.names, is_request);
    problem.mapping = fields.read("mapping", |node| mapping(node, &names))?.unwrap_or_default();
    let profiles = Names::new("profile", &profiles.names, is_request);
    let without_work = read_tasks(&tasks, &names, &profiles, &mut document)?;

    // Protobuf's JSON leaves out a work of 0, so there its absence is no surprise.
    if without_work > 0 && !(is_request && format == Format::Json) {
        document.warnings.push(format!(
            "no work is given for {}, which counts as none",
            counted(without_work, "task")
        ));
    }
    if names.numbers_are_names() {
        let note = "tasks are named by numbers, so a number refers to a name and not a position";
        document.notes.push(note.to_owned());
    }
    check_order(&document)?;
    Ok(document)
}

/// Things in a list, each with a `name`, or in a map from their names.
#[derive(Default)]
struct Items<'n, 'a> {
    names: Vec<Option<&'n Node<'a>>>,
    nodes: Vec<&'n Node<'a>>,
}

impl<'n, 'a> Items<'n, 'a> {
    fn new(node: &'n Node<'a>) -> Result<Self> {
        let (names, nodes) = if let Value::Map(entries) = &node.value {
            if let Some(name) = entries.iter().find_map(|(_, item)| item.get("name")) {
                return Err(name.error("the key above is already the name; remove this one"));
            }
            entries.iter().map(|(name, item)| (Some(name), item)).unzip()
        } else {
            node.list()?.iter().map(|item| (item.get("name"), item)).unzip()
        };
        Ok(Self { names, nodes })
    }

    fn name(&self, position: usize) -> Result<&'n str> {
        self.names[position].map_or(Ok(""), Node::text).map_err(|error| error.within("name"))
    }
}

/// Adds the tasks to the document, and tells how many state neither work nor a profile.
fn read_tasks(
    tasks: &Items,
    names: &Names,
    profiles: &Names,
    document: &mut Document,
) -> Result<usize> {
    let (mut edges, mut without_work) = (0, 0);
    for (position, node) in tasks.nodes.iter().enumerate() {
        let name = tasks.name(position)?;
        check_room(position, name, node.line)?;
        let (task, work) = task::task(node, names, profiles)
            .map_err(|error| error.within(label(name, position)))?;
        edges += task.predecessors.len();
        if edges > MAX_EDGES {
            return Err(Error::too_many(node.line, MAX_EDGES, "edges"));
        }
        without_work += usize::from(work.is_none() && task.profile.is_none());
        let task = Task { name: name.to_owned(), ..task };
        document.push(task, work.unwrap_or(Work::Cycles(0.0)), node.line);
    }
    Ok(without_work)
}

fn read_profiles(profiles: &Items, platform: Option<&Platform>) -> Result<Vec<Profile>> {
    let clusters = platform.map_or(&[][..], |platform| &platform.clusters);
    let cluster = |node: &Node| {
        let name = node.text()?;
        let mut names = clusters.iter().map(|cluster| cluster.name.as_str());
        node.whole().or_else(|_| {
            let fault = missing("cluster", name, names.clone(), node.line);
            names.position(|known| known == name).map(|at| at as u32).ok_or(fault)
        })
    };
    let profile = |(position, node): (usize, &&Node)| {
        let name = profiles.name(position)?;
        let within = |error: Error| error.within(format!("profile {position} {}", quoted(name)));
        Ok(Profile { name: name.to_owned(), ..task::profile(node, &cluster).map_err(within)? })
    };
    profiles.nodes.iter().enumerate().map(profile).collect()
}

/// For each core, its tasks, or `{tasks: [...]}` as in the API.
fn mapping(node: &Node, names: &Names) -> Result<Vec<CoreOrder>> {
    let order = |core: &Node| {
        let tasks = match core.value {
            Value::Map(_) => Fields::new(core, &["tasks"])?.node.list_at("tasks")?,
            _ => core.list()?,
        };
        Ok(CoreOrder {
            tasks: tasks.iter().map(|task| names.resolve(task)).collect::<Result<_>>()?,
        })
    };
    node.list()?.iter().map(order).collect()
}

fn options(node: &Node) -> Result<Options> {
    let fields = Fields::new(node, &["algorithm", "budget", "target_gap"])?;
    let algorithm = |node: &Node| {
        let numbered = node.whole().ok().and_then(|n| Algorithm::try_from(n as i32).ok());
        numbered.map_or_else(|| node.parse(parse_algorithm), Ok)
    };
    let budget = |node: &Node| {
        let budget = Duration::try_from_secs_f64(node.quantity(Quantity::Time)?).ok();
        budget.map(convert::duration).ok_or_else(|| node.error("too long; shorten it"))
    };
    Ok(Options {
        algorithm: fields.read("algorithm", algorithm)?.unwrap_or_default().into(),
        budget: fields.read("budget", budget)?,
        target_gap: fields.quantity("target_gap", Quantity::Number)?,
        ..Default::default()
    })
}
