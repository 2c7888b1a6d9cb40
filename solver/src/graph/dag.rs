//! Constraints in time between tasks, and the longest paths through them.

use super::lists::Lists;
use std::ops::{Index, IndexMut};

/// An edge of a [`Dag`]. Edges are numbered by their later task, then by their earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeId(u32);

/// A value for each edge of a [`Dag`].
#[derive(Clone, Debug)]
pub(crate) struct PerEdge<T>(Vec<T>);

impl<T> PerEdge<T> {
    /// The values of the edges into a task, in the order of its predecessors.
    #[inline]
    pub fn of(&self, dag: &Dag, j: usize) -> &[T] {
        &self.0[dag.before.span(j)]
    }
}

impl<T> FromIterator<T> for PerEdge<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<T> Index<EdgeId> for PerEdge<T> {
    type Output = T;

    fn index(&self, edge: EdgeId) -> &T {
        &self.0[edge.0 as usize]
    }
}

impl<T> IndexMut<EdgeId> for PerEdge<T> {
    fn index_mut(&mut self, edge: EdgeId) -> &mut T {
        &mut self.0[edge.0 as usize]
    }
}

/// Which tasks wait for which, and between which times each must run.
#[derive(Clone, Debug)]
pub(crate) struct Dag {
    /// Each task's predecessors, ascending.
    pub before: Lists,
    /// Each task's successors, ascending.
    pub after: Lists,
    /// The tasks, each after its predecessors.
    pub order: Vec<u32>,
    /// Each task's earliest start.
    pub release: Vec<f64>,
    /// Each task's latest finish.
    pub due: Vec<f64>,
    /// The least time between the two tasks of each edge. `None` if it is 0 throughout.
    pub lags: Option<PerEdge<f64>>,
}

impl Dag {
    /// From each task's predecessors, without repeats, and a topological order.
    pub fn new(before: &Lists, order: Vec<u32>, release: Vec<f64>, due: Vec<f64>) -> Self {
        let after = before.reversed();
        Self { before: after.reversed(), after, order, release, due, lags: None }
    }

    /// Gives each edge a lag, from the edge and its earlier and later task.
    pub fn set_lags(&mut self, lag: impl Fn(EdgeId, usize, usize) -> f64) {
        let lags: PerEdge<f64> = self.edges().map(|(edge, p, j)| lag(edge, p, j)).collect();
        self.lags = lags.0.iter().any(|&lag| lag > 0.0).then_some(lags);
    }

    pub fn lag(&self, edge: EdgeId) -> f64 {
        self.lags.as_ref().map_or(0.0, |lags| lags[edge])
    }

    /// The tasks, each after its predecessors.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.order.iter().map(|&j| j as usize)
    }

    /// The edges into a task, each with the task that it leaves.
    pub fn edges_into(&self, j: usize) -> impl Iterator<Item = (EdgeId, usize)> + Clone + '_ {
        self.before.span(j).map(|edge| EdgeId(edge as u32)).zip(self.before.of(j))
    }

    /// Every edge in order, with its earlier and its later task.
    pub fn edges(&self) -> impl Iterator<Item = (EdgeId, usize, usize)> + '_ {
        (0..self.order.len()).flat_map(|j| self.edges_into(j).map(move |(edge, p)| (edge, p, j)))
    }

    /// The edge from task `p` to task `j`, if there is one.
    pub fn edge(&self, p: usize, j: usize) -> Option<EdgeId> {
        let place = self.before[j].binary_search(&(p as u32)).ok()?;
        Some(EdgeId((self.before.span(j).start + place) as u32))
    }

    /// When each task starts if none waits but for its predecessors and its release.
    pub fn earliest_starts(&self, time: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut start = self.release.clone();
        for j in self.tasks() {
            self.delay_successors(j, start[j] + time(j), &mut start);
        }
        start
    }

    /// Raises the `start` of each successor of a task that ends at `finish`.
    #[inline]
    pub fn delay_successors(&self, j: usize, finish: f64, start: &mut [f64]) {
        for next in self.after.of(j) {
            let lag = self.lags.as_ref().and_then(|lags| Some(lags[self.edge(j, next)?]));
            start[next] = later(start[next], finish + lag.unwrap_or(0.0));
        }
    }

    /// When each task must finish for all to be on time.
    pub fn latest_finishes(&self, time: impl Fn(usize) -> f64) -> Vec<f64> {
        self.latest_finishes_by(self.due.clone(), time)
    }

    /// When each task must finish for all to be done by these times.
    pub fn latest_finishes_by(
        &self,
        mut finish: Vec<f64>,
        time: impl Fn(usize) -> f64,
    ) -> Vec<f64> {
        for j in self.tasks().rev() {
            let start = finish[j] - time(j);
            for (edge, p) in self.edges_into(j) {
                finish[p] = earlier(finish[p], start - self.lag(edge));
            }
        }
        finish
    }

    /// The length of the longest path from each task on, the task included and lags left out.
    pub fn tails(&self, time: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut tail = vec![0.0; self.order.len()];
        for j in self.tasks().rev() {
            tail[j] = time(j) + self.after.of(j).fold(0.0, |most, next| later(most, tail[next]));
        }
        tail
    }
}

/// `f64::max` without its handling of NaN, which costs more than the comparison in these loops.
pub(crate) fn later(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The counterpart of [`later`].
pub(crate) fn earlier(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
