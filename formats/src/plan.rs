//! A plan from anyone: a `SolveResponse` or a `Plan` in JSON or YAML, or a row for each task in
//! CSV.

use crate::decode::decode;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::quantity::{Quantity, parse_signed};
use crate::sheet::{self, Column, Sheet};
use crate::tree::{self, Fields, Node};
use crate::vocabulary::Term;
use crate::words::{quoted, task_label};
use slackline_proto::v1::{Plan, Problem, Slot, Task};
use std::collections::HashMap;

const RESPONSE_KEYS: &[&str] = &[
    "outcome",
    "detail",
    "plan",
    "lower_bound",
    "gap",
    "algorithm",
    "solve_time",
    "workable_deadline",
    "flat_out_energy",
    "queue_time",
    "stop_reason",
    "objective",
];
const SLOT_KEYS: &[&str] = &["task", "name", "core", "start", "finish", "speed", "level"];
const PLAN_KEYS: &[&str] = &["energy", "makespan", "slots"];
const COLUMNS: &[Column] = &[
    Column::text(Term::plain(&[&["task"]])).optional(),
    Column::text(Term::plain(&[&["name"]])).optional(),
    Column::number(Term::plain(&[&["core"]])),
    Column::number(Term { names: &[&["start"]], units: &[Quantity::Time] }),
    Column::number(Term { names: &[&["finish", "end"]], units: &[Quantity::Time] }),
    Column::number(Term { names: &[&["speed", "frequency"]], units: &[Quantity::Speed] }),
    Column::number(Term::plain(&[&["level"]])).optional(),
];

/// A plan as a file gives it, not yet checked.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanFile {
    /// Slot `j` belongs to task `j`, and is `None` if the file has none for that task.
    pub slots: Vec<Option<Slot>>,
    /// The lines of slots that are left over, or that repeat a task.
    pub surplus: Vec<usize>,
    /// The energy that the file claims, if any.
    pub energy: Option<f64>,
    /// The makespan that the file claims, if any.
    pub makespan: Option<f64>,
    /// What was unclear in the file, and how it was read all the same, one line each.
    pub warnings: Vec<String>,
}

impl PlanFile {
    /// Gives each slot that has only a speed the nearest level or mode of `problem`. The checker
    /// says if that is not near enough.
    pub fn fill_levels(&mut self, problem: &Problem) {
        for (slot, task) in self.slots.iter_mut().zip(&problem.tasks) {
            if let Some(slot) = slot {
                slot.level = slot.level.or_else(|| nearest_level(slot, task, problem));
            }
        }
    }
}

fn nearest_level(slot: &Slot, task: &Task, problem: &Problem) -> Option<u32> {
    let mut end = 0_u32;
    let (position, cluster) =
        (0..).zip(&problem.platform.as_ref()?.clusters).find(|(_, cluster)| {
            end = end.saturating_add(cluster.cores);
            slot.core < end || cluster.cores == 0
        })?;
    // Modes of one speed are told apart by their durations.
    let distances: Vec<_> = match task.profile.and_then(|at| problem.profiles.get(at as usize)) {
        Some(profile) => (0..)
            .zip(&profile.modes)
            .filter(|(_, mode)| mode.cluster == position)
            .map(|(level, mode)| {
                let late = slot.finish - slot.start - mode.duration;
                (level, [(mode.speed - slot.speed).abs(), late.abs()])
            })
            .collect(),
        None => (0..)
            .zip(&cluster.levels)
            .map(|(n, l)| (n, [(l.speed - slot.speed).abs(), 0.0]))
            .collect(),
    };
    let nearest =
        distances.into_iter().reduce(|best, next| if next.1 < best.1 { next } else { best });
    nearest.map(|(level, _)| level)
}

/// One slot, and what its file says of its task: a position or a name, and a name.
struct Entry<'a> {
    task: &'a str,
    name: &'a str,
    slot: Slot,
    line: usize,
}

/// Reads a plan for `problem`. Of the options, the encoding and the decimal mark apply.
///
/// # Errors
///
/// The first fault in the file, with its line and its mend. Breaking the problem's rules is none.
pub fn read_plan(
    bytes: &[u8],
    problem: &Problem,
    options: &ReadOptions,
) -> Result<PlanFile, Error> {
    let (text, assumption) = decode(bytes, options.encoding.as_deref())?;
    let mut plan = PlanFile { warnings: Vec::from_iter(assumption), ..PlanFile::default() };
    if !tree::is_json(&text) && sheet::likeness(&text, COLUMNS) > 0.0 {
        let sheet = Sheet::read(&text, COLUMNS, options.decimal, &[])?;
        plan.warnings.extend(sheet.warnings.iter().cloned());
        place(&sheet_entries(&sheet)?, &problem.tasks, &mut plan)?;
        return Ok(plan);
    }
    let root = tree::json_or_yaml(&text)?;
    let mut node = &root;
    if root.get("plan").or(root.get("outcome")).is_some() {
        Fields::new(&root, RESPONSE_KEYS)?;
        node = root.get("plan").ok_or_else(|| root.error("this answer holds no plan to check"))?;
    }
    if node.list().is_err() {
        let fields = Fields::new(node, PLAN_KEYS)?;
        plan.energy = fields.quantity("energy", Quantity::Energy)?;
        plan.makespan = fields.quantity("makespan", Quantity::Time)?;
        node = node.require("slots")?;
    }
    let entries: Vec<_> = node.list()?.iter().map(tree_entry).collect::<Result<_>>()?;
    place(&entries, &problem.tasks, &mut plan)?;
    Ok(plan)
}

/// A `Plan` as the API has it, with its slots in the order of the tasks.
pub(crate) fn api_plan(node: &Node) -> Result<Plan> {
    let fields = Fields::new(node, PLAN_KEYS)?;
    let slots = node.list_at("slots")?.iter().map(|slot| Ok(tree_entry(slot)?.slot));
    Ok(Plan {
        energy: fields.or_zero("energy", Quantity::Energy)?,
        makespan: fields.or_zero("makespan", Quantity::Time)?,
        slots: slots.collect::<Result<_>>()?,
    })
}

/// A negative time or speed is the checker's to report, with all else that the plan breaks.
fn signed(quantity: Quantity) -> impl Fn(&str) -> Result<f64> {
    move |text| parse_signed(text, quantity)
}

fn tree_entry<'n>(node: &'n Node) -> Result<Entry<'n>> {
    let fields = Fields::new(node, SLOT_KEYS)?;
    let number = |key, quantity| -> Result<f64> {
        Ok(fields.read(key, |node| node.parse(signed(quantity)))?.unwrap_or(0.0))
    };
    let slot = Slot {
        core: fields.read("core", Node::whole)?.unwrap_or(0),
        start: number("start", Quantity::Time)?,
        finish: number("finish", Quantity::Time)?,
        speed: number("speed", Quantity::Speed)?,
        level: fields.read("level", Node::whole)?,
    };
    let task = fields.read("task", Node::text)?.unwrap_or("");
    Ok(Entry { task, name: fields.name()?, slot, line: node.line })
}

fn sheet_entries(sheet: &Sheet) -> Result<Vec<Entry<'_>>> {
    let [task, name, core, start, finish, speed, level] = std::array::from_fn(|column| column);
    let entry = |row| {
        let number = |column, quantity| {
            sheet.filled(row, column, sheet.parse(row, column, signed(quantity))?)
        };
        let slot = Slot {
            core: sheet.filled(row, core, sheet.whole(row, core)?)?,
            start: number(start, Quantity::Time)?,
            finish: number(finish, Quantity::Time)?,
            speed: number(speed, Quantity::Speed)?,
            level: sheet.whole(row, level)?,
        };
        Ok(Entry { task: sheet.text(row, task), name: sheet.text(row, name), slot, line: row.line })
    };
    sheet.rows.iter().map(entry).collect()
}

/// A name without the apostrophe that keeps a spreadsheet from taking it for a formula.
fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').unwrap_or(name).trim_start()
}

/// Gives each slot to its task: by position, or else by name, or else in order.
fn place(entries: &[Entry], tasks: &[Task], plan: &mut PlanFile) -> Result<()> {
    let mut named: HashMap<&str, Vec<usize>> = HashMap::new();
    for (position, task) in tasks.iter().enumerate() {
        named.entry(task.name.trim()).or_default().push(position);
    }
    let by_name = |name: &str, line| match named
        .get(name)
        .or_else(|| named.get(unguarded(name)))
        .map(Vec::as_slice)
    {
        Some(positions) => Ok(positions),
        None => Err(Error::missing("task", name, named.keys().copied(), line)),
    };
    let is_named = |position: usize, name: &str| {
        tasks.get(position).is_some_and(|task| [name, unguarded(name)].contains(&task.name.trim()))
    };
    // A lone task column holds names if all of it can, which matters where names are numbers.
    let tasks_are_names =
        entries.iter().all(|entry| entry.name.is_empty() && named.contains_key(entry.task));
    plan.slots = vec![None; tasks.len()];
    for (order, &Entry { task, name, slot, line }) in entries.iter().enumerate() {
        let position = task.parse::<usize>().ok().filter(|_| !tasks_are_names);
        let name = if name.is_empty() && position.is_none() { task } else { name }.trim();
        let position = match (position, name) {
            (position, "") => position.unwrap_or(order),
            // Control characters are written escaped, so such a name cannot confirm its position.
            (Some(position), name) if name.contains('\\') && position < tasks.len() => position,
            (Some(position), name) if is_named(position, name) => position,
            (position, name) => match (position, by_name(name, line)?) {
                (None, &[only]) => only,
                (Some(position), _) => {
                    let fault =
                        format!("{} is not at position {position}", task_label(name, position));
                    return Err(Error::at(
                        line,
                        format!("{fault}; is this another problem's plan?"),
                    ));
                }
                (None, _) => {
                    let fault = format!("more than one task is named {}", quoted(name));
                    return Err(Error::at(line, format!("{fault}; give its position as task")));
                }
            },
        };
        match plan.slots.get_mut(position) {
            Some(free @ None) => *free = Some(slot),
            _ => plan.surplus.push(line),
        }
    }
    Ok(())
}
