//! Minimises a sum of tables `cost_e[move_b - move_a]` over the edges `e = (a, b)` of a graph, with
//! the move of node 0 fixed at 0.
//!
//! Parallel edges add their tables. A node with two neighbours is replaced by an edge between
//! them, the min-plus convolution of its two tables. That solves a series-parallel graph exactly.
//! Where every node has three neighbours or more, one is tied to another, at random, to move as one
//! with it. Moving nothing always remains a choice, so the result is never worse than that.

use super::convolve::convolve;
use crate::budget::Budget;
use crate::random::{Random, share_or_end};
use rand::Rng;
use rustc_hash::FxHashMap;

const GROUND: u32 = 0;
const NONE: u32 = u32::MAX;
const NODES_PER_CHECK: usize = 256;

/// Edge `e` owns table `e`.
#[derive(Clone, Copy)]
struct Edge {
    ends: [u32; 2],
    /// The next edge in each end's list.
    next: [u32; 2],
    alive: bool,
}

/// How a node's move follows from those of nodes that left the graph after it.
enum Rule {
    Tied {
        to: u32,
    },
    /// The edge runs from its neighbour to the node.
    Leaf {
        edge: u32,
    },
    /// The first edge runs into the node and the second out of it.
    Between {
        first: u32,
        second: u32,
    },
}

#[derive(Default)]
pub(super) struct Contraction {
    /// Differences of moves run from `-reach` to `reach`.
    reach: usize,
    tables: Vec<f32>,
    edges: Vec<Edge>,
    between: FxHashMap<[u32; 2], u32>,
    first_edge: Vec<u32>,
    degree: Vec<u32>,
    /// Nodes whose degree has fallen to 2.
    easy: Vec<u32>,
}

impl Contraction {
    pub fn clear(&mut self, nodes: usize, reach: usize) {
        self.reach = reach;
        self.tables.clear();
        self.edges.clear();
        self.between.clear();
        self.first_edge = vec![NONE; nodes];
        self.degree = vec![0; nodes];
    }

    fn width(&self) -> usize {
        2 * self.reach + 1
    }

    fn table(&self, edge: u32) -> &[f32] {
        &self.tables[edge as usize * self.width()..][..self.width()]
    }

    /// Adds an edge. `fill` gets its table with every difference forbidden.
    pub fn add(&mut self, a: usize, b: usize, fill: impl FnOnce(&mut [f32])) {
        let start = self.tables.len();
        self.tables.resize(start + self.width(), f32::INFINITY);
        fill(&mut self.tables[start..]);
        self.connect(a as u32, b as u32);
    }

    /// Makes an edge of the last table, or adds it to the edge that joins the same nodes.
    fn connect(&mut self, a: u32, b: u32) {
        let (edge, width) = (self.edges.len() as u32, self.width());
        let start = edge as usize * width;
        if a == b {
            return self.tables.truncate(start);
        }
        let twin = *self.between.entry([a.min(b), a.max(b)]).or_insert(edge);
        if twin == edge {
            let next = [a, b].map(|v| std::mem::replace(&mut self.first_edge[v as usize], edge));
            self.edges.push(Edge { ends: [a, b], next, alive: true });
            self.degree[a as usize] += 1;
            self.degree[b as usize] += 1;
            return;
        }
        let (old, new) = self.tables.split_at_mut(start);
        if self.edges[twin as usize].ends[0] != a {
            new.reverse();
        }
        old[twin as usize * width..].iter_mut().zip(new).for_each(|(old, new)| *old += *new);
        self.tables.truncate(start);
    }

    /// Takes a node's edges out of the graph, each turned to run from the neighbour to the node.
    fn detach(&mut self, v: u32, detached: &mut Vec<u32>) {
        detached.clear();
        let mut e = self.first_edge[v as usize];
        while e != NONE {
            let Edge { ends, next, alive } = self.edges[e as usize];
            let side = usize::from(ends[1] == v);
            if alive {
                let other = ends[1 - side];
                self.edges[e as usize].alive = false;
                self.degree[other as usize] -= 1;
                if self.degree[other as usize] <= 2 {
                    self.easy.push(other);
                }
                if side == 0 {
                    self.turn(e);
                }
                detached.push(e);
            }
            e = next[side];
        }
    }

    fn turn(&mut self, edge: u32) {
        let width = self.width();
        self.tables[edge as usize * width..][..width].reverse();
        self.edges[edge as usize].ends.reverse();
        self.edges[edge as usize].next.reverse();
    }

    /// Each node's move, unless time runs out.
    pub fn solve(&mut self, random: &mut Random, budget: &Budget) -> Option<Vec<i32>> {
        let nodes = self.degree.len();
        self.easy = (1..nodes as u32).filter(|&v| self.degree[v as usize] <= 2).collect();
        let mut hard: Vec<u32> =
            (1..nodes as u32).filter(|&v| self.degree[v as usize] > 2).collect();
        // Hubs go last: they often lose their neighbours before their turn.
        hard.sort_by_cached_key(|&v| {
            !(u64::from(self.degree[v as usize]) * random.random_range(100..400))
        });
        let ground_share = share_or_end(random);

        let mut gone = vec![false; nodes];
        gone[GROUND as usize] = true;
        let (mut rules, mut detached) = (Vec::with_capacity(nodes), Vec::new());
        while let Some((v, is_easy)) =
            self.easy.pop().map(|v| (v, true)).or_else(|| hard.pop().map(|v| (v, false)))
        {
            if gone[v as usize] || (is_easy && self.degree[v as usize] > 2) {
                hard.extend((!gone[v as usize]).then_some(v));
                continue;
            }
            if rules.len() % NODES_PER_CHECK == NODES_PER_CHECK - 1 && budget.is_up() {
                return None;
            }
            gone[v as usize] = true;
            self.detach(v, &mut detached);
            rules.push((
                v,
                match detached[..] {
                    [] => Rule::Tied { to: GROUND },
                    [edge] => Rule::Leaf { edge },
                    [first, second] => self.bridge(first, second),
                    _ if random.random_bool(ground_share) => self.tie(&detached, GROUND),
                    _ => self.tie(&detached, self.tightest(&detached, random)),
                },
            ));
        }

        let mut moves = vec![0; nodes];
        for (v, rule) in rules.into_iter().rev() {
            let at = |edge: u32, side: usize| moves[self.edges[edge as usize].ends[side] as usize];
            moves[v as usize] = match rule {
                Rule::Tied { to } => moves[to as usize],
                Rule::Leaf { edge } => at(edge, 0) + self.least(|d| self.cost(edge, d)),
                Rule::Between { first, second } => {
                    let both = at(second, 1) - at(first, 0);
                    at(first, 0) + self.least(|d| self.cost(first, d) + self.cost(second, both - d))
                }
            };
        }
        Some(moves)
    }

    fn cost(&self, edge: u32, difference: i32) -> f32 {
        let index = (difference + self.reach as i32) as usize;
        self.table(edge).get(index).copied().unwrap_or(f32::INFINITY)
    }

    /// The difference of least cost, 0 if that is among them.
    fn least(&self, cost: impl Fn(i32) -> f32) -> i32 {
        let reach = self.reach as i32;
        let better = |best: (i32, f32), d| if cost(d) < best.1 { (d, cost(d)) } else { best };
        (-reach..=reach).fold((0, cost(0)), better).0
    }

    /// Replaces two edges into a node by one between their other ends.
    fn bridge(&mut self, first: u32, second: u32) -> Rule {
        self.turn(second);
        let (width, start) = (self.width(), self.tables.len());
        self.tables.resize(start + width, f32::INFINITY);
        let (old, new) = self.tables.split_at_mut(start);
        let table = |edge: u32| &old[edge as usize * width..][..width];
        convolve(table(first), table(second), new);
        self.connect(self.edges[first as usize].ends[0], self.edges[second as usize].ends[1]);
        Rule::Between { first, second }
    }

    /// A neighbour to be tied to: by preference one that the node cannot move against for free.
    fn tightest(&self, edges: &[u32], random: &mut Random) -> u32 {
        let is_tight = |e: u32| self.cost(e, -1).max(self.cost(e, 1)) > self.cost(e, 0);
        let key = |&e: &u32| (is_tight(e), random.random::<u32>(), self.edges[e as usize].ends[0]);
        edges.iter().map(key).max().map_or(GROUND, |(_, _, neighbour)| neighbour)
    }

    /// Hands a node's edges to another node.
    fn tie(&mut self, edges: &[u32], to: u32) -> Rule {
        for &e in edges {
            let start = e as usize * self.width();
            self.tables.extend_from_within(start..start + self.width());
            self.connect(self.edges[e as usize].ends[0], to);
        }
        Rule::Tied { to }
    }
}
