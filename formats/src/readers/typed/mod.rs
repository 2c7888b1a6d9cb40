//! A problem in JSON or YAML: the API's `SolveRequest`, and shorter ways to type the same.
//!
//! Numbers may carry units, references may be names, and the problem's keys may stand at the top.

mod graphs;
mod items;
mod names;
mod options;
mod profile;
mod task;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::options::{Format, ReadOptions, parse_objective};
use crate::platform;
use crate::quantity::Quantity;
use crate::tree::{Fields, Node, Value};
use items::Items;
use names::{Layout, Names};
use slackline_proto::v1::{CoreOrder, Objective};
use task::Context;

const PROBLEM_KEYS: &[&str] = &[
    "tasks",
    "platform",
    "deadline",
    "slack",
    "mapping",
    "profiles",
    "now",
    "objective",
    "energy_limit",
    "graphs",
];
/// What has no meaning for graphs that repeat.
const NOT_WITH_GRAPHS: [&str; 5] = ["tasks", "deadline", "slack", "mapping", "now"];

pub(crate) fn read(root: &Node, format: Format, wishes: &ReadOptions) -> Result<Document> {
    if root.get("outcome").or(root.get("slots")).is_some() {
        return Err(root.error("this is a plan; give a problem here"));
    }
    let (top, fields, layout) = match root.get("problem") {
        Some(problem) => {
            let layout = if format == Format::Json { Layout::Protobuf } else { Layout::Request };
            (
                Fields::of_file(root, &["problem", "options"])?,
                Fields::new(problem, PROBLEM_KEYS)?,
                layout,
            )
        }
        None => {
            let top = Fields::of_file(root, &[PROBLEM_KEYS, &["options", "problem"]].concat())?;
            (top, top, Layout::Short)
        }
    };
    let mut document = Document::new(format);
    document.options = top.read("options", options::options)?;
    read_goal(fields, &mut document)?;
    let problem = &mut document.problem;
    problem.platform = fields.read("platform", platform::named_or_given)?;
    let clusters = problem.platform.as_ref().map_or(&[][..], |platform| &platform.clusters);
    let profiles = fields.read("profiles", Items::new)?.unwrap_or_default();
    problem.profiles = profile::profiles(&profiles, clusters)?;
    let context = Context::new(layout, &profiles, clusters);

    if let Some(graphs) = fields.node.get("graphs") {
        NOT_WITH_GRAPHS.iter().try_for_each(|key| fields.either("graphs", key))?;
        graphs::add_graphs(graphs, wishes.graph.as_deref(), &context, &mut document)?;
    } else if wishes.graph.is_some() {
        return Err(Error::new(
            "--graph is for a file with graphs, and this one has tasks; leave it out",
        ));
    } else {
        let tasks = fields.require("tasks", Items::new)?;
        let names = Names::new("task", &tasks.names, layout);
        problem.mapping = fields.read("mapping", |node| mapping(node, &names))?.unwrap_or_default();
        task::add_tasks(&tasks, &names, &context, &mut document)?;
        document.warnings.extend(names.doubt());
    }
    document.warnings.extend(context.profiles.doubt());
    Ok(document)
}

/// What to minimise, and within which limits.
fn read_goal(fields: Fields, document: &mut Document) -> Result<()> {
    fields.either("deadline", "slack")?;
    document.slack = fields.read("slack", |node| node.positive(Quantity::Number))?;
    let objective = fields.read("objective", |node| {
        let numbered = node.whole().ok().and_then(|n| Objective::try_from(n as i32).ok());
        numbered.map_or_else(|| node.parse(parse_objective), Ok)
    })?;
    let problem = &mut document.problem;
    problem.energy_limit = fields.quantity("energy_limit", Quantity::Energy)?;
    problem.objective = objective.unwrap_or_default().into();
    let deadline = |node: &Node| match objective {
        Some(Objective::Makespan) => node.quantity(Quantity::Time),
        _ => node.positive(Quantity::Time),
    };
    problem.deadline = fields.read("deadline", deadline)?.unwrap_or(0.0);
    problem.now = fields.or_zero("now", Quantity::Time)?;
    Ok(())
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
