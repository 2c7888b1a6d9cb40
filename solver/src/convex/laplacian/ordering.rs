//! Orders the nodes of a graph for elimination, by least degree, and finds the fill.
//!
//! It works on the filled graph itself, so it knows at each step what the factorisation will cost,
//! and can give up when that is too much or when time is up. Workflows have hubs with thousands of
//! neighbours: a hub's list is only appended to, and tidied once half of it may be stale.

use crate::graph::Lists;

/// A list counts as a hub's if it is this many times as long as the one that is merged into it.
const HUB_RATIO: usize = 4;

/// The limit is consulted after about this many operations.
const OPERATIONS_PER_CHECK: u64 = 20_000;

/// The filled graph may take this many times the memory of the graph, or this many entries.
const MOST_GROWTH: usize = 3;
const ENTRIES_ALLOWED: usize = 16 << 20;

const NONE: u32 = u32::MAX;

/// The pattern of a Cholesky factor.
pub(super) struct Elimination {
    /// The nodes in the order of elimination.
    pub order: Vec<u32>,
    /// The neighbours of the `k`th when its turn comes.
    pub columns: Lists,
}

/// `affordable` is asked, now and then, about a low estimate of one factorisation's operations.
pub(super) fn eliminate(
    neighbours: &Lists,
    mut affordable: impl FnMut(u64) -> bool,
) -> Option<Elimination> {
    let n = neighbours.len();
    let mut graph = Graph::new(neighbours);
    let most_entries = ENTRIES_ALLOWED.max(MOST_GROWTH * graph.arena.len());
    let mut queue = Buckets::new(n);
    for v in (0..n).rev() {
        graph.tidy(v);
        queue.insert(v, graph.spans[v].len as usize);
    }
    let mut order = Vec::with_capacity(n);
    let mut columns = Lists::with_capacity(n, neighbours.total());
    let mut clique: Vec<u32> = Vec::new();
    let (mut operations, mut next_check) = (0, OPERATIONS_PER_CHECK);
    while let Some(v) = queue.pop() {
        if graph.spans[v].stale > 0 {
            graph.tidy(v);
        }
        clique.clear();
        clique.extend_from_slice(graph.list(v));
        graph.mark[v] = GONE;
        order.push(v as u32);
        clique.iter().for_each(|&u| columns.push(u));
        columns.close();

        let degree = clique.len() as u64;
        let is_last_clique = order.len() + clique.len() == n;
        operations += if is_last_clique { degree.pow(3) / 6 } else { degree * degree / 2 + 8 };
        if operations > next_check {
            next_check = operations + OPERATIONS_PER_CHECK;
            // The least degree seldom falls for long, so a hopeless graph shows itself early.
            let beyond_clique = (n - order.len()) as u64 - degree;
            let expected = operations + beyond_clique * degree * degree / 4;
            (graph.arena.len() <= most_entries && affordable(expected)).then_some(())?;
        }
        if is_last_clique {
            for (i, &u) in clique.iter().enumerate() {
                order.push(u);
                clique[i + 1..].iter().for_each(|&later| columns.push(later));
                columns.close();
            }
            break;
        }
        for u in clique.iter().map(|&u| u as usize) {
            if graph.merge(u, &clique) {
                queue.update(u, graph.spans[u].len as usize);
            }
        }
    }
    Some(Elimination { order, columns })
}

/// The mark of an eliminated node. Other marks are stamps, which only grow.
const GONE: u64 = u64::MAX;

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    len: u32,
    room: u32,
    /// How many entries, at most, are repeats or eliminated nodes.
    stale: u32,
}

/// Adjacency lists in one arena. A list that outgrows its room moves to the end.
struct Graph {
    spans: Vec<Span>,
    arena: Vec<u32>,
    mark: Vec<u64>,
    stamp: u64,
}

impl Graph {
    fn new(neighbours: &Lists) -> Self {
        const SPARE: usize = 3;
        let n = neighbours.len();
        let mut arena = Vec::with_capacity(2 * (neighbours.total() + SPARE * n));
        let span = |v: usize| {
            let (start, len) = (arena.len(), neighbours[v].len() as u32);
            arena.extend_from_slice(&neighbours[v]);
            arena.extend([0; SPARE]);
            Span { start, len, room: len + SPARE as u32, stale: 0 }
        };
        Self { spans: (0..n).map(span).collect(), arena, mark: vec![0; n], stamp: 0 }
    }

    fn list(&self, v: usize) -> &[u32] {
        &self.arena[self.spans[v].start..][..self.spans[v].len as usize]
    }

    /// Drops repeats and eliminated nodes from a list, and stamps its node and all that stay.
    fn tidy(&mut self, v: usize) {
        self.stamp += 1;
        self.mark[v] = self.stamp;
        let span = &mut self.spans[v];
        let list = &mut self.arena[span.start..][..span.len as usize];
        let mut kept = 0;
        for i in 0..list.len() {
            let (u, mark) = (list[i], &mut self.mark[list[i] as usize]);
            list[kept] = u;
            kept += usize::from(*mark < self.stamp);
            *mark = self.stamp.max(*mark);
        }
        (span.len, span.stale) = (kept as u32, 0);
    }

    /// Makes `u` a neighbour of the rest of a clique, and says whether its list is now exact.
    fn merge(&mut self, u: usize, clique: &[u32]) -> bool {
        let span = self.spans[u];
        let stale = span.stale as usize + clique.len();
        let is_hub =
            span.len as usize > HUB_RATIO * clique.len() + 8 && 2 * stale < span.len as usize;
        if is_hub {
            self.spans[u].stale = stale as u32;
            self.stamp += 1;
            self.mark[u] = self.stamp;
        } else {
            self.tidy(u);
        }
        let span = &mut self.spans[u];
        let needed = span.len as usize + clique.len();
        if needed > span.room as usize {
            let start = self.arena.len();
            self.arena.extend_from_within(span.start..span.start + span.len as usize);
            self.arena.resize(start + 2 * needed, 0);
            (span.start, span.room) = (start, 2 * needed as u32);
        }
        let (list, mut len) = (&mut self.arena[span.start..][..needed], span.len as usize);
        for &w in clique {
            list[len] = w;
            len += usize::from(self.mark[w as usize] < self.stamp);
        }
        span.len = len as u32;
        !is_hub
    }
}

/// Nodes by degree, in doubly linked lists.
struct Buckets {
    first: Vec<u32>,
    /// The previous node, the next node and the degree.
    links: Vec<[u32; 3]>,
    lowest: usize,
}

impl Buckets {
    fn new(n: usize) -> Self {
        Self { first: vec![NONE; n + 1], links: vec![[NONE; 3]; n], lowest: 0 }
    }

    fn insert(&mut self, v: usize, degree: usize) {
        let next = std::mem::replace(&mut self.first[degree], v as u32);
        self.links[v] = [NONE, next, degree as u32];
        if next != NONE {
            self.links[next as usize][0] = v as u32;
        }
        self.lowest = self.lowest.min(degree);
    }

    fn remove(&mut self, v: usize) {
        let [previous, next, degree] = self.links[v];
        match previous {
            NONE => self.first[degree as usize] = next,
            _ => self.links[previous as usize][1] = next,
        }
        if next != NONE {
            self.links[next as usize][0] = previous;
        }
    }

    fn update(&mut self, v: usize, degree: usize) {
        if self.links[v][2] as usize != degree {
            self.remove(v);
            self.insert(v, degree);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        self.lowest += self.first[self.lowest..].iter().position(|&v| v != NONE)?;
        let v = self.first[self.lowest] as usize;
        self.remove(v);
        Some(v)
    }
}
