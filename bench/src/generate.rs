//! Seeded task graphs in the shapes that workflows and embedded applications have.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use slackline_solver::Task;

/// A shape of graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Random nesting of forks and chains.
    SeriesParallel,
    /// Chains of four stages between a split and a merge, as in sequencing. Series-parallel.
    Pipelines,
    /// Tiles, their overlapping pairs, a global fit, and a correction of each tile.
    Mosaic,
    /// A few long tasks that each feed many short ones, gathered in two ways.
    Fans,
    /// As many layers as each has tasks, and up to three random predecessors in the layer before.
    Layered,
    /// Ten layers, with twenty random predecessors: the worst for a sparse factorisation.
    Dense,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::SeriesParallel => "series-parallel",
            Self::Pipelines => "pipelines",
            Self::Mosaic => "mosaic",
            Self::Fans => "fans",
            Self::Layered => "layered",
            Self::Dense => "dense",
        }
    }

    /// A graph of exactly `count` tasks, at least 10, in topological order.
    pub fn tasks(self, count: usize, seed: u64) -> Vec<Task> {
        let mut builder =
            Builder { rng: Pcg64::seed_from_u64(seed), tasks: Vec::with_capacity(count) };
        match self {
            Self::SeriesParallel => drop(builder.nest(count, Vec::new())),
            Self::Pipelines => builder.pipelines((count - 2) / 4),
            Self::Mosaic => builder.mosaic((count - 2) / 4),
            Self::Fans => builder.fans((count - 2 - count.ilog2() as usize) / 2, count.ilog2()),
            Self::Layered => builder.layers(count, count.isqrt(), 3),
            Self::Dense => builder.layers(count, count / 10, 20),
        }
        while builder.tasks.len() < count {
            builder.add(5.0, vec![builder.tasks.len() as u32 - 1]);
        }
        builder.tasks
    }
}

struct Builder {
    rng: Pcg64,
    tasks: Vec<Task>,
}

impl Builder {
    /// Adds a task whose work is within a factor of 3 of `typical`.
    fn add(&mut self, typical: f64, predecessors: Vec<u32>) -> u32 {
        let work = typical * 3f64.powf(self.rng.random_range(-1.0..1.0));
        self.tasks.push(Task::new(work, predecessors));
        self.tasks.len() as u32 - 1
    }

    /// Adds `count` tasks that follow `after`, and returns the last of them. Parts in series meet
    /// in one task, which keeps the edges linear in number.
    fn nest(&mut self, count: usize, after: Vec<u32>) -> Vec<u32> {
        if count == 1 {
            return vec![self.add(10.0, after)];
        }
        if count > 2 && self.rng.random_bool(0.4) {
            let first = self.rng.random_range(1..count - 1);
            let ends = self.nest(first, after);
            let middle = self.add(10.0, ends);
            return self.nest(count - first - 1, vec![middle]);
        }
        let first = self.rng.random_range(1..count);
        [self.nest(first, after.clone()), self.nest(count - first, after)].concat()
    }

    fn pipelines(&mut self, lanes: usize) {
        let split = self.add(20.0, vec![]);
        let mut lane =
            |_| [2.0, 1.0, 3.0, 200.0].iter().fold(split, |last, &w| self.add(w, vec![last]));
        let ends = (0..lanes).map(&mut lane).collect();
        self.add(20.0, ends);
    }

    fn mosaic(&mut self, tiles: usize) {
        let projected: Vec<u32> = (0..tiles).map(|_| self.add(14.0, vec![])).collect();
        let pairs = (0..tiles).flat_map(|i| [1, tiles.isqrt()].map(|step| [i, (i + step) % tiles]));
        let differences =
            pairs.map(|pair| self.add(10.0, pair.map(|i| projected[i]).to_vec())).collect();
        let fit = self.add(60.0, differences);
        let corrected = projected.iter().map(|&tile| self.add(10.0, vec![tile, fit])).collect();
        self.add(60.0, corrected);
    }

    fn fans(&mut self, leaves: usize, roots: u32) {
        (0..roots).for_each(|_| _ = self.add(120.0, vec![]));
        let mut leaf = |_| {
            let root = self.rng.random_range(0..roots);
            self.add(40.0, vec![root])
        };
        let leaves: Vec<u32> = (0..leaves).map(&mut leaf).collect();
        let peaks = leaves.iter().map(|&leaf| self.add(1.0, vec![leaf])).collect();
        self.add(5.0, leaves);
        self.add(5.0, peaks);
    }

    fn layers(&mut self, count: usize, width: usize, degree: usize) {
        for j in 0..count {
            let end = (j / width * width) as u32;
            let degree = if end == 0 { 0 } else { degree };
            let before = (0..degree).map(|_| self.rng.random_range(end - width as u32..end));
            let mut before: Vec<u32> = before.collect();
            before.sort_unstable();
            before.dedup();
            self.add(10.0, before);
        }
    }
}
