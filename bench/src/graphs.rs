//! The graphs to measure on: generated, or the user's own.

use std::path::Path;

use slackline_formats::{ReadOptions, read_problem};
use slackline_solver::{Cluster, Problem, Spec, Speeds, Task};

use crate::error::Result;
use crate::generate::Family::{self, Dense, Fans, Layered, Mosaic, Pipelines, SeriesParallel};

/// Works and predecessors, and nothing else.
pub struct Graph {
    pub name: String,
    pub tasks: Vec<Task>,
}

impl Graph {
    pub fn generate(family: Family, count: usize, seed: u64) -> Self {
        Self { name: format!("{}-{count}", family.name()), tasks: family.tasks(count, seed) }
    }

    pub fn edges(&self) -> usize {
        self.tasks.iter().map(|task| task.predecessors.len()).sum()
    }
}

/// Ten graphs of 10,000 tasks, and one of 100,000.
pub fn for_growth(family: Family) -> (Vec<Graph>, Graph) {
    let small = (1..=10).map(|seed| Graph::generate(family, 10_000, seed));
    (small.collect(), Graph::generate(family, 100_000, 1))
}

/// The paper's range of sizes, in shapes that are series-parallel and shapes that are not.
pub fn generated() -> Vec<Graph> {
    let sizes: [(usize, &[Family]); 5] = [
        (10, &[SeriesParallel, Layered]),
        (50, &[Pipelines, Mosaic]),
        (100, &[SeriesParallel, Fans, Layered]),
        (500, &[Mosaic, Dense]),
        (1_000, &[Pipelines, Fans, Layered]),
    ];
    let each = sizes.into_iter().flat_map(|(count, all)| all.iter().map(move |&f| (f, count)));
    each.map(|(family, count)| Graph::generate(family, count, 1)).collect()
}

/// The graphs of a folder's files, by name. Says which files it skips, and why.
pub fn read(folder: &Path) -> Result<Vec<Graph>> {
    let entries = std::fs::read_dir(folder).map_err(|e| format!("{}: {e}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut graphs = Vec::new();
    for path in paths.iter().filter(|path| path.is_file()) {
        match read_file(path) {
            Ok(graph) => graphs.push(graph),
            Err(error) => eprintln!("skipped {}: {error}", path.display()),
        }
    }
    if graphs.is_empty() {
        return Err(format!("{} holds no task graph", folder.display()).into());
    }
    eprintln!("using works and predecessors only: each part sets its own platforms and deadlines");
    Ok(graphs)
}

fn read_file(path: &Path) -> Result<Graph> {
    let stated = read_problem(&std::fs::read(path)?, &ReadOptions::default())?.problem.tasks;
    if stated.iter().any(|task| task.profile.is_some()) {
        return Err("its tasks have profiles, which the paper's algorithms do not take".into());
    }
    if stated.iter().all(|task| task.work == 0.0) {
        return Err("no task has work".into());
    }
    let tasks = stated.into_iter().map(|task| Task::new(task.work, task.predecessors)).collect();
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let graph = Graph { name, tasks };
    // Refuses a cycle here, where it costs this file alone.
    let cluster = Cluster::new(0, Speeds::Range { min: 1.0, max: 1.0 });
    Problem::new(Spec::new(graph.tasks.clone(), vec![cluster], 1.0))?;
    Ok(graph)
}
