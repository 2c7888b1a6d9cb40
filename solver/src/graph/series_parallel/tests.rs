use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::{Kind, Tree};
use crate::graph::Lists;

/// Bit `p` of entry `j` says that `p` precedes `j`.
type Relation = Vec<u32>;

fn members(set: u32) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |bit| set >> bit & 1 == 1)
}

/// For edges that all lead to higher numbers.
fn closure(edges: &Relation) -> Relation {
    let mut closed = edges.clone();
    for j in 0..edges.len() {
        closed[j] = members(edges[j]).fold(edges[j], |set, p| set | closed[p]);
    }
    closed
}

/// Whether there are a < c, b < c and b < d, with the other three pairs unrelated.
fn has_n(order: &Relation) -> bool {
    let apart = |x: usize, y: usize| x != y && (order[x] >> y | order[y] >> x) & 1 == 0;
    let mut tops = (0..order.len()).flat_map(|c| (0..order.len()).map(move |d| (c, d)));
    tops.any(|(c, d)| {
        apart(c, d)
            && members(order[c] & order[d])
                .any(|b| members(order[c]).any(|a| apart(a, b) && apart(a, d)))
    })
}

fn order_of(tree: &Tree) -> Relation {
    let mut tasks: Vec<u32> = (0..tree.tasks).map(|j| 1 << j).collect();
    let mut order = vec![0; tree.tasks];
    for join in &tree.joins {
        let (first, second) = (tasks[join.first as usize], tasks[join.second as usize]);
        if join.kind == Kind::Series {
            members(second).for_each(|j| order[j] |= first);
        }
        tasks.push(first | second);
    }
    assert_eq!(tasks.last().unwrap().count_ones() as usize, tree.tasks);
    order
}

/// Compares with the definition under a random numbering, and says whether the order is
/// series-parallel.
fn compare(edges: &Relation, rng: &mut Pcg64) -> bool {
    let mut number: Vec<u32> = (0..edges.len() as u32).collect();
    number.shuffle(rng);
    let number = &number;
    let pairs =
        (0..edges.len()).flat_map(|j| members(edges[j]).map(move |p| (number[j], number[p])));
    let tree = Tree::of(&Lists::group(edges.len(), pairs), number);
    let closed = closure(edges);
    assert_eq!(tree.is_none(), has_n(&closed), "{edges:?}");
    let Some(tree) = tree else { return false };
    let found = order_of(&tree);
    for (j, &set) in closed.iter().enumerate() {
        let expected: u32 = members(set).map(|p| 1 << number[p]).sum();
        assert_eq!(found[number[j] as usize], expected, "{edges:?}");
    }
    true
}

#[test]
fn every_graph_of_up_to_six_tasks_is_judged_by_the_definition() {
    let mut rng = Pcg64::seed_from_u64(1);
    for tasks in 1..=6u32 {
        for bits in 0..1u32 << (tasks * (tasks - 1) / 2) {
            let edges = (0..tasks).map(|j| bits >> (j * j.saturating_sub(1) / 2) & ((1 << j) - 1));
            compare(&edges.collect(), &mut rng);
        }
    }
}

fn compose(order: &mut Relation, low: usize, high: usize, rng: &mut Pcg64) {
    if high - low > 1 {
        let middle = rng.random_range(low + 1..high);
        if rng.random_bool(0.5) {
            order[middle..high].iter_mut().for_each(|set| *set |= (1 << middle) - (1 << low));
        }
        compose(order, low, middle, rng);
        compose(order, middle, high, rng);
    }
}

#[test]
fn larger_orders_are_recognised_with_any_implied_edges_and_near_misses_are_not() {
    let mut rng = Pcg64::seed_from_u64(2);
    let mut refused = 0;
    for _ in 0..2_000 {
        let tasks = rng.random_range(7..24);
        let mut order = vec![0; tasks];
        compose(&mut order, 0, tasks, &mut rng);
        let implied = |set: u32| members(set).fold(0, |all, p| all | order[p]);
        let mut edges: Relation =
            order.iter().map(|&set| set & !(implied(set) & rng.random::<u32>())).collect();
        assert!(compare(&edges, &mut rng));
        let j = rng.random_range(1..tasks);
        edges[j] ^= 1 << rng.random_range(0..j);
        refused += usize::from(!compare(&edges, &mut rng));
    }
    assert!(refused > 200, "only {refused} near misses were tried");
}

#[test]
fn deep_nesting_needs_no_stack() {
    // Each task of a chain also has a leaf of its own: a; (leaf || (b; (leaf || ...))).
    let tasks = 400_000u32;
    let before = Lists::group(tasks as usize, (1..tasks).map(|j| (j, (j - 1) & !1)));
    let tree = Tree::of(&before, &(0..tasks).collect::<Vec<_>>()).unwrap();
    assert_eq!(tree.joins.len(), tasks as usize - 1);
}
