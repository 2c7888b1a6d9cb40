//! Recognises series-parallel orders in Lawler's sense, in linear time and without recursion.
//!
//! An order is series-parallel if it is one task, or `A; B` (all of `A` before all of `B`), or
//! `A || B` (unrelated). The graph that states it may hold any implied edges. The method is that
//! of Valdes, Tarjan and Lawler:
//!
//! 1. Keep each task's edges to its successors of least depth. If the order is series-parallel,
//!    these are exactly the edges that are not implied.
//! 2. The kept edges must then fall into complete bipartite *junctions*, so that each task leads
//!    from one junction to another.
//! 3. Series and parallel reductions must shrink that network to one arc, which gives the tree.
//! 4. The tree must imply every edge that step 1 dropped.

use super::lists::Lists;

/// How the two parts of a [`Join`] are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The first finishes before the second starts.
    Series,
    Parallel,
}

/// An inner node of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    pub kind: Kind,
    pub first: u32,
    pub second: u32,
}

/// A decomposition. Node `j` is task `j`; node `tasks + k` is `joins[k]`, whose parts have lower
/// numbers. The last node is the root.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub tasks: usize,
    pub joins: Vec<Join>,
}

const NONE: u32 = u32::MAX;

impl Tree {
    /// Decomposes the order in which task `j` follows `before[j]`, lists without repeats.
    /// `order` is topological. `None` if the order is not series-parallel.
    pub fn of(before: &Lists, order: &[u32]) -> Option<Self> {
        let junctions = Junctions::of(before, order)?;
        let tree = junctions.reduce()?;
        (junctions.kept_edges == before.total() || tree.implies(before)).then_some(tree)
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.tasks + self.joins.len()
    }

    /// Each join after its own number, parents before their parts.
    pub fn top_down(&self) -> impl Iterator<Item = (usize, Join)> + '_ {
        self.joins.iter().enumerate().rev().map(|(k, &join)| (self.tasks + k, join))
    }

    fn join(&mut self, kind: Kind, first: u32, second: u32) -> u32 {
        self.joins.push(Join { kind, first, second });
        self.nodes() as u32 - 1
    }

    /// Lists the tasks twice, the second time with parallel parts swapped. One task precedes
    /// another exactly if it does so in both lists.
    fn implies(&self, before: &Lists) -> bool {
        let mut size = vec![1u32; self.tasks];
        for join in &self.joins {
            size.push(size[join.first as usize] + size[join.second as usize]);
        }
        let mut rank = vec![(0u32, 0u32); self.nodes()];
        for (node, join) in self.top_down() {
            let (first, second, (x, y)) = (join.first as usize, join.second as usize, rank[node]);
            (rank[first], rank[second]) = match join.kind {
                Kind::Series => ((x, y), (x + size[first], y + size[first])),
                Kind::Parallel => ((x, y + size[second]), (x + size[first], y)),
            };
        }
        (0..self.tasks)
            .all(|j| before.of(j).all(|p| rank[p].0 < rank[j].0 && rank[p].1 < rank[j].1))
    }
}

/// Tasks as arcs between junctions, which are numbered topologically from the source, 0.
struct Junctions {
    /// The junction that each task leaves.
    from: Vec<u32>,
    /// The tasks that enter each junction.
    into: Lists,
    kept_edges: usize,
}

impl Junctions {
    /// Steps 1 and 2.
    fn of(before: &Lists, order: &[u32]) -> Option<Self> {
        let tasks = before.len();
        let mut depth = vec![0u32; tasks];
        let mut next_depth = vec![NONE; tasks];
        for j in order.iter().map(|&j| j as usize) {
            let own = before.of(j).map(|p| depth[p] + 1).max().unwrap_or(0);
            before.of(j).for_each(|p| next_depth[p] = next_depth[p].min(own));
            depth[j] = own;
        }

        let mut from = vec![0u32; tasks];
        let mut to = vec![NONE; tasks];
        let mut into = Lists::with_capacity(tasks + 2, tasks);
        into.close();
        let mut kept_edges = 0;
        for j in order.iter().map(|&j| j as usize) {
            let kept = before.of(j).filter(|&p| next_depth[p] == depth[j]);
            let Some(first) = kept.clone().next() else { continue };
            // The first task out of a junction founds it. The rest must have the same kept edges.
            let found = to[first];
            let junction = if found == NONE { into.len() as u32 } else { found };
            let mut count = 0;
            for p in kept {
                if std::mem::replace(&mut to[p], junction) != found {
                    return None;
                }
                if found == NONE {
                    into.push(p as u32);
                }
                count += 1;
            }
            if found == NONE {
                into.close();
            } else if count != into[junction as usize].len() {
                return None;
            }
            from[j] = junction;
            kept_edges += count;
        }
        (0..tasks).filter(|&j| to[j] == NONE).for_each(|j| into.push(j as u32));
        into.close();
        Some(Self { from, into, kept_edges })
    }

    /// Step 3. Junctions take turns in topological order, and each must be left with one arc into
    /// it, since no reduction further on could merge two.
    fn reduce(&self) -> Option<Tree> {
        #[derive(Clone, Copy, Default)]
        struct Junction {
            arcs_out: u32,
            /// After its turn: its one arc in, as the junction that it leaves and its tree node.
            arc_in: (u32, u32),
            /// Its latest arc out, as the junction that it enters and its tree node.
            arc_out: (u32, u32),
        }
        let tasks = self.from.len();
        let mut tree = Tree { tasks, joins: Vec::with_capacity(tasks) };
        let mut junctions = vec![Junction::default(); self.into.len()];
        self.from.iter().for_each(|&from| junctions[from as usize].arcs_out += 1);
        for head in 1..junctions.len() as u32 {
            let mut arcs_in = self.into[head as usize].len();
            for &task in &self.into[head as usize] {
                let (mut tail, mut node) = (self.from[task as usize], task);
                loop {
                    let junction = &mut junctions[tail as usize];
                    if junction.arc_out.0 == head {
                        node = tree.join(Kind::Parallel, junction.arc_out.1, node);
                        junction.arcs_out -= 1;
                        arcs_in -= 1;
                    }
                    if tail == 0 || junction.arcs_out > 1 {
                        junction.arc_out = (head, node);
                        break;
                    }
                    node = tree.join(Kind::Series, junction.arc_in.1, node);
                    tail = junction.arc_in.0;
                }
                junctions[head as usize].arc_in = (tail, node);
            }
            if arcs_in > 1 {
                return None;
            }
        }
        Some(tree)
    }
}

#[cfg(test)]
mod tests;
