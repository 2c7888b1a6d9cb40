//! The Cholesky factorisation of a grounded Laplacian, as the star-mesh transform of a circuit.
//!
//! Eliminating node `k`, with conductances `w_ik` to the nodes that remain and `g_k` to ground,
//! has the pivot `d_k = g_k + sum_i w_ik`, and adds `w_ik w_jk / d_k` to `w_ij` and
//! `w_ik g_k / d_k` to `g_i`. Nothing is subtracted, so no digit is lost however widely the
//! conductances differ.

use super::ordering::{Elimination, eliminate};
use crate::budget::Budget;
use crate::graph::Lists;

/// The clock is read after about this many operations.
const OPERATIONS_PER_CHECK: usize = 200_000;

/// Nodes are numbered as in a network: the first and the last are the ground.
pub(super) struct Factor {
    /// The node of each column.
    node: Vec<u32>,
    /// Column `k` is `ends[k]..ends[k + 1]` of `rows`, ascending.
    ends: Vec<u32>,
    rows: Vec<u32>,
    /// For each row, the entries in it, and beside them the columns that they are in.
    row_ends: Vec<u32>,
    row_entries: Vec<[u32; 2]>,
    /// Where each edge's conductance goes in `values`.
    slots: Vec<u32>,
    /// `w_ik / d_k` for each entry, then `g_k / d_k` for each column, then a slot that nobody reads.
    values: Vec<f64>,
    pivots: Vec<f64>,
    work: Vec<f64>,
}

impl Factor {
    /// Finds the pattern, unless `affordable` refuses the operations that a factorisation needs.
    pub fn new(
        nodes: usize,
        edges: &[[u32; 2]],
        affordable: impl FnMut(u64) -> bool,
    ) -> Option<Self> {
        let n = nodes - 2;
        let is_free = |v: u32| (1..=n as u32).contains(&v);
        let inner = edges.iter().filter(|&&[a, b]| is_free(a) && is_free(b));
        let both_ways = inner.flat_map(|&[a, b]| [(a - 1, b - 1), (b - 1, a - 1)]);
        let Elimination { order, columns } = eliminate(&Lists::group(n, both_ways), affordable)?;
        let mut column_of = vec![n as u32; nodes];
        order.iter().zip(0..).for_each(|(&v, k)| column_of[v as usize + 1] = k);

        let (mut ends, mut rows) = (vec![0], Vec::with_capacity(columns.total()));
        let mut row_ends = vec![0u32; n + 2];
        for k in 0..n {
            rows.extend(columns.of(k).map(|v| column_of[v + 1]));
            rows[ends[k] as usize..].sort_unstable();
            ends.push(rows.len() as u32);
        }
        rows.iter().for_each(|&i| row_ends[i as usize + 2] += 1);
        (2..n + 2).for_each(|i| row_ends[i] += row_ends[i - 1]);
        let mut row_entries = vec![[0; 2]; rows.len()];
        for k in 0..n {
            for entry in ends[k]..ends[k + 1] {
                let next = &mut row_ends[rows[entry as usize] as usize + 1];
                row_entries[*next as usize] = [entry, k as u32];
                *next += 1;
            }
        }

        let slot = |&[a, b]: &[u32; 2]| {
            let (a, b) = (column_of[a as usize], column_of[b as usize]);
            let (k, i) = (a.min(b) as usize, a.max(b));
            if i as usize == n {
                return (rows.len() + k) as u32;
            }
            let column = &rows[ends[k] as usize..ends[k + 1] as usize];
            ends[k] + column.partition_point(|&row| row < i) as u32
        };
        Some(Self {
            node: order.iter().map(|v| v + 1).collect(),
            slots: edges.iter().map(slot).collect(),
            values: vec![0.0; rows.len() + n + 1],
            ends,
            rows,
            row_ends,
            row_entries,
            pivots: vec![0.0; n],
            work: vec![0.0; n],
        })
    }

    /// Factorises for these conductances of the edges, unless time runs out.
    pub fn update(&mut self, conductances: &[f64], budget: &Budget) -> Option<()> {
        self.values.fill(0.0);
        for (&slot, &conductance) in self.slots.iter().zip(conductances) {
            self.values[slot as usize] += conductance;
        }
        let (values, ground) = self.values.split_at_mut(self.rows.len());
        let (rows, ends, work) = (&self.rows[..], &self.ends[..], &mut self.work[..]);
        work.fill(0.0);
        let mut operations = 0;
        for j in 0..self.pivots.len() {
            let mut to_ground = ground[j];
            let row = self.row_ends[j] as usize..self.row_ends[j + 1] as usize;
            for [entry, k] in self.row_entries[row].iter().map(|pair| pair.map(|i| i as usize)) {
                let w = values[entry] * self.pivots[k];
                to_ground += w * ground[k];
                let below = entry + 1..ends[k + 1] as usize;
                operations += below.len();
                add_scaled(work, &rows[below.clone()], &values[below], w);
            }
            let column = ends[j] as usize..ends[j + 1] as usize;
            let mut pivot = to_ground + f64::MIN_POSITIVE;
            for (value, &i) in values[column.clone()].iter_mut().zip(&rows[column.clone()]) {
                *value += std::mem::take(&mut work[i as usize]);
                pivot += *value;
            }
            let inverse = 1.0 / pivot;
            values[column].iter_mut().for_each(|value| *value *= inverse);
            (ground[j], self.pivots[j]) = (to_ground * inverse, pivot);
            if operations > OPERATIONS_PER_CHECK {
                operations = 0;
                if budget.is_up() {
                    return None;
                }
                budget.charge(OPERATIONS_PER_CHECK, 1);
            }
        }
        Some(())
    }

    /// Turns the currents fed into the nodes into their potentials.
    pub fn solve(&mut self, vector: &mut [f64]) {
        let x = &mut self.work[..];
        x.iter_mut().zip(&self.node).for_each(|(x, &v)| *x = vector[v as usize]);
        let column = |k: usize| {
            let entries = self.ends[k] as usize..self.ends[k + 1] as usize;
            self.rows[entries.clone()].iter().zip(&self.values[entries])
        };
        for k in 0..x.len() {
            let current = x[k];
            column(k).for_each(|(&i, value)| x[i as usize] += value * current);
            x[k] = current / self.pivots[k];
        }
        for k in (0..x.len()).rev() {
            x[k] = column(k).fold(x[k], |sum, (&i, value)| sum + value * x[i as usize]);
            vector[self.node[k] as usize] = x[k];
        }
        (vector[0], vector[x.len() + 1]) = (0.0, 0.0);
    }
}

/// `work[rows] += scale * values`. The last columns of a factor are dense, and so take the branch
/// that the compiler vectorises.
#[inline]
fn add_scaled(work: &mut [f64], rows: &[u32], values: &[f64], scale: f64) {
    match *rows {
        [first, _, _, .., last] if (last - first) as usize == rows.len() - 1 => {
            let run = &mut work[first as usize..=last as usize];
            run.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value);
        }
        _ => rows.iter().zip(values).for_each(|(&i, value)| work[i as usize] += scale * value),
    }
}
