//! The tasks and profiles of a problem in JSON or YAML.

use super::names::Names;
use crate::error::Result;
use crate::quantity::{Quantity, Work};
use crate::tree::{Fields, Node};
use slackline_proto::v1::{Execution, Mode, Profile, Task};

const TASK_KEYS: &[&str] =
    &["name", "work", "runtime", "predecessors", "release", "deadline", "profile", "execution"];

/// A task without its name, and its work if it states any.
pub(super) fn task(node: &Node, tasks: &Names, profiles: &Names) -> Result<(Task, Option<Work>)> {
    let fields = Fields::new(node, TASK_KEYS)?;
    fields.either("work", "runtime")?;
    let work = fields.read("work", |node| node.parse(Work::parse))?;
    let run_time = fields.read("runtime", |node| node.parse(Work::parse_run_time))?;
    let task = Task {
        predecessors: (fields.read("predecessors", |node| tasks.resolve_all(node))?)
            .unwrap_or_default(),
        release: fields.or_zero("release", Quantity::Time)?,
        deadline: fields.quantity("deadline", Quantity::Time)?,
        profile: fields.read("profile", |node| profiles.resolve(node))?,
        execution: fields.read("execution", execution)?,
        ..Task::default()
    };
    Ok((task, work.or(run_time)))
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

/// A profile without its name.
pub(super) fn profile(node: &Node, clusters: &dyn Fn(&Node) -> Result<u32>) -> Result<Profile> {
    let mode = |node| {
        let fields = Fields::new(node, &["speed", "duration", "energy", "cluster"])?;
        Ok(Mode {
            speed: fields.require("speed", |node| node.positive(Quantity::Speed))?,
            duration: fields.or_zero("duration", Quantity::Time)?,
            energy: fields.or_zero("energy", Quantity::Energy)?,
            cluster: fields.read("cluster", clusters)?.unwrap_or(0),
        })
    };
    let fields = Fields::new(node, &["name", "modes"])?;
    let modes = fields.require("modes", |modes| modes.list()?.iter().map(mode).collect())?;
    Ok(Profile { modes, ..Profile::default() })
}
