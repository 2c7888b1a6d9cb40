//! What pictures call each task and core, and the groups that they tell apart.

use crate::input::Input;
use crate::text::printable;
use slackline_formats::Step;
use slackline_proto::v1::Task;
use std::collections::{HashMap, HashSet};

const DIRECTIONS: [&str; 2] = ["forward", "backward"];

pub struct Names<'a> {
    tasks: &'a [Task],
    labels: &'a [String],
    /// The labels that several tasks have.
    shared: HashSet<&'a str>,
    steps: &'a [Step],
    /// A pipeline's two directions, or the periodic applications if there are several.
    pub groups: Vec<String>,
    group_of: Vec<usize>,
}

impl<'a> Names<'a> {
    pub fn new(input: &'a Input) -> Self {
        let Input { labels, applications, steps, .. } = input;
        let (groups, group_of) = match steps[..] {
            [] => numbered(applications),
            _ => {
                let directions = steps.iter().map(|step| usize::from(step.backward));
                (DIRECTIONS.map(str::to_owned).to_vec(), directions.collect())
            }
        };
        let mut seen = HashSet::new();
        let shared = labels
            .iter()
            .map(String::as_str)
            .filter(|label| !label.is_empty() && !seen.insert(*label))
            .collect();
        Self { tasks: &input.problem.tasks, labels, shared, steps, groups, group_of }
    }

    pub fn is_pipeline(&self) -> bool {
        !self.steps.is_empty()
    }

    /// The task's label, or else its name. Labels need not differ.
    pub fn short(&self, task: usize) -> String {
        self.label(task).unwrap_or_else(|| self.name(task))
    }

    /// The task's name, after its label if that adds to it.
    pub fn full(&self, task: usize) -> String {
        let name = self.name(task);
        let label = self.label(task).filter(|label| !name.ends_with(label));
        label.map(|label| format!("{label} ({name})")).unwrap_or(name)
    }

    /// Whether the task's label is another's too, so that only its name tells it apart.
    pub fn shares_label(&self, task: usize) -> bool {
        self.labels.get(task).is_some_and(|label| self.shared.contains(label.as_str()))
    }

    /// What stands on the task's bar. A pipeline's row gives the stage, so that is left out.
    pub fn on_bar(&self, task: usize) -> String {
        match self.steps.get(task) {
            Some(step) => format!("{}{}", if step.backward { 'B' } else { 'F' }, step.microbatch),
            None => self.short(task),
        }
    }

    /// The task's position in `groups`.
    pub fn group(&self, task: usize) -> Option<usize> {
        self.group_of.get(task).copied()
    }

    /// What a core is called, and its number: `stage` in a pipeline, and else `core`.
    pub fn core(&self, core: u32) -> (&'static str, u32) {
        // Stage and core count up together, though a profile may number its stages from 1.
        match self.steps.first() {
            Some(first) => ("stage", first.stage.saturating_add(core)),
            None => ("core", core),
        }
    }

    /// Such as `core 3`.
    pub fn core_name(&self, core: u32) -> String {
        let (kind, number) = self.core(core);
        format!("{kind} {number}")
    }

    fn label(&self, task: usize) -> Option<String> {
        self.labels.get(task).filter(|label| !label.is_empty()).map(|label| printable(label))
    }

    fn name(&self, task: usize) -> String {
        match self.tasks[task].name.as_str() {
            "" => format!("task {task}"),
            name => printable(name),
        }
    }
}

/// The different names in the order of their first use, and the number of each use. Nothing if
/// there is only one name.
fn numbered(uses: &[String]) -> (Vec<String>, Vec<usize>) {
    let (mut names, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |name| {
        *numbers.entry(name).or_insert_with(|| {
            names.push(printable(name));
            names.len() - 1
        })
    };
    let numbered = uses.iter().map(|name| number(name.as_str())).collect();
    if names.len() > 1 { (names, numbered) } else { Default::default() }
}
