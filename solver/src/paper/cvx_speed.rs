//! CVX-speed: the best continuous speeds on any graph whose cores are given.
//!
//! With a duration `x_j` and a completion time `d_j` for each task:
//!
//! ```text
//! minimise    sum_j w_j^alpha / x_j^(alpha - 1)
//! subject to  x_j <= d_j <= D,   d_j + x_k <= d_k for each edge (j, k),
//!             w_j / s_max <= x_j <= w_j / s_min
//! ```

use crate::convex::Program;
use crate::search::{Search, Verdict};
use crate::timing::Order;

pub(super) fn run(search: &mut Search) -> Verdict {
    let order = Order::given(search.instance);
    let times = durations(search, &order);
    search.offer(order.fitted(&times));
    Verdict::Searched
}

/// Solves the program and proves its bound. Levels stand for the range from the lowest to the
/// highest.
pub(super) fn durations(search: &mut Search, order: &Order) -> Vec<f64> {
    let program = Program::new(search.instance, &order.dag, order.smooth_costs());
    search.relax(&program, search.incumbent.target_gap)
}
